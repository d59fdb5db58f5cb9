// Every option, once. The parser, the checks, the types of the configuration and of `run()`, and the test of
// docs/reference.md all read this. An option's doc comment is what an editor shows for it.
import * as is from './rules';
import type { Rule } from './rules';

export type CommandName = 'run' | 'list' | 'merge' | 'init';

/**
 * The invocation is what was typed, and cannot stand in a configuration. The run is what there is one of. A project is
 * what a test file runs under.
 */
export type Scope = 'invocation' | 'run' | 'project';

export interface Option {
  readonly scope: Scope;
  readonly rule: Rule;
  /** Where `run()` takes less than a configuration does. */
  readonly ruleInRun?: Rule;
  readonly default?: unknown;
  readonly flag?: string;
  readonly help?: string;
  /** The commands that take the flag, if not `run` and `list`. */
  readonly commands?: readonly CommandName[];
  /** `run()` does not take it. */
  readonly isOnlyTyped?: true;
  /** The flag changes how a test runs, so the command that runs a failed test again repeats it. */
  readonly isRepeated?: true;
  readonly impliesCoverage?: true;
  /** Other runners' options and flags for the same, where spelling alone would not lead to ours. */
  readonly elsewhere?: readonly string[];
}

const ALSO_MERGE: readonly CommandName[] = ['run', 'list', 'merge'];

type Group = Record<string, Option>;

const SELECT = {
  /** Files, folders, globs, `file:line` or test ids, as on the command line. */
  files: { scope: 'invocation', rule: is.paths, commands: ALSO_MERGE },
  /** Folders, globs of folders, paths of configurations, or objects, which take the top's options as their defaults. */
  projects: { scope: 'run', rule: is.projects },
  /** The names of the projects to run. `*` stands for any part of a name. */
  project: {
    scope: 'invocation',
    rule: is.names,
    flag: '--project NAME',
    help: 'only this project; * stands for any text',
    elsewhere: ['--selectProjects', '--filter'],
  },
  /** The project's name. The default is its package's. */
  name: { scope: 'project', rule: is.projectName, elsewhere: ['displayName'] },
  /** Globs of the test files. The default is every `.test.` and `.spec.` file of TypeScript or JavaScript. */
  include: { scope: 'project', rule: is.globs, elsewhere: ['files', 'spec', 'testMatch'] },
  /** Tag expressions. A test runs if it matches any of them. */
  tag: {
    scope: 'project',
    rule: is.advising(is.tagExpressions, 'To select by name, use --grep.'),
    flag: '-t, --tag EXPR',
    help: "only tests whose tags match, as in 'fast & !db'",
  },
  /** Globs to leave out, besides `node_modules` and build output. */
  exclude: {
    scope: 'project',
    rule: is.globs,
    flag: '--exclude GLOB',
    help: 'leave out these files',
    elsewhere: ['ignore', 'testPathIgnorePatterns'],
  },
  excludeTag: {
    scope: 'project',
    rule: is.tagExpressions,
    flag: '--exclude-tag EXPR',
    help: 'leave out tests whose tags match',
  },
  /** Text in a test's name, or `/pattern/flags`. A test runs if it matches any of them. */
  grep: {
    scope: 'project',
    rule: is.namePatterns,
    flag: '-g, --grep TEXT',
    help: 'only tests whose name holds TEXT, or matches /regex/',
    elsewhere: ['--testNamePattern', '--fgrep'],
  },
  failed: {
    scope: 'invocation',
    rule: is.toggle,
    flag: '--failed',
    help: 'only tests that failed when they last ran',
    elsewhere: ['--onlyFailures'],
  },
  changed: {
    scope: 'invocation',
    rule: is.toggle,
    flag: '--changed',
    help: 'only files that uncommitted changes affect',
    elsewhere: ['--onlyChanged'],
  },
  since: {
    scope: 'invocation',
    rule: is.gitReferences,
    flag: '--since REF',
    help: 'only files that changes since a git REF affect',
    elsewhere: ['--changedSince'],
  },
  /** As in `'1/3'`. Several must divide by the same number. */
  shard: { scope: 'run', rule: is.shards, flag: '--shard I/N', help: 'only part I of N of the files' },
  /** Event files of an earlier run, by whose durations the shards are balanced. */
  durations: {
    scope: 'run',
    rule: is.paths,
    flag: '--durations FILE',
    help: 'balance shards by an earlier event file',
  },
  selectFrom: {
    scope: 'invocation',
    rule: is.path,
    isOnlyTyped: true,
    flag: '--select-from FILE',
    help: 'more files and ids, as a JSON array',
  },
  passWithNoTests: {
    scope: 'run',
    rule: is.toggle,
    default: false,
    flag: '--pass-with-no-tests',
    help: 'exit 0 when no test is selected',
    commands: ALSO_MERGE,
  },
} as const satisfies Group;

const RUN = {
  /** The default is one for each core. */
  workers: {
    scope: 'run',
    rule: is.whole(1, 1024),
    flag: '-j, --workers N',
    help: 'worker processes (one for each core)',
    elsewhere: ['jobs', 'parallel', 'concurrency', '--maxWorkers'],
  },
  /** The most tests of an `@Execution('concurrent')` class that overlap. */
  maxConcurrency: {
    scope: 'project',
    rule: is.whole(1, 100_000),
    default: 20,
    flag: '--max-concurrency N',
    help: 'tests of a concurrent class that overlap',
    isRepeated: true,
  },
  isolation: {
    scope: 'project',
    rule: is.oneOf(['loader', 'process']),
    default: 'loader',
    flag: '--isolation KIND',
    help: 'process gives each file a new one',
    isRepeated: true,
  },
  /** In milliseconds, for each test and hook. 0 means no limit. */
  timeout: {
    scope: 'project',
    rule: is.milliseconds,
    default: 5000,
    flag: '--timeout MS',
    help: 'limit for each test and hook; 0 for none',
    isRepeated: true,
    elsewhere: ['--testTimeout'],
  },
  /** Extra attempts for a test that fails. */
  retry: {
    scope: 'project',
    rule: is.whole(0, 1000),
    default: 0,
    flag: '--retry N',
    help: 'extra attempts for a test that fails',
  },
  /** How often each test runs. It fails if any of these runs does. */
  repeat: {
    scope: 'project',
    rule: is.whole(1, 1_000_000),
    default: 1,
    flag: '--repeat N',
    help: 'run each test N times; any failure fails it',
    isRepeated: true,
    elsewhere: ['repeats', 'repeatEach', '--repeat-each'],
  },
  failOnFlaky: {
    scope: 'run',
    rule: is.toggle,
    default: false,
    flag: '--fail-on-flaky',
    help: 'fail the run if a test passed only on a retry',
    commands: ALSO_MERGE,
  },
  /** With `'warn'`, a rejection that nothing handles is a warning and fails no test. */
  unhandledRejections: {
    scope: 'project',
    rule: is.oneOf(['fail', 'warn']),
    default: 'fail',
    flag: '--unhandled-rejections MODE',
    help: 'fail, or only warn',
    isRepeated: true,
  },
  bail: { scope: 'run', rule: is.toggle, default: false, flag: '--bail', help: 'stop after the first failure' },
  shuffle: {
    scope: 'run',
    rule: is.toggle,
    default: false,
    flag: '--shuffle',
    help: 'run in random order, and print the seed',
  },
  seed: { scope: 'run', rule: is.whole(0, Number.MAX_SAFE_INTEGER), flag: '--seed N', help: 'repeat a shuffled order' },
  /** Rewrites the snapshots that differ, and removes obsolete ones. */
  updateSnapshots: {
    scope: 'invocation',
    rule: is.toggle,
    flag: '-u, --update-snapshots',
    help: 'rewrite snapshots that differ, and remove obsolete ones',
  },
  /** Modules that export a plugin of pretty-format, by which snapshots are printed. */
  snapshotSerializers: { scope: 'project', rule: is.paths },
  /** Options of pretty-format, such as `{ printBasicPrototype: true }`. */
  snapshotFormat: { scope: 'project', rule: is.snapshotFormat },
  watch: {
    scope: 'invocation',
    rule: is.toggle,
    isOnlyTyped: true,
    flag: '-w, --watch',
    help: 'run again what each change affects',
    commands: ['run'],
    elsewhere: ['--watchAll'],
  },
  typecheck: {
    scope: 'project',
    rule: is.toggle,
    default: false,
    flag: '--typecheck',
    help: 'run tsc too, and fail on type errors',
  },
  inspectBrk: {
    scope: 'invocation',
    rule: is.debuggerAddress,
    isOnlyTyped: true,
    flag: '--inspect-brk',
    help: 'wait for a debugger; --inspect-brk=PORT picks the port',
  },
  /** `false` lets a test pass with a stub that it never used. */
  strictStubs: { scope: 'project', rule: is.toggle, default: true },
  /** What a mock's unstubbed call gives, unless the mock says otherwise. */
  mockAnswers: { scope: 'project', rule: is.oneOf(['undefined', 'empty', 'deep', 'self']), default: 'undefined' },
  /** What tests may touch, by tag expression, as in `{ unit: {} }`. A `@Sandbox` on a test or its class wins. */
  sandbox: { scope: 'project', rule: is.policiesByTag },
  /** A worker that holds more megabytes than this after a file is replaced. */
  workerMemory: { scope: 'project', rule: is.whole(1, 2 ** 20), default: 512 },
  /** Interrupts the run. */
  signal: { scope: 'invocation', rule: is.abortSignal },
} as const satisfies Group;

const LOAD = {
  /** The folder to run in. The default is the working folder. */
  root: { scope: 'invocation', rule: is.path, elsewhere: ['cwd', 'rootDir'] },
  /** The configuration file, or `false` for none. By default it is searched for. */
  config: {
    scope: 'invocation',
    rule: is.pathOrNone,
    flag: '--config FILE',
    help: 'in place of annot-test.config.ts',
    commands: ALSO_MERGE,
    isRepeated: true,
  },
  /** One tsconfig for all files, in place of the one that governs each. */
  tsconfig: {
    scope: 'project',
    rule: is.path,
    flag: '--tsconfig FILE',
    help: 'one tsconfig for all files',
    isRepeated: true,
  },
  /** The working folder of the tests. The default is the project's root. */
  workingFolder: { scope: 'project', rule: is.path },
  /** Variables for the tests, the global set-up and shared resources. */
  env: { scope: 'project', rule: is.variables },
  /** Files of more such variables, as for Node's `--env-file`. A variable that the shell sets wins. */
  envFile: {
    scope: 'project',
    rule: is.paths,
    flag: '--env-file FILE',
    help: 'read variables for the tests; the shell wins',
    isRepeated: true,
  },
  /** Modules that run before each test file, in its namespace. */
  setup: {
    scope: 'project',
    rule: is.paths,
    flag: '--setup FILE',
    help: 'run this before each test file',
    isRepeated: true,
    elsewhere: ['require', 'setupFiles', 'setupFilesAfterEnv', '--require'],
  },
  /** With `'jsdom'` or `'happy-dom'`, each test file gets a page. A file's `@jest-environment` comment wins. */
  environment: {
    scope: 'project',
    rule: is.advising(is.oneOf(['node', 'jsdom', 'happy-dom']), 'A custom environment is not supported.'),
    default: 'node',
    flag: '--environment NAME',
    help: 'jsdom or happy-dom gives each file a page',
    isRepeated: true,
    elsewhere: ['testEnvironment'],
  },
  /** For the page's library, such as `{ url: 'https://example.com/' }`. */
  environmentOptions: { scope: 'project', rule: is.anyObject },
  /** Modules whose default function runs once, before the first test file. Each may return its teardown. */
  globalSetup: {
    scope: 'project',
    rule: is.paths,
    flag: '--global-setup FILE',
    help: 'run this once, before the first test file',
    isRepeated: true,
  },
  /** Modules whose default function runs once, after the last test file, in the process of `globalSetup`. */
  globalTeardown: {
    scope: 'project',
    rule: is.paths,
    flag: '--global-teardown FILE',
    help: 'run this once, after the last test file',
    isRepeated: true,
  },
  /** Extensions for every class, or the paths of modules that export one as their default. */
  extensions: { scope: 'project', rule: is.extensions, ruleInRun: is.listOnly(is.byPathOnly) },
  /** Turns a file's text into TypeScript or JavaScript; or the path of a module that exports that as its default. */
  transform: { scope: 'project', rule: is.transform, ruleInRun: is.byPathOnly },
  /** Packages to load once in each worker, and not for each test file: names, or patterns such as `@scope/*`. */
  share: { scope: 'project', rule: is.packagePatterns },
  /** Packages to load afresh for each test file, although a pattern in `share` matches them. */
  reload: { scope: 'project', rule: is.packageNames },
  cache: { scope: 'project', rule: is.toggle, default: true, flag: '--no-cache', help: 'compile everything anew' },
  traceLoad: {
    scope: 'project',
    rule: is.toggle,
    default: false,
    flag: '--trace-load',
    help: 'print each module that is loaded',
  },
  /** Whose rules `describe` and `it` follow. By default the file and `package.json` tell. */
  dialect: { scope: 'project', rule: is.oneOf(['jest', 'mocha', 'vitest']) },
  /** @deprecated The old name of `dialect`. */
  vintage: { scope: 'project', rule: is.oneOf(['jest', 'mocha', 'vitest']) },
  /** With `false`, Vitest's files get no globals, and have to import from `vitest`. */
  globals: { scope: 'project', rule: is.toggle, default: true },
  /** In milliseconds, for the hooks of `describe` files. By default `timeout` holds, and in Vitest's files at least 10000. */
  hookTimeout: { scope: 'project', rule: is.milliseconds },
  /** Globals, each as the code of its value: `{ __VERSION__: '"1.2"' }`. */
  define: { scope: 'project', rule: is.definitions },
  /** Values for Vitest's `inject`, as JSON can hold them. */
  provide: { scope: 'project', rule: is.anyObject },
  /** Calls `vi.unstubAllGlobals()` before each test. */
  unstubGlobals: { scope: 'project', rule: is.toggle, default: false },
  /** Calls `vi.unstubAllEnvs()` before each test. */
  unstubEnvs: { scope: 'project', rule: is.toggle, default: false },
  /** Calls `clearAllMocks()` of `jest` or `vi` before each test. */
  clearMocks: { scope: 'project', rule: is.toggle, default: false },
  /** Calls `resetAllMocks()` of `jest` or `vi` before each test. */
  resetMocks: { scope: 'project', rule: is.toggle, default: false },
  /** Calls `restoreAllMocks()` of `jest` or `vi` before each test. */
  restoreMocks: { scope: 'project', rule: is.toggle, default: false },
  /** More `__mocks__` folders whose files stand for packages, as those in Jest's `roots` do. */
  mockFolders: { scope: 'project', rule: is.paths },
  /** As in Jest: from patterns of specifiers to modules. `<rootDir>` is the folder of the configuration. */
  moduleNameMapper: { scope: 'project', rule: is.nameMappings },
} as const satisfies Group;

const REPORT = {
  reporter: {
    scope: 'run',
    rule: is.reporters,
    flag: '-r, --reporter NAME[=FILE]',
    help: "console, tree, dot, junit, tap, json, html, github, exception-log, or a module's path",
    commands: ALSO_MERGE,
  },
  junit: { scope: 'run', rule: is.paths, flag: '--junit FILE', help: 'write JUnit XML', commands: ALSO_MERGE },
  junitLocations: {
    scope: 'run',
    rule: is.toggle,
    flag: '--junit-locations',
    help: 'add file and line to each case, for GitLab',
    commands: ALSO_MERGE,
  },
  exceptionLog: {
    scope: 'run',
    rule: is.paths,
    flag: '--exception-log FILE',
    help: 'in place of .annot-test/exceptions.log',
    commands: ALSO_MERGE,
  },
  /** Files of the required use cases' ids. */
  useCases: {
    scope: 'run',
    rule: is.paths,
    flag: '--use-cases FILE',
    help: 'fail unless each listed use case is verified',
    commands: ALSO_MERGE,
  },
  /** How many of the slowest tests and files to list at the end. */
  slowest: {
    scope: 'run',
    rule: is.whole(0, 1_000_000),
    default: 0,
    flag: '--slowest N',
    help: 'list the N slowest tests and files',
    commands: ALSO_MERGE,
  },
  json: {
    scope: 'invocation',
    rule: is.toggle,
    isOnlyTyped: true,
    flag: '--json',
    help: 'with list: print JSON',
    commands: ['list'],
  },
  filesOnly: {
    scope: 'invocation',
    rule: is.toggle,
    isOnlyTyped: true,
    flag: '--files-only',
    help: 'with list: name the test files, and load none',
    commands: ['list'],
  },
  editor: {
    scope: 'invocation',
    rule: is.toggle,
    isOnlyTyped: true,
    flag: '--editor',
    help: 'add what an editor needs to the JSON',
  },
  verify: {
    scope: 'invocation',
    rule: is.toggle,
    isOnlyTyped: true,
    flag: '--verify',
    help: 'with init: run the old script and the new one, and compare',
    commands: ['init'],
  },
  stdout: { scope: 'invocation', rule: is.output },
  stderr: { scope: 'invocation', rule: is.output },
} as const satisfies Group;

const COVERAGE = {
  coverage: {
    scope: 'run',
    rule: is.toggle,
    default: false,
    flag: '--coverage',
    help: 'measure coverage; each flag below implies it',
    commands: ALSO_MERGE,
  },
  /** `istanbul` counts as Jest and nyc do, and `v8` as c8 does. */
  coverageProvider: {
    scope: 'run',
    rule: is.oneOf(['istanbul', 'v8']),
    default: 'istanbul',
    flag: '--coverage-provider NAME',
    help: 'count as istanbul or as v8',
    commands: ALSO_MERGE,
    impliesCoverage: true,
  },
  coverageReporter: {
    scope: 'run',
    rule: is.coverageReporters,
    default: ['text', 'lcov'],
    flag: '--coverage-reporter NAME',
    help: 'text, html, lcov, cobertura, json',
    commands: ALSO_MERGE,
    impliesCoverage: true,
  },
  coverageDir: {
    scope: 'run',
    rule: is.path,
    default: 'coverage',
    flag: '--coverage-dir DIR',
    help: 'where reports go',
    commands: ALSO_MERGE,
    impliesCoverage: true,
  },
  coverageInclude: {
    scope: 'project',
    rule: is.globs,
    flag: '--coverage-include GLOB',
    help: 'only these source files',
    commands: ALSO_MERGE,
    impliesCoverage: true,
    elsewhere: ['collectCoverageFrom'],
  },
  coverageExclude: {
    scope: 'project',
    rule: is.globs,
    flag: '--coverage-exclude GLOB',
    help: 'not these source files',
    commands: ALSO_MERGE,
    impliesCoverage: true,
  },
  /** A number is the least percentage of lines. An object also takes `perFile`, and globs with limits of their own. */
  minCoverage: {
    scope: 'project',
    rule: is.thresholds,
    flag: '--min-coverage PERCENT',
    help: 'fail below this share of lines',
    commands: ALSO_MERGE,
    impliesCoverage: true,
    elsewhere: ['coverageThreshold', 'coverageThresholds', 'thresholds'],
  },
  /** The least percentage of the lines that the branch has changed. */
  minDiffCoverage: {
    scope: 'run',
    rule: is.percentage,
    flag: '--min-diff-coverage PERCENT',
    help: 'the same for the lines that the branch changed',
    commands: ALSO_MERGE,
    impliesCoverage: true,
  },
  /** What the branch is compared with. The default is the pull request's base, or else the default branch. */
  diffBase: {
    scope: 'run',
    rule: is.mustBe<string>('a branch or a commit', (value) => typeof value === 'string' && /^[^\s-]/.test(value)),
    flag: '--diff-base REF',
    help: "what it changed them from (the pull request's base)",
    commands: ALSO_MERGE,
  },
} as const satisfies Group;

/** Under their headings in the help. */
export const OPTION_GROUPS = { Select: SELECT, Run: RUN, Load: LOAD, Report: REPORT, Coverage: COVERAGE };

export type Table = typeof SELECT & typeof RUN & typeof LOAD & typeof REPORT & typeof COVERAGE;

export const OPTIONS: Readonly<Record<string, Option>> = Object.assign({}, ...Object.values(OPTION_GROUPS)) as Group;
