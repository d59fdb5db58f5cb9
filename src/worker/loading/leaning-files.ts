// Mocha loads all files into one process, so one of them may use what another has prepared. Here each runs alone, and
// the other may not have run at all, so it is found by its text.
import { resolve } from 'node:path';
import type { DialectHost } from '../../dialects/host';
import type { ErrorInfo } from '../../events/events';
import { projectPath } from '../../system/paths';
import { codeAround, textOf } from './nearby-code';

/** Something that a failure may have lacked. */
interface Need {
  /** Finds the code that prepares it. */
  readonly pattern: RegExp;
  /** What a file with such code does. */
  readonly deed: string;
}

/** A file's neighbours come first, and a large project is not read to its end for each failure. */
const MAX_FILES = 2000;
const GLOBAL = String.raw`(?:\b(?:global|globalThis|window)\b(?: as \w+\))?)`;
const ASSIGNED = String.raw`\s*(?:\?\?|\|\|)?=(?![=>])`;

const texts = new WeakMap<DialectHost, (readonly [path: string, text: string])[]>();

const found = (text: string, pattern: RegExp): string[] => Array.from(text.matchAll(pattern), (match) => match[1]!);
const escaped = (name: string): string => name.replaceAll('$', '\\$');

function globalNamed(name: string, isUndeclared: boolean): Need {
  const word = escaped(name);
  const ways = [
    String.raw`${GLOBAL}(?:\.${word}|\[['"]${word}['"]\])${ASSIGNED}`,
    String.raw`Object\.(?:assign|defineProperty)\(${GLOBAL},[^;]*?(?<![\w$.])${word}(?![\w$])`,
    ...(isUndeclared ? [`^${word}${ASSIGNED}`] : []),
  ];
  return { pattern: new RegExp(ways.join('|'), 'm'), deed: `sets the global ${name}` };
}

function needsOf(message: string, line: string, source: string): Need[] {
  const undeclared = found(message, /^([\w$]+) is not defined/g);
  const isLocal = (name: string): boolean =>
    new RegExp(String.raw`\b(?:const|let|var|function|class|import)\s[^=;(]*?(?<![\w$])${escaped(name)}(?![\w$])`).test(
      source,
    );
  const code = line.replace(/(['"]).*?\1/g, '');
  const names = found(code, new RegExp(String.raw`(?:${GLOBAL}\.|(?<![\w$.]))([A-Za-z_$][\w$]*)`, 'g'));
  const needs = undeclared.map((name) => globalNamed(name, true));
  if (/\.should\b/.test(code) && message.includes('undefined'))
    needs.push({
      pattern: /\bshould\(\)|['"](?:should|chai\/register-should(?:\.js)?)['"]/,
      deed: 'gives every object its should',
    });
  if (/^Invalid Chai property|\b(?:assert|to|be|have)\.\w+ is not a function/.test(message))
    needs.push({ pattern: /(?:\bchai(?:['"]\))?\.|^)use\(/m, deed: 'adds a plug-in to chai' });
  for (const name of found(code, /\bprocess\.env\.(\w+)/g))
    needs.push({
      pattern: new RegExp(String.raw`\bprocess\.env\.${name}${ASSIGNED}`),
      deed: `sets the variable ${name}`,
    });
  for (const name of found(code, /\bthis\.(\w+)/g)) {
    const pattern = new RegExp(String.raw`^before(?:Each)?\((?:(?!^\S)[^])*?\bthis\.${name}${ASSIGNED}`, 'm');
    needs.push({ pattern, deed: `sets this.${name} in a root hook` });
  }
  return [...needs, ...names.filter((name) => !isLocal(name)).map((name) => globalNamed(name, false))];
}

function readOthers({ path, root, namespace }: DialectHost): (readonly [string, string])[] {
  const others: (readonly [string, string])[] = [];
  for (const other of codeAround(path, root))
    if (!namespace.records.peek(other) && others.push([other, textOf(other)]) === MAX_FILES) break;
  return others;
}

/** It starts with a line break, if there is anything to say. */
export function explainLeaning({ message, location, frames }: ErrorInfo, host: DialectHost): string {
  // Without a frame, the place is only that of the test.
  const place = frames.find(({ file }) => file === location?.file);
  const source = place ? textOf(resolve(host.root, place.file)) : '';
  const line = source.split('\n')[(place?.line ?? 0) - 1] ?? '';
  if (!texts.has(host)) texts.set(host, readOthers(host));
  for (const { pattern, deed } of needsOf(message, line, source)) {
    const [other] = texts.get(host)!.find(([, text]) => pattern.test(text)) ?? [];
    if (other)
      return (
        `\n${projectPath(host.root, other)} ${deed}. Under Mocha that serves all files, but here each test file has its own globals and modules.\n` +
        "If this file counts on it, move that code to a set-up file, and name it in the option 'setup'."
      );
  }
  return '';
}
