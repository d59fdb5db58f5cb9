// The packages of an npm, pnpm, Yarn or Bun workspace.
import { readdirSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { isFile, readSource, statOf } from '../../system/files';
import { disk } from '../../system/real-fs';
import { withSlashes } from '../../system/spelling';
import { messageOf, UsageError } from '../exit-codes';

const GLOB = /[*?[{(!]/;

/** Empty where it is absent or broken. Loading a test file reports that. */
function manifestOf(folder: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(readSource(join(folder, 'package.json')))) as Record<string, unknown>;
  } catch {
    return {};
  }
}

export function packageNameOf(folder: string): string {
  const { name } = manifestOf(folder);
  return typeof name === 'string' && name !== '' ? name : basename(folder);
}

function declaredForPnpm(folder: string): unknown {
  const path = join(folder, 'pnpm-workspace.yaml');
  try {
    return isFile(path)
      ? ((require('yaml') as typeof import('yaml')).parse(readSource(path)) as { packages?: unknown } | null)?.packages
      : undefined;
  } catch (error) {
    throw new UsageError(`Cannot read the workspace's packages in ${path}: ${messageOf(error)}`);
  }
}

function patternsOf(folder: string): string[] {
  const { workspaces } = manifestOf(folder) as { workspaces?: { packages?: unknown } };
  const declared = declaredForPnpm(folder) ?? workspaces?.packages ?? workspaces;
  return Array.isArray(declared) ? declared.filter((pattern) => typeof pattern === 'string') : [];
}

function pathsMatching(folder: string, pattern: string): string[] {
  const parent = pattern.replace(/(?:^|\/)\*$/, '');
  if (!GLOB.test(pattern) || statOf(resolve(folder, pattern))) return [resolve(folder, pattern)].filter(statOf);
  // The usual `packages/*` is not worth loading a library for.
  if (!GLOB.test(parent)) {
    const names = statOf(resolve(folder, parent))?.isDirectory() ? readdirSync(resolve(folder, parent)) : [];
    return names
      .filter((name) => name[0] !== '.' && name !== 'node_modules')
      .map((name) => resolve(folder, parent, name));
  }
  const { sync } = require('fast-glob') as typeof import('fast-glob');
  return sync(pattern, { cwd: folder, onlyFiles: false, ignore: ['**/node_modules/**'], suppressErrors: true }).map(
    (path) => resolve(folder, path),
  );
}

/** The real paths of the files and folders that a pattern matches, sorted. */
export function expand(folder: string, pattern: string): string[] {
  const paths = pathsMatching(folder, posix.normalize(withSlashes(pattern)).replace(/(?<=.)\/$/, ''));
  return paths
    .filter(statOf)
    .map((path) => disk.realpathSync(path))
    .sort();
}

function packagesListedIn(folder: string): string[] {
  const patterns = patternsOf(folder);
  const [wanted, unwanted] = [patterns.filter((one) => one[0] !== '!'), patterns.filter((one) => one[0] === '!')];
  // To a package manager, `!a/**` also means `a`.
  const refused = new Set(
    unwanted.flatMap((one) => [one, one.replace(/\/\*\*$/, '')].flatMap((form) => expand(folder, form.slice(1)))),
  );
  const found = new Set(wanted.flatMap((pattern) => expand(folder, pattern)));
  return [...found]
    .filter((path) => path !== folder && !refused.has(path) && isFile(join(path, 'package.json')))
    .sort();
}

/** The folders of the packages, if `folder` is the top of a workspace. A package may have packages of its own. */
export function workspacePackagesOf(folder: string): string[] {
  const found = new Set([folder]);
  for (const top of found) for (const path of packagesListedIn(top)) found.add(path);
  return [...found].slice(1).sort();
}

/** The folder of the package, or the top of the workspace, that a folder is part of. */
export function packageAround(start: string): string {
  for (let folder = start; dirname(folder) !== folder; folder = dirname(folder))
    if (['package.json', 'pnpm-workspace.yaml'].some((name) => isFile(join(folder, name)))) return folder;
  return start;
}

/** The top of the workspace that holds a folder, or else of its repository. */
export function topAbove(start: string): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    const marks = ['pnpm-workspace.yaml', '.git'];
    if (marks.some((name) => statOf(join(folder, name))) || manifestOf(folder).workspaces) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}
