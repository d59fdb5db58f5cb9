import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isFile, readSource } from '../../system/files';
import { disk } from '../../system/real-fs';

/** The values of `extends`, and the paths of `references`. One that stands in a comment only makes more tests run. */
function namesIn(tsconfig: string): string[] {
  const values = readSource(tsconfig).matchAll(/"(?:extends|path)"\s*:\s*(\[[^\]]*\]|"[^"]*")/g);
  return [...values].flatMap(([, value]) => value!.match(/"[^"]*"/g) ?? []).map((quoted) => quoted.slice(1, -1));
}

export function foldersAbove(path: string): string[] {
  const folder = dirname(path);
  return folder === path ? [] : [folder, ...foldersAbove(folder)];
}

function exportedAs(name: string, importer: string): string[] {
  try {
    return [createRequire(importer).resolve(name)];
  } catch {
    return [];
  }
}

/** With those that do not exist, since the change may be that one is gone. */
function filesMeantBy(name: string, tsconfig: string): string[] {
  const isPackage = !name.startsWith('.') && !isAbsolute(name);
  const stems = isPackage
    ? [...foldersAbove(tsconfig).map((folder) => join(folder, 'node_modules', name)), ...exportedAs(name, tsconfig)]
    : [];
  return [resolve(dirname(tsconfig), name), ...stems]
    .flatMap((stem) => [stem, `${stem}.json`, join(stem, 'tsconfig.json')])
    .map((path) => (isFile(path) ? disk.realpathSync(path) : path));
}

/** Whether a tsconfig that may govern one of `files`, or one that it extends or references, is among the changes. */
export function changesTsconfig(changed: readonly string[], files: readonly string[], forced?: string): boolean {
  if (!changed.some((path) => /\.json[c5]?$/.test(path))) return false;
  const folders = new Set([...new Set(files.map(dirname))].flatMap((folder) => [folder, ...foldersAbove(folder)]));
  const chain = new Set(forced ? [forced] : [...folders].map((folder) => join(folder, 'tsconfig.json')));
  for (const tsconfig of chain) {
    if (!isFile(tsconfig)) continue;
    chain.add(disk.realpathSync(tsconfig));
    for (const name of namesIn(tsconfig)) for (const path of filesMeantBy(name, tsconfig)) chain.add(path);
  }
  return changed.some((path) => chain.has(path));
}
