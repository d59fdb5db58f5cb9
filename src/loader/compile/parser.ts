import type { ParseResult, ParserOptions, Program } from 'oxc-parser';
import { isDeclarationFile, isTypeScript } from '../../system/files';
import { hideRequireWarning } from '../../system/node-warnings';

type Parser = typeof import('oxc-parser');

/** Reading a tree straight from oxc's memory is thrice as fast as through JSON, but takes this much text to pay off. */
const RAW_AFTER_LENGTH = 50_000;
/** That memory is kept for the next file, so a huge one goes through JSON. */
const RAW_MAX_LENGTH = 400_000;
const NO_TIMER = (): object => ({ unref() {} });

const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;
const { TextEncoder } = require('node:util') as typeof import('node:util');
const { encodeInto } = TextEncoder.prototype;

let parser: Parser | undefined;
let lengthParsed = 0;
let canReadRaw = !process.versions.pnp;

/** Under Yarn's Plug'n'Play, Node cannot `require` an ES module from an archive. So the parser is imported first. */
export function loadParserAhead(): Promise<unknown> | undefined {
  if (parser || !process.versions.pnp) return undefined;
  const { nativeImport } = require('../link/native-import') as typeof import('../link/native-import');
  return nativeImport('oxc-parser').then((loaded) => (parser = loaded as Parser));
}

function loadParser(): Parser {
  const unhide = hideRequireWarning();
  try {
    return require('oxc-parser') as Parser;
  } finally {
    unhide?.();
  }
}

/** oxc clears and sets a timer to free its memory, which a test that has faked or spied on the timers would see. */
function withoutTimers<Result>(work: () => Result): Result {
  const usual = ['setTimeout', 'clearTimeout'].map(
    (name) => [name, getOwnPropertyDescriptor(globalThis, name)] as const,
  );
  for (const [name] of usual) defineProperty(globalThis, name, { value: NO_TIMER, configurable: true });
  try {
    return work();
  } finally {
    for (const [name, descriptor] of usual) {
      if (descriptor) defineProperty(globalThis, name, descriptor);
      else deleteProperty(globalThis, name);
    }
  }
}

/** oxc hands the text over through the global encoder, and a stub there would put a wrong tree in the cache. */
function hasRealEncoder(): boolean {
  return globalThis.TextEncoder === TextEncoder && TextEncoder.prototype.encodeInto === encodeInto;
}

export function parse(source: string, options: ParserOptions): ParseResult {
  const { parseSync } = (parser ??= loadParser());
  lengthParsed += source.length;
  if (canReadRaw && lengthParsed > RAW_AFTER_LENGTH && source.length < RAW_MAX_LENGTH && hasRealEncoder()) {
    try {
      return withoutTimers(() => parseSync('module', source, { ...options, rawTransfer: true }));
    } catch {
      // Mostly for want of address space, as on a 32-bit system or under `ulimit -v`. JSON gives the same tree.
      canReadRaw = false;
    }
  }
  return parseSync('module', source, options);
}

export function parseProgram(source: string, options: ParserOptions): { program: Program; hasErrors: boolean } {
  const parseAs = (sourceType: ParserOptions['sourceType']): ParseResult => parse(source, { ...options, sourceType });
  const asModule = parseAs('module');
  const best = asModule.errors.length === 0 ? asModule : [parseAs('commonjs'), asModule].find((r) => !r.errors.length);
  return { program: (best ?? asModule).program, hasErrors: best === undefined };
}

export function languageOf(path: string): 'dts' | 'ts' | 'tsx' | 'jsx' {
  if (isDeclarationFile(path)) return 'dts';
  if (path.endsWith('.tsx')) return 'tsx';
  // What a transform hook makes of any other kind of file is read as TypeScript.
  return isTypeScript(path) || !/\.[cm]?jsx?$/.test(path) ? 'ts' : 'jsx';
}
