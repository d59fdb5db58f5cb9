// Every child that starts from JavaScript loads this file, so it imports only `patches`.
import { wrapCalls } from '../patches';

interface Launch {
  file?: string;
  args?: string[];
  shell?: unknown;
  envPairs?: string[];
}

/** Sets variables for what the asynchronous functions of `child_process` start, their promisified forms too. */
export function setVariablesOnSpawn(
  processes: typeof import('node:child_process'),
  variablesFor: (command: readonly unknown[], env: NodeJS.ProcessEnv) => NodeJS.ProcessEnv,
): void {
  wrapCalls(processes.ChildProcess.prototype, 'spawn', (spawn, given) => {
    const launch = (given[0] ?? {}) as Launch;
    const { file, args = [], shell, envPairs } = launch;
    if (!Array.isArray(envPairs)) return spawn();
    const env = Object.fromEntries(envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s, 2))) as NodeJS.ProcessEnv;
    // For cmd.exe, Node puts the whole line in quotes.
    const line = process.platform === 'win32' ? args.at(-1)?.slice(1, -1) : args.at(-1);
    const added = Object.entries(variablesFor(shell ? [line] : [file, ...args], env));
    if (added.length === 0) return spawn();
    const kept = envPairs.filter((pair) => !added.some(([name]) => pair.startsWith(`${name}=`)));
    given[0] = { ...launch, envPairs: [...kept, ...added.map((entry) => entry.join('='))] };
    return spawn();
  });
}
