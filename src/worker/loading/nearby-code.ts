import type { Dirent } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { isCode, isDeclarationFile, readSource } from '../../system/files';
import { disk } from '../../system/real-fs';

const NOT_SOURCE = /^(?:\.|(?:node_modules|dist|build|out|coverage)$)/;

function attempt<Result>(read: () => Result, otherwise: Result): Result {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

function* codeBelow(folder: string, except?: string): Generator<string> {
  const entries = attempt<Dirent[]>(() => disk.readdirSync(folder, { withFileTypes: true }), []);
  for (const entry of entries)
    if (entry.isFile() && isCode(entry.name) && !isDeclarationFile(entry.name)) yield join(folder, entry.name);
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && !NOT_SOURCE.test(entry.name) && path !== except) yield* codeBelow(path);
  }
}

/** Nearest first, since a helper's callers mostly lie beside it. */
export function* codeAround(file: string, root: string): Generator<string> {
  let [folder, searched] = [file.startsWith(root + sep) ? dirname(file) : root, file];
  for (; searched !== root && searched !== folder; [folder, searched] = [dirname(folder), folder])
    yield* codeBelow(folder, searched);
}

/** Empty where it cannot be read. */
export function textOf(path: string): string {
  return attempt(() => readSource(path), '');
}
