// Every call of `fs` ends in Node's binding, even one whose function was taken out of `fs` before a patch was made.
import fs from 'node:fs';
import { join } from 'node:path';
import { unpatchAll, wrapCalls, wrapConstruction, type Unpatch } from '../patches';
import { withRealFs } from '../real-fs';
import { openBinding, probeOnce } from './bindings';

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
const { nextTick } = process;
const binding = openBinding('fs');

export interface FileWrite {
  /** As the binding got it. */
  readonly path: unknown;
  readonly deed: 'change' | 'make folder' | 'make temporary folder';
  /** Whether it changes what a link leads to, and not the link. */
  readonly followsLink: boolean;
}

export interface WriteListener {
  /** An error that is returned fails the call. */
  onWrite(write: FileWrite): Error | undefined;
  /** For a function that Node has gained since this was written, and that may write. */
  onUnknownCall(name: string): Error | undefined;
}

/** The functions that change what a path leads to, each with the positions of those paths. */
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

const WRITERS: Record<string, number[]> = { ...THROUGH_LINKS, ...ON_ENTRIES };
const FLAGS_AT = { open: 1, openFileHandle: 1, writeFileUtf8: 2 };

/** These read, or act on a file that is open already. */
const HARMLESS = `access close existsSync read readFileUtf8 readBuffers readdir readdirRecursive readlink realpath stat
  lstat fstat statfs fdatasync fsync ftruncate fchmod fchown futimes writeBuffer writeBuffers writeString
  getFormatOfExtensionlessFile internalModuleReadJSON internalModuleStat legacyMainResolve cpSyncCheckPaths
  StatWatcher FSReqCallback FileHandle ReadFileJob`.split(/\s+/);

// Before a library such as mock-fs adds its own.
const names = Object.keys(binding).filter((name) => typeof binding[name] === 'function' && !HARMLESS.includes(name));

/** Whether `fs` looks its functions up in the binding that we were given, so that a patch there is met. */
export const canWatchWrites = probeOnce(() =>
  withRealFs(() => {
    // No path below a file can be written.
    const nowhere = join(process.execPath, 'probe');
    const calls = [
      () => fs.openSync(nowhere, 'w'),
      () => fs.writeFileSync(nowhere, ''),
      () => fs.mkdirSync(nowhere),
      () => fs.unlinkSync(nowhere),
      () => fs.renameSync(nowhere, nowhere),
    ];
    let met = 0;
    const meet = (): Error => (met++, new Error('met'));
    const unpatch = watchWrites({ onWrite: meet, onUnknownCall: meet });
    for (const call of calls) {
      try {
        call();
      } catch {
        // Each one fails, whether it was met or not.
      }
    }
    unpatch();
    return met === calls.length;
  }),
);

/** mock-fs stands in the binding, and this is its only sign that a call will not reach the disk. */
export function isFileSystemFaked(): boolean {
  return Boolean(binding._mockedBinding);
}

/** Fails a call in the way that it was asked to report: by callback, by promise or by throwing. */
function failCall(args: unknown[], error: Error): unknown {
  if (binding.kUsePromises !== undefined && args.includes(binding.kUsePromises)) return Promise.reject(error);
  const request = args.at(-1) as { oncomplete?(error: Error): void } | undefined;
  if (typeof request?.oncomplete !== 'function') throw error;
  return nextTick(() => request.oncomplete!(error));
}

function watchFunction(name: string, listener: WriteListener): Unpatch {
  const deed = name === 'mkdir' ? 'make folder' : name === 'mkdtemp' ? 'make temporary folder' : 'change';
  const [positions, followsLink, opens] = [WRITERS[name], name in THROUGH_LINKS, name.startsWith('open')];
  return wrapCalls(binding, name, (proceed, args) => {
    if (positions && opens && !((args[1] as number) & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC))) return proceed();
    let error = positions ? undefined : listener.onUnknownCall(name);
    for (let index = 0; positions && index < positions.length; index++)
      error ??= listener.onWrite({ path: args[positions[index]!], deed, followsLink });
    return error ? failCall(args, error) : proceed();
  });
}

/** `fs` keeps some classes of the binding in variables, so it is their methods that can be reached. */
function watchClass(name: string, listener: WriteListener): Unpatch[] {
  const { prototype } = binding[name] as { prototype: object };
  const change = (path: unknown): Error | undefined => listener.onWrite({ path, deed: 'change', followsLink: true });
  const refuse = (error: Error | undefined): void => {
    if (error) throw error;
  };
  if (name === 'WriteFileJob') return [wrapCalls(prototype, 'run', (proceed, args) => change(args[0]) ?? proceed())];
  if (name === 'CpDirJob')
    return [wrapConstruction(binding, name, (proceed, args) => (refuse(change(args[1])), proceed()))];
  return Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([method, { value }]) => method !== 'constructor' && typeof value === 'function')
    .map(([method]) => wrapCalls(prototype, method, (proceed) => (refuse(listener.onUnknownCall(name)), proceed())));
}

export function watchWrites(listener: WriteListener): Unpatch {
  const patches = names.flatMap((name) =>
    /^[A-Z]/.test(name) ? watchClass(name, listener) : watchFunction(name, listener),
  );
  return () => unpatchAll(patches);
}

/** `adjust` gives the flags to open a path with. `beforeReplacing` is for the calls whose flags are out of reach. */
export function watchOpening(
  adjust: (path: string, flags: number) => number,
  beforeReplacing: (path: string) => void,
): void {
  for (const [name, at] of Object.entries(FLAGS_AT).filter(([name]) => names.includes(name)))
    wrapCalls(binding, name, (proceed, args) => ((args[at] = adjust(String(args[0]), args[at] as number)), proceed()));
  if (names.includes('copyFile'))
    wrapCalls(binding, 'copyFile', (proceed, args) => (beforeReplacing(String(args[1])), proceed()));
  if (!names.includes('WriteFileJob')) return;
  const { prototype } = binding.WriteFileJob as { prototype: object };
  wrapCalls(prototype, 'run', (proceed, args) => (beforeReplacing(String(args[0])), proceed()));
}
