import { spawn, type ChildProcess } from 'node:child_process';
import { isWindows } from '../../system/platform';

/** Keeps the last line that it was given, and when its input ends, kills the process groups on that line. */
const SCRIPT = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

/**
 * Ends the workers if the main process is killed outright. A worker cannot see to that itself while a test spins.
 * On Windows, Node's children end with it, and each worker has a guard for what those have started.
 */
export class Reaper {
  private shell?: ChildProcess;

  watch(pids: readonly number[]): void {
    if (isWindows || (!this.shell && pids.length === 0)) return;
    if (!this.shell) {
      this.shell = spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
      // Without a shell, an idle or yielding worker still ends when its channel closes.
      this.shell.on('error', () => {}).unref();
      this.shell.stdin?.on('error', () => {});
    }
    this.shell.stdin?.write(`${pids.map((pid) => -pid).join(' ')}\n`);
  }

  close(): void {
    this.shell?.stdin?.end('\n');
    this.shell = undefined;
  }
}
