import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checksum, isFile, statOf } from '../../system/files';
import { projectPath } from '../../system/paths';
import { makeStateFolder } from '../../system/state-folder';
import { isDevice, readPart, removeOwnFile } from '../../system/user-files';
import type { Settings } from '../options/settings';

/** How the built-in reports begin. */
const BEGINNINGS = [
  /^(?:<\?xml[^>]*>\s*)?<testsuites?[\s>]/,
  /^\{"type":"run-started"/,
  /^TAP version \d+\r?\n/,
  /^<!doctype html>[^]*<title>Test report: \d+ passed/,
  /^Test: {3}.*\r?\n(?:(?:Class|Method): .*\r?\n)*File: {3}/,
  /^::(?:error|warning) (?:file|title)=/,
];
const CONSOLE_ENDING = /^\d+ passed, \d+ failed, \d+ skipped\s*$(?![^])/m;

function hasKnownFormat(path: string): boolean {
  const start = readPart(path);
  return BEGINNINGS.some((pattern) => pattern.test(start)) || CONSOLE_ENDING.test(readPart(path, 'end'));
}

function fingerprintOf(path: string): string {
  const bytes = readFileSync(path);
  return `${bytes.length}:${checksum(bytes)}`;
}

/** Tells a report of an earlier run from a file of the user's: by its format, or else by a note of what was written. */
export class EarlierReports {
  constructor(private readonly settings: Pick<Settings, 'root' | 'stateFolder'>) {}

  /** Returns false, and removes nothing, if another file lies at the path. */
  remove(path: string): boolean {
    const stats = statOf(path);
    if (!stats || isDevice(path)) return true;
    if (stats.isDirectory()) throw new Error('it is a folder');
    // An empty file, as mktemp makes one, is no report to remove, and has nothing to lose.
    if (stats.size === 0) return true;
    if (!hasKnownFormat(path) && !this.isNoted(path)) return false;
    removeOwnFile(path);
    return true;
  }

  /** Gives the path of the copy. That is named by its content, so that it never takes the place of another. */
  keepCopy(path: string): string {
    const { stateFolder } = this.settings;
    const copy = join(stateFolder, 'replaced', fingerprintOf(path).replace(':', '-'), basename(path));
    if (isFile(copy) && fingerprintOf(copy) === fingerprintOf(path)) return copy;
    makeStateFolder(stateFolder);
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(path, copy);
    return copy;
  }

  noteWritten(path: string): void {
    try {
      if (isDevice(path) || hasKnownFormat(path)) return;
      const note = this.noteOf(path);
      makeStateFolder(this.settings.stateFolder);
      mkdirSync(dirname(note), { recursive: true });
      writeFileSync(note, fingerprintOf(path));
    } catch {
      // The next run then takes the report for a file of the user's.
    }
  }

  private isNoted(path: string): boolean {
    const note = this.noteOf(path);
    return isFile(note) && readFileSync(note, 'utf8') === fingerprintOf(path);
  }

  /** One for each report, so that runs side by side do not lose each other's. */
  private noteOf(path: string): string {
    const { root, stateFolder } = this.settings;
    return join(stateFolder, 'written-reports', checksum(projectPath(root, path)).toString(36));
  }
}
