// The ways in which one path or glob can be written on this system.
import { join, parse, resolve } from 'node:path';
import { ignoresCase, isWindows } from './platform';
import { disk } from './real-fs';

/** For comparing paths, and for nothing else. */
export function foldCase(path: string): string {
  return ignoresCase ? path.toLowerCase() : path;
}

/** On Windows a backslash parts folders, unless it escapes a bracket in a glob that has forward slashes. */
export function withSlashes(glob: string): string {
  if (!isWindows) return glob;
  return glob.replace(glob.includes('/') ? /\\(?![()[\]{}])/g : /\\/g, '/');
}

/**
 * The same for a regular expression that was written for Windows' paths. As to Jest, a lone backslash before a name parts
 * folders too. One that starts a class such as `\d+` stays.
 */
export function expressionWithSlashes(source: string): string {
  if (!isWindows) return source;
  return source.replace(/\\(?:[dws](?![\w-])|(\w)|.)/gis, (found, letter?: string) =>
    found === '\\\\' ? '/' : letter ? `/${letter}` : found,
  );
}

function nameOnDisk(folder: string, name: string): string | undefined {
  if (name === '' || name === '.' || name === '..') return name;
  if (!disk.existsSync(join(folder, name))) return undefined;
  try {
    const names = disk.readdirSync(folder);
    return names.includes(name) ? name : names.find((other) => foldCase(other) === foldCase(name));
  } catch {
    return name;
  }
}

/** Gives the names at the start of a glob the case that they have on disk, so that a file has one id. */
export function spelledAsOnDisk(folder: string, glob: string): string {
  if (!ignoresCase) return glob;
  const { root } = parse(glob);
  const names = glob.slice(root.length).split('/');
  let reached = resolve(folder, root);
  for (const [index, written] of names.entries()) {
    const name = nameOnDisk(reached, written);
    if (name === undefined) break;
    reached = join(reached, (names[index] = name));
  }
  return root + names.join('/');
}

/**
 * Lets a name that is written out match in either case, where the system does. One with a wildcard keeps its case:
 * `*Test.ts` must not take `latest.ts` on some systems only.
 */
export function inEitherCase(glob: string): string {
  if (!ignoresCase) return glob;
  const either = (letter: string): string => `[${letter.toLowerCase()}${letter.toUpperCase()}]`;
  return glob.replace(/(?<=^|\/)[\w .@-]+(?=\/|$)/g, (name) => name.replace(/[a-z]/gi, either));
}
