import type { ChildProcess } from 'node:child_process';
import { isWindows } from './platform';
import { endTrees } from './windows/process-tree';

/** Ends a child that leads a group of its own, with the processes that it started and left running. */
export function endGroup({ pid, exitCode, signalCode }: ChildProcess): void {
  if (pid === undefined) return;
  // There, a process that has ended has seen to its own children, and its id may be another's by now.
  if (isWindows) return void (exitCode === null && signalCode === null && endTrees([{ pid, startedAt: 0 }]));
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // Nothing of it is left.
  }
}
