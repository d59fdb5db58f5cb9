import { isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path as events carry it: relative to the root, with forward slashes. */
export function projectPath(root: string, path: string): string {
  const isBelowRoot = path.startsWith(root) && path[root.length] === sep;
  const shown = isBelowRoot ? path.slice(root.length + 1) : isAbsolute(path) ? relative(root, path) : path;
  return sep === '/' ? shown : shown.replaceAll(sep, '/');
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The absolute path that an argument of `fs` names, unless that is a descriptor. */
export function pathOf(value: unknown): string | undefined {
  if (value instanceof URL) return value.protocol === 'file:' ? fileURLToPath(value) : undefined;
  if (typeof value !== 'string' && !(value instanceof Uint8Array)) return undefined;
  return resolve(String(Buffer.from(value)).replace(/^\\\\\?\\(?=\w:)/, ''));
}
