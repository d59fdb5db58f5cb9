// The settings that a run of Jest has once, whatever its projects.
import { join, resolve } from 'node:path';
import { DEFAULT_TEST_FILES } from '../../files/project-files';
import { without, type Carried, type Carriers } from '../carried';
import { addGate, addReporters, limitsIn, remarkOnUnloadedFiles } from '../coverage/options';
import { manifestOf } from '../manifest';
import { allCodeIn, matching } from '../test-files';
import { toldIn, type Told } from '../told';

const NEEDLESS =
  /^(?:config|projects|selectProjects|ignoreProjects|watch|watchAll|watchman|watchPlugins|verbose|silent|colors?|expand|notify\w*|forceExit|logHeapUsage|noStackTrace|stackTrace|useStderr|showSeed|workerIdleMemoryLimit|workerThreads|workerGracefulExitTimeout)$/;

/** Jest judges each file of a glob by itself and a folder as a whole, and leaves both out of `global`. */
function gateOf(carried: Carried, { global, ...groups }: Told): Told {
  const byPath = Object.entries(groups).map(([written, limits]): [string, Told] => {
    const path = carried.pathTo(resolve(carried.root, written));
    return [path, { ...limitsIn(toldIn(limits)), ...(/[*?[{(]/.test(path) && { perFile: true }) }];
  });
  const [paths, forRest] = [byPath.map(([path]) => path), limitsIn(toldIn(global))];
  if (paths.length === 0 || Object.keys(forRest).length === 0) return { ...forRest, ...Object.fromEntries(byPath) };
  const {
    coverageInclude = ['.'],
    coverageExclude = [],
    include = [],
  } = carried.options as Record<string, string[] | undefined>;
  const others = [
    ...paths,
    ...[...include, ...coverageExclude].filter((one) => one[0] !== '!'),
    DEFAULT_TEST_FILES,
    '**/*.config.*',
    '**/{.*,coverage,dist,build,test,tests,__tests__,__mocks__}',
  ];
  const hasRest =
    matching(carried, [...coverageInclude, ...others.map((path) => `!${path}`)], allCodeIn(carried.root)).length > 0;
  const rest = hasRest ? { [`!${paths.length > 1 ? `{${paths.join(',')}}` : paths[0]}`]: forRest } : forRest;
  return { ...rest, ...Object.fromEntries(byPath) };
}

function carryReporter(carried: Carried, [name, written]: unknown[], rootDir: string): string | void {
  if (/^(?:default|summary|github-actions)$/.test(String(name))) return;
  if (name !== 'jest-junit') return `${String(name)} does not run; choose among ours with \`reporter\``;
  const options = { ...toldIn(manifestOf(carried.root)['jest-junit']), ...toldIn(written) };
  const {
    outputDirectory = '.',
    outputName = 'junit.xml',
    outputFile = join(String(outputDirectory), String(outputName)),
    ...others
  } = options;
  carried.set('junit', carried.pathTo(resolve(carried.root, String(outputFile).replace('<rootDir>', rootDir))));
  if (Object.keys(others).length > 0) return `our JUnit XML has no ${Object.keys(others).join(', ')}`;
}

function carriersFor(carried: Carried, told: Told, rootDir: string): Carriers {
  return {
    passWithNoTests: carried.as('passWithNoTests'),
    maxWorkers: (value) => (String(value).endsWith('%') ? undefined : carried.set('workers', Number(value))),
    runInBand: carried.as('workers', () => 1),
    detectOpenHandles: carried.as('workers', () => 1),
    bail: carried.as('bail', (value) => Boolean(Number(value))),
    randomize: carried.as('shuffle'),
    seed: (value) => (told.randomize ? carried.set('seed', Number(value)) : 'here a seed also shuffles the tests'),
    collectCoverage: carried.as('coverage'),
    coverageProvider: (value) => (value === 'v8' ? carried.set('coverageProvider', 'v8') : undefined),
    coverageDirectory: carried.as('coverageDir', (folder) =>
      carried.pathTo(resolve(rootDir, String(folder).replace('<rootDir>', '.'))),
    ),
    coverageReporters: (value) => addReporters(carried, value),
    coverageThreshold: (value) => addGate(carried, gateOf(carried, value as Told)),
    reporters: (value) =>
      [value]
        .flat()
        .map((entry) => carryReporter(carried, [entry].flat(), rootDir))
        .filter(Boolean)
        .join('; '),
    updateSnapshot: carried.asFlag('--update-snapshots'),
    onlyChanged: carried.asFlag('--changed'),
    onlyFailures: carried.asFlag('--failed'),
    changedSince: carried.asFlag('--since'),
    shard: carried.asFlag('--shard'),
    testFailureExitCode: (value) => (Number(value) === 1 ? undefined : 'a failed run exits with 1'),
    ...without('ci', 'with the variable CI=true, which CI services set, no snapshot is written'),
    ...without('json outputFile testResultsProcessor', 'choose among our reports with `reporter` or `junit`'),
    ...without('testSequencer filter findRelatedTests lastCommit changedFilesWithAncestor listTests'),
  };
}

/** Parts the settings into those of the run and those of a project. */
export function byScope(carried: Carried, told: Told): [run: Told, project: Told] {
  const carriers = carriersFor(carried, told, carried.root);
  const isOfRun = ([key]: [string, unknown]): boolean => Object.hasOwn(carriers, key) || NEEDLESS.test(key);
  const entries = Object.entries(told);
  return [Object.fromEntries(entries.filter(isOfRun)), Object.fromEntries(entries.filter((entry) => !isOfRun(entry)))];
}

export function carryRunOptions(carried: Carried, told: Told, rootDir: string, countsAll: boolean): void {
  carried.carry(told, carriersFor(carried, told, rootDir), NEEDLESS);
  if (!countsAll) remarkOnUnloadedFiles(carried, 'Jest');
}
