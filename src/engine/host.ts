import type { RunSettings } from '../api/extension';
import type { ResourceAddress } from '../api/marks/resource';
import type { Claims } from '../system/lock-table';
import type { ErrorInfo, OutlineItem, SourceLocation, TestInfo, TestResult } from '../events/events';

export interface EngineSettings extends RunSettings {
  /** 0 means no limit. */
  readonly timeout: number;
  /** Ignore every `@Timeout`, as under a debugger. */
  readonly timeoutsOff: boolean;
  readonly retry: number;
  /** How often each test runs. */
  readonly repeat: number;
  readonly maxConcurrency: number;
  readonly bail: boolean;
  readonly shuffle: boolean;
  readonly seed: number;
  readonly forbidOnly: boolean;
  readonly unhandledRejections: 'fail' | 'warn';
  /** Plan the tests but run none. */
  readonly listOnly: boolean;
  /** Also report what only an editor needs. */
  readonly editor?: boolean;
  readonly tags: readonly string[];
  readonly excludeTags: readonly string[];
  /** A test runs if its name matches any of them. */
  readonly grep: readonly string[];
}

/** The part of one file to run. With neither `lines` nor `ids`, all of it. */
export interface FileSelection {
  /** Relative to the root, with forward slashes. */
  readonly file: string;
  readonly lines?: readonly number[];
  readonly ids?: readonly string[];
  /** Run the whole file if one of `ids` is no longer in it. */
  readonly idsMayBeStale?: boolean;
  /** The names that the rows among `ids` had, by which they are found if they have moved. */
  readonly rowNames?: readonly (readonly [id: string, name: string])[];
  /** It was not chosen for its name, so it need not have a test. */
  readonly mayBeHelper?: boolean;
  /** Tests and problems that already have their result, from a worker that was lost. */
  readonly finished?: readonly string[];
  /** The tests that such a worker had begun to repeat. */
  readonly repeatsLeft?: readonly (readonly [id: string, count: number])[];
}

/** A method whose rows or dynamic tests are not known yet stands in the plan as a `placeholder`. */
export type PlannedTest = TestInfo & { placeholder?: true };

/** What a loss of the process during a step takes with it. */
export type StepScope = 'test' | 'class-setup' | 'class-teardown' | 'file';

export interface Step {
  /** The id of the test, class or file. */
  id: string;
  scope: StepScope;
  /** Absent for the test's own method. */
  during?: string;
  location: SourceLocation;
  timeout: number;
  /** Only a wait can then run out of time. Code that ends without waiting passes, however late. */
  mayOverrun?: boolean;
}

/** A test, or a class's set-up or tear-down, or the loading of a file. */
export type StepOwner = Readonly<Pick<Step, 'id' | 'scope'>>;

export type Outcome = Pick<TestResult, 'status' | 'durationMs'> &
  Partial<Pick<TestResult, 'errors' | 'failedAttempts' | 'skipReason' | 'sharedFailure' | 'repeats'>>;

export type EngineMessage =
  | { type: 'discovered'; tags: string[]; tests: PlannedTest[]; hasRandomOrder: boolean; unmatched: string[] }
  | { type: 'outlined'; outline: OutlineItem[] }
  | { type: 'planned'; placeholder: string; rows: [index: number, name: string][] }
  | { type: 'placeholder-closed'; id: string }
  | { type: 'started'; id: string }
  /** Before each repetition, which `left` includes. The last one's outcome comes with `finished`. */
  | { type: 'repeating'; id: string; left: number; previous?: Outcome }
  | ({ type: 'step' } & Step)
  | ({ type: 'finished'; id: string } & Outcome)
  | { type: 'problem'; test: TestInfo; errors: ErrorInfo[] }
  | { type: 'warning'; message: string; topic?: string };

export interface ForeignFailure {
  readonly name: string;
  readonly error: unknown;
}

/** The tests that a file has declared to another runner, which runs them itself. */
export interface ForeignTests {
  readonly runner: string;
  /** One of them did not end, so none after it will. */
  isGivenUp?: boolean;
  /** Yields as each test ends, until all that are declared have. */
  settle(): AsyncIterator<void>;
  takeFailures(): ForeignFailure[];
}

/** What the engine needs from whoever runs it. */
export interface EngineHost {
  readonly settings: EngineSettings;
  /** Stack frames in this folder are the runner's own. */
  readonly runnerFolder: string;
  /** A `step` must have left the process by the time this returns. */
  send(message: EngineMessage): void;
  /** The time spent so far on compiling and on loading packages, which counts against no timeout. */
  pausedMs(): number;
  /** Gives a copy of the resource's value, once it is up. */
  useResource(address: ResourceAddress): Promise<unknown>;
  /** Takes locks among all workers, or with `'everything'` stops all the others. Gives the function that undoes it. */
  lock(claims: Claims | 'everything'): Promise<() => void>;
  /** Marks a wait between two steps, which counts against no timeout. */
  whileWaiting<Value>(promise: Promise<Value>): Promise<Value>;
  /** Until the returned function is called, several steps may be under way at once. */
  beginOverlap(): () => void;
  /** Runs `work` so that `currentOwner` gives `owner` in it, and in every callback and promise that it starts. */
  runOwned<Result>(owner: StepOwner, work: () => Result): Result;
  currentOwner(): object | undefined;
  /** Whether the file's code may have left the event loop anything to do since this was last asked. */
  takeAsyncWork(): boolean;
  importModule(specifier: string, from: string): Promise<unknown>;
  replaceModule(specifier: string, from: string, replacement: object): { real: unknown; undo: () => void };
  dependsOn(path: string): void;
}
