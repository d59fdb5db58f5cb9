// A named pipe that `cat` copies to the worker's output. Node's own pipes are sockets, which /dev/stderr cannot open,
// and the worker could not read them while it waits for a child.
import { now } from '../../system/clock';
import { disk } from '../../system/real-fs';
import { runLasting } from '../cleanup/ownership';
import { RELAY_MARK } from './printed';

const { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync, writeSync } = disk;
const { kill } = process;
const { PATH, TMPDIR = '/tmp' } = process.env;

const MAX_WAIT_MS = 2000;
/** What a pipe holds at most, unless someone has enlarged it, and as much again in `cat`. */
const MAX_BYTES_ON_THE_WAY = 256 * 1024;

/** From a descriptor of the worker to that of its pipe, or to itself where no pipe could be made. */
const relays = new Map<number, number>();

interface Child {
  readonly pid?: number;
}

const children = new Set<Child>();

function startRelay(fd: number): number {
  const { spawn, spawnSync } = process.getBuiltinModule('node:child_process');
  const folder = mkdtempSync(`${TMPDIR}/annot-test-`);
  const [path, env] = [`${folder}/pipe`, { PATH }];
  try {
    if (spawnSync('mkfifo', [path], { env }).status !== 0) return fd;
    // Opening only one end would wait for the other.
    const both = openSync(path, 'r+');
    const [input, output] = [openSync(path, 'r'), openSync(path, 'w')];
    const cat = spawn('cat', [], { env, cwd: '/', stdio: [input, fd, 'ignore'] }).on('error', () => {});
    cat.unref();
    [both, input].forEach(closeSync);
    return cat.pid === undefined ? fd : output;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The descriptor that a child process gets in place of the worker's standard output or error. */
export function relayOf(fd: number): number {
  if (relays.has(fd)) return relays.get(fd)!;
  relays.set(fd, fd);
  try {
    if (fstatSync(fd).isFile())
      relays.set(
        fd,
        runLasting(() => startRelay(fd)),
      );
  } catch {
    // The child then writes to the file itself.
  }
  return relays.get(fd)!;
}

function hasMarkFrom(fd: number, start: number): boolean {
  const written = Buffer.allocUnsafe(Math.max(0, Math.min(fstatSync(fd).size - start, MAX_BYTES_ON_THE_WAY)));
  return written.subarray(0, readSync(fd, written, 0, written.length, start)).includes(RELAY_MARK);
}

function waitForRelay(pipe: number, fd: number): void {
  const { size } = fstatSync(fd);
  const deadline = now() + MAX_WAIT_MS;
  try {
    writeSync(pipe, RELAY_MARK);
  } catch (error) {
    // A pipe that is full will be waited for next time. One whose `cat` was killed is of no more use.
    if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') relays.delete(fd);
    return;
  }
  const never = new Int32Array(new SharedArrayBuffer(4));
  while (!hasMarkFrom(fd, size) && now() < deadline) Atomics.wait(never, 0, 0, 0.05);
}

/** `child` is the handle of a process that runs on, and is absent for one that has ended. */
export function noteRelayed(child?: Child): void {
  if (child) children.add(child);
  else emptyRelays();
}

/** Returns once all that children have printed so far is in the files, and says whether any of them runs on. */
export function waitForRelays(): boolean {
  if (children.size === 0) return false;
  for (const child of children) if (!isRunning(child)) children.delete(child);
  emptyRelays();
  return children.size > 0;
}

function isRunning({ pid }: Child): boolean {
  try {
    return pid !== undefined && kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function emptyRelays(): void {
  for (const [fd, pipe] of relays) if (pipe !== fd) waitForRelay(pipe, fd);
}
