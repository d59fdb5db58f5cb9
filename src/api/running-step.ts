/** What a test or a hook can change about its own run, as Mocha's `this` does. */
export interface RunningStep {
  /** In milliseconds, and 0 means no limit. Setting it starts the clock again. */
  timeout: number;
  /** Takes the place of the test's planned number of extra attempts. */
  retries?: number;
  /** An unfinished assertion is then a warning, and fails nothing. */
  warnsOfSlips?: boolean;
  /** It is meant to fail, so its values must not become snapshots. */
  expectsFailure?: boolean;
  /** So is a rejection that nothing handles. */
  warnsOfRejections?: boolean;
  /** A rejection then counts only if it is still unhandled when the file ends, since a test may be going to await it. */
  defersRejections?: boolean;
  /** An error that nothing catches then fails the test for good: no retry and no expected failure excuses it. */
  strayErrorsAreFinal?: boolean;
  /** The failures that have let it go on. They count when it ends. */
  postponed?: Error[];
  /** The test is then run anew although this attempt passes. */
  runsAgain?: boolean;
  /** Lets it pass although it has failed so far, unless a failure is final. */
  forgetFailures(): void;
  /** Runs work on its behalf, in an async context that another step has made. */
  own<Result>(work: () => Result): Result;
}

let findStep = (): RunningStep | undefined => undefined;

/** The engine says here how to find the step on whose behalf code is running. */
export function provideRunningStep(find: typeof findStep): void {
  findStep = find;
}

export function runningStep(): RunningStep | undefined {
  return findStep();
}
