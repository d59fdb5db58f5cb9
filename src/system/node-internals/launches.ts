// What the functions of `child_process` come down to.
import { unpatchAll, wrapCalls, type Around, type Unpatch } from '../patches';
import { openBinding, probeOnce } from './bindings';

export interface Launch {
  readonly file: string;
  readonly args?: readonly string[];
  readonly cwd?: string;
  readonly shell?: boolean | string;
}

export interface NativeLaunch {
  readonly args?: readonly string[];
  /** A descriptor that is changed here is the one that the child gets. */
  readonly stdio?: { fd?: number }[];
}

/** The handle of a process that runs on. It is absent where the call waits for the child's end. */
export type ChildHandle = { readonly pid?: number } | undefined;

type ChildProcesses = typeof import('node:child_process');

let real: ChildProcesses | undefined;

/** Call this before a test can stub the module. */
export function takeLaunchersAsReal(exports: ChildProcesses): void {
  real = { ...exports };
}

function loadChildProcess(): ChildProcesses {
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

/** Needs no module to be loaded. Returns whether this Node lets us see them. */
export function watchNativeLaunches(around: (launch: NativeLaunch, start: () => ChildHandle) => void): boolean {
  const waiting = openBinding('spawn_sync');
  const running = (openBinding('process_wrap').Process as { prototype: typeof waiting } | undefined)?.prototype;
  if (!waiting.spawn || !running?.spawn) return false;
  for (const owner of [waiting, running]) {
    wrapCalls(owner, 'spawn', (proceed, args, self) => {
      // Newer versions of Node pass the options one by one.
      const launch = typeof args[0] === 'object' ? args[0] : { args: args[1], stdio: args[4] };
      let result: unknown;
      around(launch as NativeLaunch, () => ((result = proceed()), owner === running ? self : undefined));
      return result;
    });
  }
  return true;
}
