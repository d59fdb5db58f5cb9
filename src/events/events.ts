/** Saved event files carry this number. A change that an older reader could misread needs a new one. */
export const EVENT_FORMAT_VERSION = 1;

/** A place in the original source. `file` has forward slashes and is relative to the run's root. */
export interface SourceLocation {
  file: string;
  line: number;
  column?: number;
}

export interface StackFrame extends SourceLocation {
  name?: string;
  column: number;
}

export interface ErrorInfo {
  /** The error's class, or the type of a thrown value that is no error. */
  type: string;
  message: string;
  /** True when a check did not hold; false for any other throw. */
  assertion: boolean;
  /** Innermost first, without the runner's and Node's own frames. */
  frames: StackFrame[];
  /** The place to show: the innermost frame in the project, or else the declaration of the test. */
  location?: SourceLocation;
  /** What was running, when that was not the test's own method, such as `@AfterEach close()`. */
  during?: string;
  /** Both sides of a failed comparison as text. Absent where the message holds a diff already. */
  comparison?: { expected: string; actual: string };
  /** With `--editor`: both sides as text, whether or not the message holds a diff. */
  sides?: { expected: string; actual: string };
  cause?: ErrorInfo;
  /** The members of an `AggregateError` or of `assertAll`. */
  members?: ErrorInfo[];
}

export interface UseCaseRef {
  id: string;
  description?: string;
}

export interface TestInfo {
  /** Unique in a run, the same in the next, and accepted on the command line: `test/a.test.ts::CartTest.adds[2]`. */
  id: string;
  /**
   * `test` is a method, a row, a repetition or a dynamic test. `problem` is a failure that belongs to no one
   * test, such as a file that does not load or an `@AfterAll` that throws; it counts as a failed test.
   */
  kind: 'test' | 'problem';
  /** The test file that was run. */
  file: string;
  /** Present in a run that has projects. */
  project?: string;
  /** The class as written, `Outer.Inner` when nested. Empty for a problem of the whole file. */
  className: string;
  /** The method as written. Empty where there is none. */
  method: string;
  /** Display names of the enclosing classes, outermost first. */
  suites: string[];
  /** The display name of the method, for a row, a repetition or a dynamic test. */
  group?: string;
  /** The display name. */
  name: string;
  /** The declaration. For an inherited test this can be in another file. */
  location: SourceLocation;
  tags: string[];
  useCases: UseCaseRef[];
}

export type TestStatus = 'passed' | 'failed' | 'skipped';

export interface TestResult {
  test: TestInfo;
  status: TestStatus;
  durationMs: number;
  /** The errors of the last attempt, first one first. Empty unless the test failed. */
  errors: ErrorInfo[];
  /** The errors of each attempt before the last. A test that passed and has some is flaky. */
  failedAttempts: ErrorInfo[][];
  /**
   * With `--repeat`: how often it ran, failed, and passed only on a retry. `durationMs` is then the sum, and the
   * errors are those of the first repetition that failed, or else was flaky.
   */
  repeats?: { total: number; failed: number; flaky: number };
  skipReason?: string;
  /** Names one failure that several tests share, such as that of a `@BeforeAll`, so that it can be shown once. */
  sharedFailure?: string;
  /** Bounded; where something was cut, the text ends by saying how much. */
  stdout: string;
  stderr: string;
}

export interface Totals {
  passed: number;
  failed: number;
  skipped: number;
  /** Passed on a retry. These are counted in `passed` too. */
  flaky: number;
}

export interface Shard {
  /** Counted from 1. */
  index: number;
  count: number;
  /** The further parts, where one run took several. */
  also?: number[];
}

export interface UseCaseResult {
  id: string;
  title?: string;
  status: 'verified' | 'failing' | 'skipped' | 'missing';
  /** The ids of the tests that name it. */
  tests: string[];
}

/** V8's counts for one source file, with offsets into the original text. */
export interface FileCoverage {
  file: string;
  /** Tells whether the file is still the one that was measured. */
  sourceHash: string;
  functions: {
    functionName: string;
    isBlockCoverage: boolean;
    ranges: { startOffset: number; endOffset: number; count: number }[];
  }[];
}

/** From the first line and column to the last, which is not included. */
export type Span = [line: number, column: number, endLine: number, endColumn: number];

/** How often each of Istanbul's statements, functions and branches ran in one source file. */
export interface FileCounts {
  file: string;
  /** Tells whether the file is still the one that was measured. */
  sourceHash: string;
  statements: { span: Span; count: number }[];
  functions: { name?: string; head: Span; body: Span; count: number }[];
  /** The missing `else` of an `if` is a path without a span. */
  branches: { kind: string; span: Span; paths: { span?: Span; count: number }[] }[];
}

/** One source file's coverage as the reports count it. */
export interface CoveredFile {
  file: string;
  lines: { line: number; count: number }[];
  functions: { name: string; span: Span; count: number }[];
  branches: { span: Span; count: number }[];
}

/** A class, a `describe` block or a test, as its file declares it. */
export interface OutlineItem {
  /** Accepted on the command line, where it selects all that the item holds. */
  id: string;
  /** `rows` is a method that has rows, repetitions or dynamic tests. Their ids are its own and `[N]`. */
  kind: 'suite' | 'test' | 'rows';
  name: string;
  location: SourceLocation;
  tags: string[];
  /** For a suite. */
  children?: OutlineItem[];
}

export interface RunStarted {
  type: 'run-started';
  version: number;
  /** ISO 8601, in UTC. */
  startedAt: string;
  /** A file that runs under two projects is here twice. */
  files: string[];
  /** Where the run was made, from the top of its workspace or repository. Absent at the top. */
  folder?: string;
  /** `suite` is the same in all shards that divide the same tests in the same way. */
  shard?: Shard & { suite: string };
  /** In the result of a merge: a name for each run that went into it. */
  mergedFrom?: string[];
  /** Present when the order was shuffled. */
  seed?: number;
}

export interface FileStarted {
  type: 'file-started';
  file: string;
  project?: string;
}

/** With `--editor`: all that a file declares, selected or not, before its first test starts. */
export interface FileOutlined {
  type: 'file-outlined';
  file: string;
  project?: string;
  outline: OutlineItem[];
}

export interface TestStarted {
  type: 'test-started';
  test: TestInfo;
}

/** Every test gets exactly one. A test that never ran, such as a skipped one, gets no `test-started` before it. */
export interface TestFinished extends TestResult {
  type: 'test-finished';
}

export interface FileFinished {
  type: 'file-finished';
  file: string;
  project?: string;
  durationMs: number;
  /** What the file printed outside any test. */
  stdout: string;
  stderr: string;
}

/** Something about the run as a whole. An `error` is a reason for an exit code other than 0. */
export interface Notice {
  type: 'notice';
  level: 'info' | 'warning' | 'error';
  message: string;
  /** A run or a merge has only one notice on each. */
  topic?: string;
}

/** From the `istanbul` provider. */
export interface CoverageCounted {
  type: 'coverage-counted';
  files: FileCounts[];
  /** For each project that has a gate of its own: what its own tests ran of its own sources. */
  byProject?: Record<string, FileCounts[]>;
}

/** From the `v8` provider. */
export interface CoverageCollected {
  type: 'coverage-collected';
  files: FileCoverage[];
  byProject?: Record<string, FileCoverage[]>;
}

export interface CoverageReported {
  type: 'coverage-reported';
  /** The table of the `text` coverage reporters. Empty when none was asked for. */
  text: string;
  /** With `--editor`. */
  files?: CoveredFile[];
}

/** The lines that a branch has changed, as far as coverage counts them. */
export interface CoverageDiffChecked {
  type: 'coverage-diff-checked';
  base: string;
  total: number;
  /** Those that no test ran. */
  missed: SourceLocation[];
}

export interface UseCasesChecked {
  type: 'use-cases-checked';
  useCases: UseCaseResult[];
}

export interface RunFinished {
  type: 'run-finished';
  durationMs: number;
  totals: Totals;
  /** 130 after an interruption, when some files may have had no `file-finished`. */
  exitCode: number;
}

/** The events of different files interleave; those of one file are in order. Ignore a type that you do not know. */
export type RunEvent =
  | RunStarted
  | FileStarted
  | FileOutlined
  | TestStarted
  | TestFinished
  | FileFinished
  | Notice
  | CoverageCounted
  | CoverageCollected
  | CoverageReported
  | CoverageDiffChecked
  | UseCasesChecked
  | RunFinished;
