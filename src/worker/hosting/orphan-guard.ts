import { spawn, type ChildProcess } from 'node:child_process';
import { watchLaunches } from '../../system/node-internals/launches';
import { isWindows } from '../../system/platform';
import { guardAgainstStrays, startOrphanGuard } from '../../system/windows/guards';

/** A pipe to which the main process never writes, so that reading it returns once that process is gone. */
const LIFELINE_FD = 4;
/** A host that has not begun to close by then is blocked, as by a program that it waits for. */
const BLOCKED_SECONDS = 3;
/** With the main process gone, nobody else would stop a closing that hangs. */
export const ORPHAN_CLOSE_SECONDS = 30;

/** Its input gets a line when the host begins to close, and ends when the host does. */
const SCRIPT = `
  trap '' HUP INT TERM
  end() { kill -s KILL -- -${process.pid}; }
  read -r line <&3
  { sleep ${BLOCKED_SECONDS} && end; } &
  if read -r line; then
    kill -s KILL $!
    { sleep ${ORPHAN_CLOSE_SECONDS} && end; } &
    read -r line
  fi
  end`;

function guardOnWindows(): ChildProcess {
  const guard = startOrphanGuard(LIFELINE_FD, BLOCKED_SECONDS * 1000, ORPHAN_CLOSE_SECONDS * 1000);
  process.on('exit', guardAgainstStrays());
  // A detached process has no console, so each program that it starts would open a window of its own.
  watchLaunches((launch) => (launch.windowsHide = true));
  return guard;
}

/**
 * Ends this process's group if the main process is killed outright. The host cannot see to that itself while it is
 * blocked, nor once a closing step has ended it. Returns the function that asks for time to close.
 */
export function guardAgainstOrphans(): () => void {
  const shell = isWindows
    ? guardOnWindows()
    : spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'ignore', LIFELINE_FD] });
  // Without a shell, a host that is not blocked still ends its group itself.
  shell.on('error', () => {}).unref();
  shell.stdin?.on('error', () => {});
  return () => void shell.stdin?.write('\n');
}
