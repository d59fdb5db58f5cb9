import { lstatSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isCode, statOf } from '../../system/files';
import { removeFolderIfEmpty, removeOwnFile, writeUserFile } from '../../system/user-files';
import { printSnapshotFile, SNAPSHOT_FOLDER, type SnapshotFile } from '../snapshot-file';

/** The snapshot files beside these test files, at the price of one look for each folder. */
export function snapshotFilesBeside(testPaths: readonly string[]): Set<string> {
  const folders = [...new Set(testPaths.map(dirname))].map((folder) => join(folder, SNAPSHOT_FOLDER));
  const namesIn = (folder: string): string[] => (statOf(folder)?.isDirectory() ? readdirSync(folder) : []);
  return new Set(folders.flatMap((folder) => namesIn(folder).map((name) => join(folder, name))));
}

function lacksTestFile(path: string): boolean {
  const testPath = join(dirname(path), '..', basename(path, '.snap'));
  return path.endsWith('.snap') && isCode(testPath) && !lstatSync(testPath, { throwIfNoEntry: false });
}

/** The snapshot files whose test file is gone. Through a link, one may lie beside several folders of tests. */
export function orphansAmong(paths: ReadonlySet<string>): string[] {
  const lacking = [...paths].filter(lacksTestFile);
  if (lacking.length === 0) return [];
  const realOf = (path: string): string => (statOf(path) ? realpathSync(path) : path);
  const owned = new Set([...paths].filter((path) => !lacksTestFile(path)).map(realOf));
  return lacking.filter((path) => !owned.has(realOf(path)));
}

/** One without entries is removed, unless it is a link: that is the user's, and so is the file that it leads to. */
export function saveSnapshotFile(path: string, file: SnapshotFile): void {
  if (file.entries.size > 0 || lstatSync(path).isSymbolicLink()) return writeUserFile(path, printSnapshotFile(file));
  removeOwnFile(path);
  removeFolderIfEmpty(dirname(path));
}
