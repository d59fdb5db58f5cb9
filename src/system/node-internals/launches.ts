// What the functions of `child_process` come down to.
import { unpatchAll, wrapCalls, type Around, type Unpatch } from '../patches';
import { openBinding, probeOnce } from './bindings';

export interface Launch {
  readonly file: string;
  readonly args?: readonly string[];
  readonly cwd?: string;
  readonly shell?: boolean | string;
  windowsHide?: boolean;
}

export interface NativeLaunch {
  readonly args?: readonly string[];
  /** A descriptor that is changed here is the one that the child gets. */
  readonly stdio?: { fd?: number }[];
  readonly detached?: boolean;
}

/** Newer versions of Node pass the options one by one. */
function nativeLaunchOf(given: unknown[]): NativeLaunch {
  const [options, args, , , stdio, flags] = given;
  if (typeof options === 'object') return options as NativeLaunch;
  const { kProcessFlagDetached = 0 } = (openBinding('process_wrap').constants ?? {}) as Record<string, number>;
  return { args, stdio, detached: Boolean(Number(flags) & kProcessFlagDetached) } as NativeLaunch;
}

/** It lives as long as the worker, starts nothing, and never reopens its output. */
export function isEsbuildService({ args }: NativeLaunch): boolean {
  return args?.[1]?.startsWith('--service=') ?? false;
}

/** The handle of a process that runs on. It is absent where the call waits for the child's end. */
export type ChildHandle = { readonly pid?: number } | undefined;

type ChildProcesses = typeof import('node:child_process');

let real: ChildProcesses | undefined;

/** Call this before a test can stub the module. */
export function takeLaunchersAsReal(exports: ChildProcesses): void {
  real = { ...exports };
}

export function loadChildProcess(): ChildProcesses {
  const exports = process.getBuiltinModule('node:child_process');
  return real ?? exports;
}

/** `onLaunch` stops one by throwing. */
export function watchLaunches(onLaunch: (launch: Launch) => void): Unpatch {
  const around: Around = (proceed, args) => (onLaunch(args[0] as Launch), proceed());
  const patches = [loadChildProcess().ChildProcess.prototype, openBinding('spawn_sync')].map((owner) =>
    wrapCalls(owner, 'spawn', around),
  );
  return () => unpatchAll(patches);
}

export const canWatchLaunches = probeOnce(() => {
  const { spawn, spawnSync } = loadChildProcess();
  // No program lies below a file.
  const nothing = `${process.execPath}/probe`;
  let met = 0;
  const unpatch = watchLaunches(({ file, shell }) => {
    if (file === nothing && shell === false) met++;
    throw new Error('met');
  });
  for (const start of [
    () => spawn(nothing, { shell: false }).on('error', () => {}),
    () => spawnSync(nothing, { shell: false }),
  ]) {
    try {
      start();
    } catch {
      // It was met.
    }
  }
  unpatch();
  return met === 2;
});

export interface Spawned {
  readonly pid?: number;
  onExit(listener: () => void): void;
}

/** Tells of each child that runs on, without a listener that its owner could see or remove. Needs no module to be loaded. */
export function watchSpawned(around: (launch: { detached: boolean }, start: () => Spawned) => void): void {
  type Handle = { pid?: number; onexit(...args: unknown[]): void };
  const { prototype } = (openBinding('process_wrap').Process ?? {}) as { prototype?: Handle };
  if (!prototype) return;
  wrapCalls(prototype, 'spawn', (proceed, args, handle) => {
    const launch = nativeLaunchOf(args);
    if (isEsbuildService(launch)) return proceed();
    let result: unknown;
    const onExit = (listener: () => void): void => void wrapCalls(handle, 'onexit', (exit) => (listener(), exit()));
    around({ detached: launch.detached === true }, () => ((result = proceed()), { pid: handle.pid, onExit }));
    return result;
  });
}

/** Needs no module to be loaded. Returns whether this Node lets us see them. */
export function watchNativeLaunches(around: (launch: NativeLaunch, start: () => ChildHandle) => void): boolean {
  const waiting = openBinding('spawn_sync');
  const running = (openBinding('process_wrap').Process as { prototype: typeof waiting } | undefined)?.prototype;
  if (!waiting.spawn || !running?.spawn) return false;
  for (const owner of [waiting, running]) {
    wrapCalls(owner, 'spawn', (proceed, args, self) => {
      let result: unknown;
      around(nativeLaunchOf(args), () => ((result = proceed()), owner === running ? self : undefined));
      return result;
    });
  }
  return true;
}
