import { spawn } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { env } from './measure.mjs';

/** Starts watch mode. `measure` saves a source file, and times until the totals of the run that follows are printed. */
export async function startWatching({ command: [program, ...args], cwd }, savedFile, tests) {
  const child = spawn(program, [...args, '--watch'], { cwd, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const nextTotals = () =>
    new Promise((resolve, reject) => {
      let output = '';
      const onExit = () => reject(new Error(`Watch mode ended:\n${output}`));
      const onData = (chunk) => {
        const totals = /^\d+ passed, \d+ failed/m.exec((output += chunk));
        if (!totals) return;
        child.off('exit', onExit).stdout.off('data', onData);
        resolve(totals[0]);
      };
      child.on('exit', onExit).stdout.on('data', onData);
    });
  await nextTotals();
  return {
    stop: () => new Promise((resolve) => child.on('close', resolve).stdin.end('q')),
    async measure() {
      // Long enough for two saves not to count as one.
      await sleep(300);
      const [printed, startedAt] = [nextTotals(), performance.now()];
      appendFileSync(savedFile, `export const saved${Date.now()} = 1;\n`);
      const totals = await printed;
      if (totals !== `${tests} passed, 0 failed`) throw new Error(`A save gave ${totals}, not ${tests} passed.`);
      return { ms: performance.now() - startedAt };
    },
  };
}
