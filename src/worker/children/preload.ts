// A thread or a Node process that starts from JavaScript has no loader of ours. It is given a small script to run first,
// which takes back every trace of how it got there, and steps in only if the child asks for TypeScript.
import { join } from 'node:path';
import { setVariablesOnSpawn } from '../../system/node-internals/spawn-variables';
import { wrapCalls, wrapConstruction } from '../../system/patches';

export interface PreloadSettings {
  readonly tsconfig?: string;
}

interface Handover extends PreloadSettings {
  /** What the child would have seen without the script. */
  readonly nodeOptions?: string;
  readonly execArgv?: string[];
}

type Threads = typeof import('node:worker_threads');
type Processes = typeof import('node:child_process');

/** Runs a TypeScript file with our own loader. */
export const STARTER = join(__dirname, 'start-file.js');
const SCRIPT = join(__dirname, 'start-child.js');
const HANDOVER = 'ANNOT_TEST_CHILD';
/** Such a child brings a loader of its own, or may not read our files. */
const LEFT_ALONE = /(?:^|\s)--(?:import|(?:experimental-)?(?:loader|permission))(?:[\s=]|$)/;
const STARTS_NODE = /^\s*(?:(?:\S*[\\/])?node(?:\.exe)?|(["'])(?:[^"']*[\\/])?node(?:\.exe)?\1)(?:\s|$)/i;

const { execPath } = process;
/** A thread inherits the flags that its parent started with, whatever has become of `process.execArgv`. */
let ownFlags = [...process.execArgv];

export function preloadInThreads(threads: Threads, settings: () => PreloadSettings): void {
  const { setEnvironmentData } = threads;
  wrapConstruction(threads, 'Worker', (construct, args) => {
    const [named, options] = args as [unknown, { execArgv?: unknown }?];
    const given = options?.execArgv ?? ownFlags;
    if (
      named === STARTER ||
      !Array.isArray(given) ||
      given.includes(SCRIPT) ||
      LEFT_ALONE.test([process.env.NODE_OPTIONS, ...given].join(' '))
    )
      return construct();
    const execArgv = given.map(String);
    const start = (flags: string[]): unknown => {
      args[1] = { ...options, execArgv: ['--require', SCRIPT, ...flags] };
      return construct();
    };
    setEnvironmentData(HANDOVER, { tsconfig: settings().tsconfig, execArgv } satisfies Handover);
    try {
      return start(execArgv);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== 'ERR_WORKER_INVALID_EXEC_ARGV' || options?.execArgv) throw error;
      // Flags of the whole process hold in a thread anyway, and Node refuses to be given them again.
      const refused = message.split(/[:,] /);
      return start(execArgv.filter((flag) => !refused.includes(flag)));
    } finally {
      setEnvironmentData(HANDOVER, undefined);
    }
  });
}

/** What to add to the environment of a command, if it starts Node. */
function variablesFor(
  command: readonly unknown[],
  env: NodeJS.ProcessEnv,
  { tsconfig }: PreloadSettings,
): NodeJS.ProcessEnv {
  const { NODE_OPTIONS: nodeOptions } = env;
  const program = String(command[0]);
  if (program !== execPath && !STARTS_NODE.test(program) && !STARTS_NODE.test(`"${program}"`)) return {};
  if (HANDOVER in env || command.includes(STARTER) || LEFT_ALONE.test([nodeOptions, ...command].join(' '))) return {};
  return {
    NODE_OPTIONS: `--require "${SCRIPT.replace(/["\\]/g, '\\$&')}" ${nodeOptions ?? ''}`,
    [HANDOVER]: JSON.stringify({ tsconfig, nodeOptions } satisfies Handover),
  };
}

export function preloadInProcesses(processes: Processes, settings: () => PreloadSettings): void {
  setVariablesOnSpawn(processes, (command, env) => variablesFor(command, env, settings()));
  for (const name of ['spawnSync', 'execFileSync', 'execSync']) {
    wrapCalls(processes, name, (start, given) => {
      const [file, second, third] = given;
      const args = Array.isArray(second) ? (second as unknown[]) : [];
      const options = (Array.isArray(second) ? third : (second ?? third)) ?? {};
      if (typeof options !== 'object') return start();
      const env = (options as { env?: NodeJS.ProcessEnv }).env || process.env;
      const added = variablesFor([file, ...args], env, settings());
      if (!(HANDOVER in added)) return start();
      // Node also passes on the variables that the object inherits.
      const changed = {
        ...options,
        env: Object.assign(Object.create(env === process.env ? { ...env } : env) as object, added),
      };
      given.splice(1, Infinity, ...(Array.isArray(second) ? [args, changed] : [changed]));
      return start();
    });
  }
}

/** In the child: gives what its parent handed over, and makes it look as if nothing had been. */
export function takeHandover(): PreloadSettings | undefined {
  const { env } = process;
  if (env[HANDOVER] === undefined) {
    const { getEnvironmentData, setEnvironmentData } = require('node:worker_threads') as Threads;
    const handover = getEnvironmentData(HANDOVER) as Handover | undefined;
    setEnvironmentData(HANDOVER, undefined);
    if (handover?.execArgv) [process.execArgv, ownFlags] = [handover.execArgv, [...handover.execArgv]];
    return handover;
  }
  const handover = JSON.parse(env[HANDOVER]) as Handover;
  delete env[HANDOVER];
  if (handover.nodeOptions === undefined) delete env.NODE_OPTIONS;
  else env.NODE_OPTIONS = handover.nodeOptions;
  return handover;
}
