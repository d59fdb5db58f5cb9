import { dirname, join } from 'node:path';
import { isFile, packageHolding } from '../loader/files';
import { disk } from '../system/real-fs';
import { readManifest } from '../loader/resolve/project-settings';

const closures = new Map<string, Set<string>>();

function findInstalled(name: string, from: string): string | undefined {
  for (let folder = from; folder !== dirname(folder); folder = dirname(folder)) {
    const candidate = join(folder, 'node_modules', name);
    if (isFile(join(candidate, 'package.json'))) return disk.realpathSync(candidate);
  }
  return undefined;
}

const direct = new Map<string, string[]>();

function directDependencies(folder: string): string[] {
  let found = direct.get(folder);
  if (!found) {
    const { dependencies, peerDependencies, optionalDependencies } = readManifest(folder) ?? {};
    const names = [dependencies, peerDependencies, optionalDependencies].flatMap((group) => Object.keys(group ?? {}));
    direct.set(folder, (found = names.flatMap((name) => findInstalled(name, folder) ?? [])));
  }
  return found;
}

/** The folders of a package and of all that it depends on, by their manifests. */
export function packagesBehind(folder: string): Set<string> {
  let closure = closures.get(folder);
  if (!closure) {
    closure = new Set([folder]);
    for (const member of closure) for (const dependency of directDependencies(member)) closure.add(dependency);
    closures.set(folder, closure);
  }
  return closure;
}

const moduleFolders = new Map<string, boolean>();

export function mayBeEsModule(file: string): boolean {
  const folder = file.endsWith('.js') ? packageHolding(file)?.folder : undefined;
  if (!folder) return file.endsWith('.mjs');
  if (!moduleFolders.has(folder)) moduleFolders.set(folder, readManifest(folder)?.type === 'module');
  return moduleFolders.get(folder)!;
}

/** A CommonJS file and all that it has required so far, directly or not. */
export function filesBehind(file: string): Set<string> {
  const modules = new Set(require.cache[file] ? [require.cache[file]] : []);
  for (const { children } of modules) for (const child of children) modules.add(child);
  return new Set([file, ...Array.from(modules, ({ filename }) => filename)]);
}
