// The `test` options that a run of Vitest has once, whatever its projects.
import { alsoOff, without, type Carried, type Carrier, type Carriers } from '../carried';
import { textsOf, toldIn, type Told } from '../told';
import { carryCoverage } from './coverage';

const NEEDLESS =
  /^(?:config|configLoader|mode|projects|workspace|run|watch\w*|forceRerunTriggers|silent|hideSkippedTests|ui|uiBase|open|api|color|clearScreen|minWorkers|minThreads|outputFile|onStackTrace|onConsoleLog|standalone)$/;

function carryReporter(carried: Carried, [name, options]: unknown[], outputFile: unknown): string | void {
  const file =
    toldIn(options).outputFile ?? (typeof outputFile === 'string' ? outputFile : toldIn(outputFile)[String(name)]);
  if (/^(?:default|basic|verbose|tree|github-actions|hanging-process)$/.test(String(name))) return;
  if (name === 'junit' && file) return carried.set('junit', file);
  if (name === 'dot' || name === 'junit' || name === 'tap') return carried.add('reporter', [name]);
  return `${typeof name === 'string' ? name : 'a reporter of your own'} does not run; choose among ours with \`reporter\``;
}

function carriersFor(carried: Carried, told: Told, root = carried.root): Carriers {
  const workers: Carrier = (value) => (String(value).endsWith('%') ? undefined : carried.set('workers', Number(value)));
  const one = carried.as('workers', () => 1);
  const execArgv: Carrier = (value) => carried.context.launch.addNodeFlags(textsOf(value));
  const pool = carried.within(
    { maxThreads: workers, maxForks: workers, singleThread: one, singleFork: one, execArgv },
    /^(?:min\w+|isolate|useAtomics|memoryLimit)$/,
  );
  const sequence: Carriers = {
    shuffle: (value) =>
      value === true || Object.values(toldIn(value)).some(Boolean) ? carried.set('shuffle', true) : undefined,
    seed: (value) => (carried.options.shuffle ? carried.set('seed', Number(value)) : undefined),
    hooks: (value) => (value === 'stack' ? undefined : "hooks run in the order 'stack'"),
    ...without('concurrent', 'mark the suites with describe.concurrent'),
  };
  return {
    passWithNoTests: carried.as('passWithNoTests'),
    bail: carried.as('bail', (value) => Boolean(Number(value))),
    maxWorkers: workers,
    maxThreads: workers,
    poolOptions: carried.within({ threads: pool, forks: pool, vmThreads: pool, vmForks: pool }),
    singleThread: one,
    fileParallelism: alsoOff((value, key) => (value ? undefined : one(value, key))),
    execArgv,
    sequence: carried.within(sequence, /^setupFiles$/),
    reporters: (value) =>
      [value]
        .flat()
        .map((entry) => carryReporter(carried, [entry].flat(), told.outputFile))
        .filter(Boolean)
        .join('; '),
    coverage: alsoOff((value) => carryCoverage(carried, toldIn(value), root)),
    project: carried.asFlag('--project'),
    shard: carried.asFlag('--shard'),
    update(value, key) {
      if (value === 'none') return 'a missing snapshot is written, unless the variable CI is set';
      if (value !== 'new') return carried.asFlag('--update-snapshots')(true, key);
    },
    changed: (value, key) => carried.asFlag(value === true ? '--changed' : '--since')(value, key),
  };
}

/** Parts the settings into those of the run and those of a project. */
export function byScope(carried: Carried, told: Told): [run: Told, project: Told] {
  const carriers = carriersFor(carried, told);
  const isOfRun = ([key]: [string, unknown]): boolean => Object.hasOwn(carriers, key) || NEEDLESS.test(key);
  const entries = Object.entries(told);
  return [Object.fromEntries(entries.filter(isOfRun)), Object.fromEntries(entries.filter((entry) => !isOfRun(entry)))];
}

export function carryRunOptions(carried: Carried, told: Told, root: string): void {
  carried.carry(told, carriersFor(carried, told, root), NEEDLESS);
}
