// The one way to change a file outside the runner's own folders. The linter refuses any other.
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { decodeSource, statOf } from './files';
import { isWindows } from './platform';
import { isHeldOpen, outwaitingReaders } from './windows/open-files';

type Access = Pick<fs.Stats, 'mode' | 'uid' | 'gid'>;

/** A report is removed when a run starts, and the one that takes its place at the end has its mode. */
const accessOfRemoved = new Map<string, Access>();

/** Windows has `NUL` and `CON` in every folder. Node would make a file of that name, which few programs can remove. */
function windowsDeviceAt(path: string): string | undefined {
  if (!isWindows) return undefined;
  if (/^\\\\[.?]\\pipe\\/i.test(path)) return path;
  const name = /(?:^|[\\/])(nul|con)[\\/]?$/i.exec(path)?.[1];
  return name && `\\\\.\\${name}`;
}

/** Such as a pipe or /dev/stdout, which can be written to but not replaced. */
export function isDevice(path: string): boolean {
  if (windowsDeviceAt(path)) return true;
  const stats = statOf(path);
  if (!stats || stats.isDirectory()) return false;
  return !stats.isFile() || /^\/(?:dev\/(?:std\w+$|fd\/)|proc\/)/.test(path);
}

/** Where a link leads, even if nothing is there yet. */
function targetOf(path: string): string {
  const seen = new Set<string>();
  while (fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    if (seen.has(path)) throw new Error('its links form a circle');
    seen.add(path);
    path = resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path));
  }
  return path;
}

/** Also where a link on the way leads to a folder that is not there yet. */
function makeFolder(folder: string): void {
  if (statOf(folder) || dirname(folder) === folder) return;
  const target = targetOf(folder);
  makeFolder(dirname(target));
  fs.mkdirSync(targetOf(target), { recursive: true });
}

/** What a file's successor inherits. A rename would not ask whether the file may be changed. */
function accessOf(target: string): Access | undefined {
  const stats = statOf(target);
  if (stats?.isDirectory()) throw new Error('it is a folder');
  if (stats) fs.accessSync(target, fs.constants.W_OK);
  return stats ?? accessOfRemoved.get(target);
}

function grant(path: string, { mode, uid, gid }: Access): void {
  try {
    fs.chownSync(path, uid, gid);
  } catch {
    // Only root may give a file away.
  }
  if ((statOf(path)!.mode ^ mode) & 0o7777) fs.chmodSync(path, mode & 0o7777);
}

/** A reader that stays, on Windows, may still allow the file to be written to. */
function replace(source: string, target: string): void {
  try {
    outwaitingReaders(() => fs.renameSync(source, target));
  } catch (error) {
    if (!isHeldOpen(error)) throw error;
    fs.writeFileSync(target, fs.readFileSync(source));
    fs.rmSync(source);
  }
}

const passingPathIn = (folder: string): string =>
  join(folder, `.annot-test-${Math.random().toString(36).slice(2)}.tmp`);

/** Whether it is one of the files that we keep among the user's for a moment. */
export const isPassingFile = (path: string): boolean => /[\\/]\.annot-test-\w+\.tmp$/.test(path);

/** A file that is written piece by piece, and appears under its name only when it is whole. */
export class Draft {
  private readonly target: string;
  /** Absent for a device. */
  private readonly path?: string;
  private descriptor?: number;

  constructor(path: string) {
    if (isDevice(path)) {
      this.target = path;
      this.descriptor = fs.openSync(windowsDeviceAt(path) ?? path, windowsDeviceAt(path) ? fs.constants.O_WRONLY : 'a');
      return;
    }
    this.target = targetOf(path);
    const mode = accessOf(this.target)?.mode;
    makeFolder(dirname(this.target));
    this.path = passingPathIn(dirname(this.target));
    this.descriptor = fs.openSync(this.path, 'wx', mode && mode & 0o777);
  }

  write(content: string | Uint8Array): void {
    fs.writeFileSync(this.descriptor!, content);
  }

  publish(): void {
    const { path, target } = this;
    // Some file systems tell only now that they are full.
    if (path && statOf(target)) fs.fsyncSync(this.descriptor!);
    this.close();
    if (!path) return;
    const access = accessOf(target);
    if (access) grant(path, access);
    replace(path, target);
  }

  /** Does nothing once it is published. */
  discard(): void {
    try {
      this.close();
    } finally {
      if (this.path) fs.rmSync(this.path, { force: true });
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** In place, since other programs may be adding to the file too. */
function append(path: string, content: string | Uint8Array): void {
  const descriptor = fs.openSync(path, 'a');
  const before = fs.fstatSync(descriptor);
  try {
    fs.writeFileSync(descriptor, content);
  } catch (error) {
    if (before.isFile()) fs.truncateSync(path, before.size);
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Writes all of `content` or changes nothing. It follows a link, keeps the mode, and makes a missing folder. */
export function writeUserFile(
  path: string,
  content: string | Uint8Array,
  ifPresent: 'replace' | 'refuse' | 'append' = 'replace',
): void {
  const isPresent = statOf(path) !== undefined;
  if (isPresent && ifPresent === 'refuse') throw new Error(`${path} exists already`);
  if (isPresent && ifPresent === 'append') return append(path, content);
  const draft = new Draft(path);
  try {
    draft.write(content);
    draft.publish();
  } finally {
    draft.discard();
  }
}

/** The same for a file that a library has written in a scratch folder. It spares the copy where it can. */
export function moveToUserFile(source: string, path: string): void {
  const target = targetOf(path);
  if (target !== path || isDevice(path) || statOf(dirname(path))?.dev !== statOf(source)!.dev)
    return writeUserFile(path, fs.readFileSync(source));
  const access = accessOf(path);
  if (access) grant(source, access);
  replace(source, path);
}

/** The caller must know that the file is ours. A link stays, so that the next write follows it. */
export function removeOwnFile(path: string): void {
  const target = targetOf(path);
  const stats = statOf(target);
  if (!stats?.isFile()) return;
  outwaitingReaders(() => fs.rmSync(target, { force: true }));
  accessOfRemoved.set(target, stats);
}

export function removeFolderIfEmpty(folder: string): void {
  if (fs.lstatSync(folder, { throwIfNoEntry: false })?.isDirectory() && fs.readdirSync(folder).length === 0)
    fs.rmdirSync(folder);
}

/** Lends `work` a new folder within `parent`, from which files can be moved without a copy. */
export async function withScratchFolder<Result>(
  parent: string,
  work: (scratch: string) => Promise<Result>,
): Promise<Result> {
  makeFolder(parent);
  const scratch = fs.mkdtempSync(join(parent, '.draft-'));
  try {
    return await work(scratch);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/** Lends `work` a hidden file, for a program that goes by the folder that its input is in. */
export async function withPassingFile<Result>(
  folder: string,
  content: string,
  work: (path: string) => Promise<Result>,
): Promise<Result> {
  const path = passingPathIn(folder);
  const remove = (): void => fs.rmSync(path, { force: true });
  process.once('exit', remove);
  try {
    fs.writeFileSync(path, content, { flag: 'wx' });
    return await work(path);
  } finally {
    process.off('exit', remove);
    remove();
  }
}

/** Enough of a file to tell what it is. */
export function readPart(path: string, end: 'start' | 'end' = 'start'): string {
  const descriptor = fs.openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(2048);
    const position = end === 'start' ? 0 : Math.max(0, fs.fstatSync(descriptor).size - bytes.length);
    const length = fs.readSync(descriptor, bytes, 0, bytes.length, position);
    // Whole pairs of bytes, in case PowerShell has saved it as UTF-16.
    return decodeSource(bytes.subarray(0, bytes[0] === 0xfe ? length & ~1 : length));
  } finally {
    fs.closeSync(descriptor);
  }
}
