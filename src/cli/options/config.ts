import type { Reporter, ReporterContext, ReporterFactory } from '../../../reporters/reporter';
import type { ExtensionSource } from '../../api/extension';
import type { SandboxPolicy } from '../../extensions/sandbox/policy';
import type { Transform } from '../../loader/transform';
import type { TextOutput } from '../environment';

type OneOrMore<Value> = Value | readonly Value[];

/** `NAME`, `NAME=FILE`, a module's path in place of the name, or the reporter itself. */
export type ReporterChoice = string | Reporter | ReporterFactory | (new (context: ReporterContext) => Reporter);

/** The least percentage for each measure. */
export interface CoverageThresholds {
  lines?: number;
  statements?: number;
  functions?: number;
  branches?: number;
}

/**
 * The lasting options. Each is named like its flag, and the flag wins.
 * Paths and globs are relative to the file that holds them.
 */
export interface Config {
  /** Globs of the test files. The default is every `.test.` and `.spec.` file of TypeScript or JavaScript. */
  include?: OneOrMore<string>;
  /** Globs to leave out, besides `node_modules` and build output. */
  exclude?: OneOrMore<string>;
  /** Tag expressions. A test runs if it matches any of them. */
  tag?: OneOrMore<string>;
  excludeTag?: OneOrMore<string>;
  /** Text in a test's name, or `/pattern/flags`. A test runs if it matches any of them. */
  grep?: OneOrMore<string | RegExp>;
  /** As in `'1/3'`. Several must divide by the same number. */
  shard?: OneOrMore<string>;
  /** Event files of an earlier run, by whose durations the shards are balanced. */
  durations?: OneOrMore<string>;
  passWithNoTests?: boolean;

  /** The default is one for each core. */
  workers?: number;
  /** The most tests of an `@Execution('concurrent')` class that overlap. The default is 20. */
  maxConcurrency?: number;
  isolation?: 'loader' | 'process';
  /** In milliseconds, for each test and hook. The default is 5000, and 0 means no limit. */
  timeout?: number;
  /** Extra attempts for a test that fails. */
  retry?: number;
  /** With `'warn'`, a rejection that nothing handles is a warning and fails no test. The default is `'fail'`. */
  unhandledRejections?: 'fail' | 'warn';
  bail?: boolean;
  shuffle?: boolean;
  seed?: number;
  typecheck?: boolean;
  /** `false` lets a test pass with a stub that it never used. */
  strictStubs?: boolean;
  /** What a mock's unstubbed call gives, unless the mock says otherwise. */
  mockAnswers?: 'undefined' | 'empty' | 'deep' | 'self';
  /** What tests may touch, by tag expression, as in `{ unit: {} }`. A `@Sandbox` on a test or its class wins. */
  sandbox?: Record<string, SandboxPolicy>;
  /** A worker that holds more megabytes than this after a file is replaced. The default is 512. */
  workerMemory?: number;

  /** One tsconfig for all files, in place of the one that governs each. */
  tsconfig?: string;
  /** Modules that run before each test file, in its namespace. */
  setup?: OneOrMore<string>;
  /** With `'jsdom'` or `'happy-dom'`, each test file gets a page. A file's `@jest-environment` comment wins. */
  environment?: 'node' | 'jsdom' | 'happy-dom';
  /** For the page's library, such as `{ url: 'https://example.com/' }`. */
  environmentOptions?: Readonly<Record<string, unknown>>;
  /** Modules that export a plugin of pretty-format, by which snapshots are printed. */
  snapshotSerializers?: OneOrMore<string>;
  /** Options of pretty-format, such as `{ printBasicPrototype: true }`. */
  snapshotFormat?: Readonly<Record<string, boolean | number | null>>;
  /** Modules whose default function runs once, before the first test file. Each may return its teardown. */
  globalSetup?: OneOrMore<string>;
  /** Modules whose default function runs once, after the last test file, in the process of `globalSetup`. */
  globalTeardown?: OneOrMore<string>;
  /** Extensions for every class, or the paths of modules that export one as their default. */
  extensions?: readonly (ExtensionSource | string)[];
  /** Turns a file's text into TypeScript or JavaScript; or the path of a module that exports that as its default. */
  transform?: Transform | string;
  /** Packages to load once in each worker, and not for each test file: names, or patterns such as `@scope/*`. */
  share?: OneOrMore<string>;
  /** Packages to load afresh for each test file, although a pattern in `share` matches them. */
  reload?: OneOrMore<string>;
  cache?: boolean;
  traceLoad?: boolean;

  /** Whose rules `describe` and `it` follow where the two differ. By default the file and `package.json` tell. */
  vintage?: 'jest' | 'mocha';
  /** Calls `jest.clearAllMocks()` before each test. */
  clearMocks?: boolean;
  /** Calls `jest.resetAllMocks()` before each test. */
  resetMocks?: boolean;
  /** Calls `jest.restoreAllMocks()` before each test. */
  restoreMocks?: boolean;
  /** As in Jest: from patterns of specifiers to modules. `<rootDir>` is the folder of the configuration. */
  moduleNameMapper?: Readonly<Record<string, OneOrMore<string>>>;

  reporter?: OneOrMore<ReporterChoice>;
  junit?: OneOrMore<string>;
  junitLocations?: boolean;
  exceptionLog?: OneOrMore<string>;
  /** Files of the required use cases' ids. */
  useCases?: OneOrMore<string>;

  coverage?: boolean;
  /** The default is `text` and `lcov`. */
  coverageReporter?: OneOrMore<string>;
  coverageDir?: string;
  coverageInclude?: OneOrMore<string>;
  coverageExclude?: OneOrMore<string>;
  /** A number is the threshold for lines. */
  minCoverage?: number | CoverageThresholds;
}

/** The options of one run. Paths and globs are relative to `root`. */
export interface RunOptions extends Config {
  /** The default is the working folder. */
  root?: string;
  /** Files, folders, globs, `file:line` or test ids, as on the command line. */
  files?: OneOrMore<string>;
  /** The configuration file, or `false` for none. By default it is searched for. */
  config?: string | false;
  /** Rewrites the snapshots that differ, and removes obsolete ones. */
  updateSnapshots?: boolean;
  failed?: boolean;
  changed?: boolean;
  since?: OneOrMore<string>;
  /** Tests run in other processes, so here they can only be named by path. */
  extensions?: readonly string[];
  transform?: string;
  /** Interrupts the run. */
  signal?: AbortSignal;
  stdout?: TextOutput;
  stderr?: TextOutput;
}

/** `RunOptions`, and what only the command line offers. */
export interface Flags extends RunOptions {
  watch?: boolean;
  /** The globs of `--exclude`, which add to those of the configuration. */
  alsoExclude?: OneOrMore<string>;
  /** The debugger's address. */
  inspectBrk?: string;
  json?: boolean;
  filesOnly?: boolean;
  editor?: boolean;
  selectFrom?: string;
}
