// Guards Node's binding and not `fs`, since code may have taken its functions out of `fs` before the test began.
import fs from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openTempDirs } from '../../extensions/temp-dir';
import { projectPath } from '../../system/paths';
import { disk, fsBinding, withRealFs } from '../../system/real-fs';
import type { Patches, Warden } from './patches';

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
const { nextTick } = process;
const MAX_LINKS = 40;
const DEVICE = /^\/dev\/(?:null|stdout|stderr|tty|fd\/[12])$|^\\\\\.\\nul$/i;

/** The binding's functions that change what a path leads to, each with the positions of those paths. */
const THROUGH_LINKS = {
  open: [0],
  openFileHandle: [0],
  writeFileUtf8: [0],
  copyFile: [1],
  cpSyncCopyDir: [1],
  chmod: [0],
  chown: [0],
  utimes: [0],
  mkdir: [0],
};

/** Those that change the entry itself, even if it is a link. */
const ON_ENTRIES = {
  mkdtemp: [0],
  rename: [0, 1],
  unlink: [0],
  rmdir: [0],
  rmSync: [0],
  link: [1],
  symlink: [1],
  cpSyncOverrideFile: [1],
  lchown: [0],
  lutimes: [0],
};

function pathOf(value: unknown): string | undefined {
  if (value instanceof URL) return value.protocol === 'file:' ? fileURLToPath(value) : undefined;
  if (typeof value !== 'string' && !(value instanceof Uint8Array)) return undefined;
  return resolve(String(Buffer.from(value)).replace(/^\\\\\?\\(?=\w:)/, ''));
}

/** Where a path leads, even if its last parts do not exist yet. */
function realPath(path: string, followsLast = true, links = 0): string {
  if (dirname(path) === path) return path;
  const entry = join(realPath(dirname(path), true, links), basename(path));
  try {
    if (!followsLast || links > MAX_LINKS || !fs.lstatSync(entry, { throwIfNoEntry: false })?.isSymbolicLink())
      return entry;
    return realPath(resolve(dirname(entry), fs.readlinkSync(entry)), true, links + 1);
  } catch {
    return entry;
  }
}

function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** A folder may be made on the way to what is allowed. */
function allows(entry: string, path: string, root: string, makesFolder: boolean): boolean {
  if (entry === '*') return true;
  const pattern = resolve(root, entry);
  const [, fixed = pattern, glob] = /^([^*]*)[\\/]([^\\/*]*\*.*)$/.exec(pattern) ?? [];
  const base = withRealFs(() => realPath(fixed || sep));
  if (makesFolder && isWithin(base, path)) return true;
  if (!isWithin(path, base)) return false;
  if (glob === undefined) return true;
  const { isMatch } = require('picomatch') as typeof import('picomatch');
  const slashed = glob.replaceAll(sep, '/');
  return (
    (makesFolder && slashed.startsWith('**')) ||
    isMatch(projectPath(base, path), [slashed, `${slashed}/**`], { dot: true })
  );
}

/** Fails a call in the way that it was asked to report: by callback, by promise or by throwing. */
function failCall(args: unknown[], error: Error, usePromises: unknown): unknown {
  if (usePromises !== undefined && args.includes(usePromises)) return Promise.reject(error);
  const request = args.at(-1) as { oncomplete?(error: Error): void } | undefined;
  if (typeof request?.oncomplete !== 'function') throw error;
  return nextTick(() => request.oncomplete!(error));
}

export function guardFiles(patches: Patches, warden: Warden): void {
  const { root } = warden;

  const check = (name: string, given: string | undefined, entries: readonly string[]): Error | undefined => {
    if (given === undefined || DEVICE.test(given)) return undefined;
    const path = withRealFs(() => realPath(given, name in THROUGH_LINKS));
    const makesFolder = name === 'mkdir';
    if ([...openTempDirs].some((folder) => isWithin(path, folder)) || (makesFolder && disk.existsSync(path))) return;
    if (entries.some((entry) => allows(entry, path, root, makesFolder))) return undefined;
    const place = name === 'mkdtemp' ? dirname(path) : path;
    return warden.refuse('write', path, isWithin(place, root) ? projectPath(root, place) || '.' : place);
  };

  for (const [name, positions] of Object.entries({ ...THROUGH_LINKS, ...ON_ENTRIES })) {
    patches.wrap(fsBinding, name, (proceed, args) => {
      const onlyReads = name.startsWith('open') && !((args[1] as number) & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC));
      // mock-fs also stands in the binding, and this is its only sign that a call will not reach the disk.
      const policy = onlyReads || fsBinding._mockedBinding ? undefined : warden.policy();
      for (const position of policy ? positions : []) {
        const error = check(name, pathOf(args[position]), policy!.write ?? []);
        if (error) return failCall(args, error, fsBinding.kUsePromises);
      }
      return proceed();
    });
  }

  for (const [name, position] of Object.entries({ createWriteStream: 0, rm: 0, cp: 1 })) {
    // A test's own stub must stay what it is.
    if (Reflect.get(fs, name) !== withRealFs(() => Reflect.get(fs, name) as unknown)) continue;
    const noteCall = (proceed: () => unknown, args: unknown[]): unknown => {
      const path = warden.policy() && pathOf(args[position]);
      if (path) warden.expect(withRealFs(() => realPath(path)));
      return proceed();
    };
    for (const owner of [fs, fs.promises]) patches.wrap(owner, name, noteCall);
  }
}
