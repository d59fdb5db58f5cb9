import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';

/** Extra certificates would add the same 80 ms to each Node process, and so punish the runners that start many. */
export const env = Object.fromEntries(
  Object.entries({ ...process.env, NO_COLOR: '1' }).filter(
    ([name]) => !/^(NODE_EXTRA_CA_CERTS|NODE_OPTIONS|CI|GITHUB_ACTIONS|FORCE_COLOR)$/.test(name),
  ),
);

export const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

/** The resident memory of a process and all below it, in megabytes. Pages that they share count once for each. */
function memoryOf(pid) {
  try {
    const own = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g) ?? [],
    );
    return children.reduce((sum, child) => sum + memoryOf(child), own);
  } catch {
    return 0;
  }
}

/** Runs a command once, and throws unless it passed exactly `tests` tests. */
export function timeCommand({ command: [program, ...args], cwd, passed, tests }, samplesMemory) {
  return new Promise((resolve, reject) => {
    const startedAt = performance.now();
    const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
    const chunks = [];
    let megabytes;
    const sample = () => (megabytes = Math.max(megabytes ?? 0, memoryOf(child.pid)));
    const sampler = samplesMemory && existsSync('/proc/self/status') ? setInterval(sample, 20) : undefined;
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => chunks.push(chunk));
    child.on('error', reject).on('close', (code) => {
      const ms = performance.now() - startedAt;
      clearInterval(sampler);
      const output = stripVTControlCharacters(Buffer.concat(chunks).toString());
      if (code === 0 && (!passed || Number(passed.exec(output)?.[1]) === tests)) resolve({ ms, megabytes });
      else
        reject(
          new Error(`${program} ${args.slice(0, 5).join(' ')} did not pass ${tests} tests:\n${output.slice(-2000)}`),
        );
    });
  });
}

/**
 * Runs the contenders in turn, round after round, so that a drift of the machine falls on all alike.
 * The first round warms the caches and samples memory, and is not timed.
 */
export async function race(contenders, { runs, slowRuns }) {
  const results = Object.entries(contenders).map(([key, contender]) => ({ key, contender, times: [] }));
  for (let round = 0; round <= runs; round++) {
    for (const result of results) {
      const { contender } = result;
      if (contender.slow && round > slowRuns) continue;
      const { ms, megabytes } = await contender.measure(round === 0);
      if (round === 0) result.megabytes = megabytes;
      else result.times.push(ms);
    }
  }
  return Object.fromEntries(
    results.map(({ key, contender, times, megabytes }) => [
      key,
      { name: contender.name, ms: median(times), times, megabytes },
    ]),
  );
}
