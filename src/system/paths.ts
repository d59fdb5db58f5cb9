import { isAbsolute, relative, sep } from 'node:path';

/** A path as events carry it: relative to the root, with forward slashes. */
export function projectPath(root: string, path: string): string {
  const isBelowRoot = path.startsWith(root) && path[root.length] === sep;
  const shown = isBelowRoot ? path.slice(root.length + 1) : isAbsolute(path) ? relative(root, path) : path;
  return sep === '/' ? shown : shown.replaceAll(sep, '/');
}
