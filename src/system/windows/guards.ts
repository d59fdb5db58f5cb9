// Small processes that do on Windows what a process group does elsewhere. Each runs a function of this bundle.
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import type { Socket } from 'node:net';
import { loadChildProcess, watchSpawned } from '../node-internals/launches';
import { isWindows } from '../platform';
import { endDescendants, endTrees, SYSTEM_FOLDER, type Started } from './process-tree';

const { execPath } = process;
/** As it was before any test. A guard has no use for what the user preloads. */
const env = isWindows ? { ...process.env, NODE_OPTIONS: '' } : {};
const { now } = Date;
const { stringify } = JSON;

function startGuard(call: string, options: SpawnOptions): ChildProcess {
  const { spawn } = loadChildProcess();
  const script = `require(${stringify(__filename)}).${call}`;
  const common = { cwd: SYSTEM_FOLDER, env, windowsHide: true };
  const guard = spawn(execPath, ['-e', script], { ...common, ...options }).on('error', () => {});
  guard.unref();
  for (const pipe of guard.stdio ?? []) (pipe as Socket | null)?.on('error', () => {}).unref();
  return guard;
}

/** In a guard: keeps the last line that it was given, and when its input ends, ends what the processes on it started. */
export function reapStrays(): void {
  let text = '';
  process.stdin
    .setEncoding('utf8')
    .on('data', (more: string) => (text = (text + more).split('\n').slice(-2).join('\n')));
  process.stdin
    .on('error', () => {})
    .on('close', () => {
      const roots = JSON.parse(text.split('\n').at(-2) ?? '[]') as Started[];
      if (roots.length > 0) endDescendants(roots);
    });
}

/**
 * Sees that what this process's children start, as a shell does, ends with this process, even if that is killed.
 * `asOwn` runs work that is not to count as a test's. Returns the function to call just before an orderly end.
 */
export function guardAgainstStrays(asOwn: (work: () => void) => void = (work) => work()): () => void {
  const running = new Set<Started>();
  let reaper: ChildProcess | undefined;
  const tell = (): void =>
    asOwn(() => {
      reaper ??= startGuard('reapStrays()', { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
      reaper.stdin?.write(`${stringify([...running])}\n`);
    });
  watchSpawned((launch, start) => {
    const startedAt = now();
    const child = start();
    // As elsewhere, a detached child is meant to stay.
    if (child.pid === undefined || launch.detached) return;
    const started = { pid: child.pid, startedAt };
    running.add(started);
    tell();
    child.onExit(() => (running.delete(started), tell()));
  });
  return () => {
    if (running.size === 0) return;
    endTrees([...running]);
    running.clear();
    tell();
  };
}

/** In a guard: ends `host` a while after the pipe on descriptor 3 has closed. A line of input asks for the longer time. */
export function endOrphan(host: Started, blockedMs: number, closingMs: number): void {
  const { Socket } = process.getBuiltinModule('node:net');
  let isClosing = false;
  const end = (): void => {
    // This guard ends with the host, so that comes last.
    endDescendants([host]);
    process.kill(host.pid, 'SIGKILL');
  };
  process.stdin.on('data', () => (isClosing = true));
  new Socket({ fd: 3, readable: true, writable: false })
    .on('error', () => {})
    .on('close', () => setTimeout(() => (isClosing ? setTimeout(end, closingMs) : end()), blockedMs))
    .resume();
}

/** Starts that guard for this process. */
export function startOrphanGuard(lifeline: number, blockedMs: number, closingMs: number): ChildProcess {
  const host: Started = { pid: process.pid, startedAt: Math.floor(performance.timeOrigin) };
  const call = `endOrphan(${stringify(host)}, ${blockedMs}, ${closingMs})`;
  return startGuard(call, { stdio: ['pipe', 'ignore', 'ignore', lifeline] });
}
