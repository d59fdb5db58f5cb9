import type { Stats } from 'node:fs';
import { sep } from 'node:path';
import { crc32 } from 'node:zlib';
import { disk } from './real-fs';

/** The file name that stands as the importer of what the runner itself loads, in the folder to resolve from. */
export const RUNNER_AS_IMPORTER = '(annot-test)';

export function statOf(path: string): Stats | undefined {
  try {
    return disk.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

/** Changes whenever the file does: unlike the modification time, the change time cannot be set back. */
export function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.size}:${stats.ino}:${stats.mtimeMs}:${stats.ctimeMs}` : 'absent';
}

export function readSource(path: string): string {
  return decodeSource(disk.readFileSync(path));
}

/** Reads the encodings that tsc reads, and drops a byte-order mark. */
export function decodeSource(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return bytes.swap16().toString('utf16le', 2);
  return bytes.toString('utf8', bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0);
}

export function isTypeScript(path: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(path);
}

export function isDeclarationFile(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

export function isCode(path: string): boolean {
  return path.endsWith('.js') || /\.(?:[cm]?[jt]s|[jt]sx)$/.test(path);
}

const PACKAGES_FOLDER = `${sep}node_modules${sep}`;

export function isInPackage(path: string): boolean {
  return path.includes(PACKAGES_FOLDER);
}

/** Whether it is a file of a package that Node could load as it is. Its TypeScript and its style sheets are not. */
export function isPackageCode(path: string): boolean {
  return isInPackage(path) && (path.endsWith('.js') || /(?:\.[cm]js|\.json|[\\/][^.\\/]+)$/.test(path));
}

/** The installed package that holds a file, if one does. */
export function packageHolding(path: string): { name: string; folder: string } | undefined {
  const at = path.lastIndexOf(PACKAGES_FOLDER);
  if (at < 0) return undefined;
  const start = at + PACKAGES_FOLDER.length;
  const parts = path.slice(start).split(sep, path[start] === '@' ? 2 : 1);
  return { name: parts.join('/'), folder: path.slice(0, start) + parts.join(sep) };
}

/** It names cache entries and notices damage; it is not meant to resist attack. */
export const checksum: (data: Uint8Array | string) => number = crc32;
