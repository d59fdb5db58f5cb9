import fs from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { openTempDirs } from '../../extensions/temp-dir';
import { NodeLacks } from '../../system/node-internals/bindings';
import { isFileSystemFaked, watchWrites, type FileWrite } from '../../system/node-internals/file-calls';
import { wrapCalls, type Unpatch } from '../../system/patches';
import { isWithin, pathOf, projectPath } from '../../system/paths';
import { isWindows } from '../../system/platform';
import { disk, withRealFs } from '../../system/real-fs';
import { foldCase } from '../../system/spelling';
import type { Warden } from './warden';

const MAX_LINKS = 40;
const DEVICE = /^\/dev\/(?:null|stdout|stderr|tty|fd\/[12])$|^\\\\[.?]\\(?:nul|con(?:out\$)?)\\?$/i;

/** These reach the disk a turn later. Each has the position of its target. */
const LATE_WRITERS = { createWriteStream: 0, rm: 0, cp: 1 };

/** Where a path leads, even if its last parts do not exist yet. */
function realPath(path: string, followsLast = true, links = 0): string {
  if (dirname(path) === path) return path;
  const entry = join(realPath(dirname(path), true, links), basename(path));
  try {
    if (!followsLast || links > MAX_LINKS) return entry;
    // Windows also knows a name by its short form, as in C:\Users\RUNNER~1.
    if (!fs.lstatSync(entry, { throwIfNoEntry: false })?.isSymbolicLink())
      return isWindows && /~\d/.test(basename(entry)) ? disk.realpathSync(entry) : entry;
    return realPath(resolve(dirname(entry), fs.readlinkSync(entry)), true, links + 1);
  } catch {
    return entry;
  }
}

const liesIn = (path: string, folder: string): boolean => isWithin(foldCase(path), foldCase(folder));

/** A folder may be made on the way to what is allowed. */
function allows(entry: string, path: string, root: string, makesFolder: boolean): boolean {
  if (entry === '*') return true;
  const pattern = resolve(root, entry);
  const [, fixed = pattern, glob] = /^([^*]*)[\\/]([^\\/*]*\*.*)$/.exec(pattern) ?? [];
  const base = withRealFs(() => realPath(fixed || sep));
  if (makesFolder && liesIn(base, path)) return true;
  if (!liesIn(path, base)) return false;
  if (glob === undefined) return true;
  const { isMatch } = require('picomatch') as typeof import('picomatch');
  const slashed = foldCase(glob).replaceAll(sep, '/');
  return (
    (makesFolder && slashed.startsWith('**')) ||
    isMatch(projectPath(foldCase(base), foldCase(path)), [slashed, `${slashed}/**`], { dot: true })
  );
}

export function guardFiles(warden: Warden): Unpatch[] {
  const { root } = warden;

  const onWrite = ({ path: named, deed, followsLink }: FileWrite): Error | undefined => {
    const policy = isFileSystemFaked() ? undefined : warden.policy();
    const given = policy && pathOf(named);
    if (given === undefined || DEVICE.test(given)) return undefined;
    const path = withRealFs(() => realPath(given, followsLink));
    const makesFolder = deed === 'make folder';
    if ([...openTempDirs].some((folder) => liesIn(path, folder)) || (makesFolder && disk.existsSync(path))) return;
    if (policy!.write?.some((entry) => allows(entry, path, root, makesFolder))) return undefined;
    const place = deed === 'make temporary folder' ? dirname(path) : path;
    return warden.refuse('write', path, isWithin(place, root) ? projectPath(root, place) || '.' : place);
  };
  const onUnknownCall = (name: string): Error | undefined => {
    const policy = warden.policy();
    if (!policy || policy.write?.includes('*')) return undefined;
    return warden.fail(
      new NodeLacks('The sandbox cannot be kept', `it cannot tell whether the call ${name} of fs writes`),
    );
  };

  const noteCalls = ([name, position]: [string, number]): Unpatch[] =>
    // A test's own stub must stay what it is.
    Reflect.get(fs, name) !== withRealFs(() => Reflect.get(fs, name) as unknown)
      ? []
      : [fs, fs.promises]
          .filter((owner) => name in owner)
          .map((owner) =>
            wrapCalls(owner, name, (proceed, args) => {
              const path = warden.policy() && pathOf(args[position]);
              if (path) warden.expect(withRealFs(() => realPath(path)));
              return proceed();
            }),
          );
  return [watchWrites({ onWrite, onUnknownCall }), ...Object.entries(LATE_WRITERS).flatMap(noteCalls)];
}
