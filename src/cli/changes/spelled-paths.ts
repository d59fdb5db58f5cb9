// A package that loads a file for a test, as proxyquire or an autoloader does, is told which one in a string.
import { dirname, join } from 'node:path';

export interface Spelled {
  /** Files and folders, perhaps without an extension. Most of them do not exist. */
  readonly paths: readonly string[];
  /** Texts that may be aliases, or the names of workspace packages. */
  readonly specifiers: readonly string[];
}

const TEXT = String.raw`(?:'[^'\n]*'|"[^"\n]*"|\`[^\`\n]*\`)`;
const HERE = String.raw`(?:__dirname|import\.meta\.dirname|process\.cwd\(\))`;
/** `__dirname + '/a'`, `join(folder, 'a', 'b')`, and a folder that stands alone. */
const JOINED = new RegExp(
  String.raw`(?:${HERE}(?!\s*[=}])|\b(?:join|resolve)\(\s*(?:${HERE}|[\w.]+(?=\s*,)|(?=${TEXT}\s*,|['"\`]\w)))((?:\s*[,+]?\s*${TEXT})*)`,
  'g',
);
const IN_TEMPLATE = new RegExp(String.raw`\$\{${HERE}\}([^\`\n]*)`, 'g');
/** Each quote is tried as an opening one, so that an apostrophe in a comment hides nothing. */
const WORD = /(['"`])(?=([^'"`\s]{1,200})\1)/g;
const LOOKS_LIKE_PATH = /^\.\.?\/|^[\w@#~$][^:]*(?:\/|\.[a-z]\w{0,4}$)/;
const AFTER_LOADING_CALL = /(?:require|import|mock|load|wire)[\w.]*(?:<.*>)?\(\s*$/i;
const AFTER_IMPORT = /\b(?:from|import|(?:import|require)\()\s*$/;

/** Up to the folder in which a pattern or a computed part starts. */
const fixedPartOf = (text: string): string => text.replace(/[^/]*(?:[*{]|\$\{).*/, '');

/** What the strings of a file may name, apart from its imports. */
export function spelledIn(source: string, file: string, root: string): Spelled {
  const folder = dirname(file);
  const paths = new Set<string>();
  const specifiers = new Set<string>();
  const add = (text: string, bases: readonly string[], isContinued: boolean): void => {
    const fixed = fixedPartOf(isContinued ? `${text}*` : text);
    // All that is left of `resolve('a' + b)` is the base, which may be no more than a guess.
    if (fixed === '' && bases.length > 1) return;
    for (const base of bases) paths.add(join(base, fixed, '.'));
  };
  const isContinuedAt = (offset: number): boolean => /^\s*\+/.test(source.slice(offset, offset + 20));
  const basesOf = (start: string): string[] =>
    /__dirname|import\.meta/.test(start) ? [folder] : start.includes('cwd()') ? [root] : [folder, root];

  for (const { 0: whole, 1: texts, index } of source.matchAll(JOINED)) {
    const parts = texts!.match(new RegExp(TEXT, 'g'))?.map((text) => text.slice(1, -1)) ?? [];
    const joined = parts.join('/');
    if (fixedPartOf(joined) !== '' || /__dirname|import\.meta/.test(whole))
      add(joined, basesOf(whole), isContinuedAt(index + whole.length));
  }
  for (const [whole, rest] of source.matchAll(IN_TEMPLATE)) add(rest!, basesOf(whole), false);
  for (const { 2: text, index } of source.matchAll(WORD)) {
    const before = source.slice(Math.max(0, index - 100), index);
    const isPath = LOOKS_LIKE_PATH.test(text!);
    if (!(isPath || (/\(\s*$/.test(before) && AFTER_LOADING_CALL.test(before))) || AFTER_IMPORT.test(before)) continue;
    if (!text!.startsWith('.')) specifiers.add(text!);
    if (isPath && fixedPartOf(text!) !== '')
      add(text!, text!.startsWith('..') ? [folder] : [folder, root], isContinuedAt(index + text!.length + 2));
  }
  return { paths: [...paths], specifiers: [...specifiers] };
}
