import { readdirSync, renameSync, rmdirSync, rmSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isCode, statOf } from '../../system/files';
import { printSnapshotFile, SNAPSHOT_FOLDER, type SnapshotFile } from '../snapshot-file';

/** The snapshot files beside these test files, at the price of one look for each folder. */
export function snapshotFilesBeside(testPaths: readonly string[]): Set<string> {
  const folders = [...new Set(testPaths.map(dirname))].map((folder) => join(folder, SNAPSHOT_FOLDER));
  const namesIn = (folder: string): string[] => (statOf(folder)?.isDirectory() ? readdirSync(folder) : []);
  return new Set(folders.flatMap((folder) => namesIn(folder).map((name) => join(folder, name))));
}

/** Whether it is the snapshot file of a test file that is gone. */
export function isOrphan(path: string): boolean {
  const testPath = join(dirname(path), '..', basename(path, '.snap'));
  return path.endsWith('.snap') && isCode(testPath) && !statOf(testPath);
}

export function removeSnapshotFile(path: string): void {
  rmSync(path, { force: true });
  if (readdirSync(dirname(path)).length === 0) rmdirSync(dirname(path));
}

/** In one step, so that a run that is killed leaves no half of a file. */
export function saveSnapshotFile(path: string, file: SnapshotFile): void {
  if (file.entries.size === 0) return removeSnapshotFile(path);
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, printSnapshotFile(file));
  renameSync(draft, path);
}
