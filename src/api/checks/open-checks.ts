// An assertion that is begun and never finished asserts nothing. Each is noted here until it is finished, and the
// engine fails the test that leaves one behind.

export interface OpenCheck {
  /** Its `stack` starts at the call that began the check. */
  readonly origin: { stack?: string };
  /** What is wrong and what to write, should it stay unfinished. */
  complaint: string;
  /** A matcher that was read, and has not been called. */
  matcher?: string;
  /** An asynchronous assertion, whose later failure adds nothing to the complaint. */
  promise?: Promise<unknown>;
  /** Begun by a test method, and not by a hook, a constructor or the top level of a file. */
  isInTest?: boolean;
  /** The step that began it, where that was no test method. */
  during?: string;
}

/** Enough to get past a helper or two in a package. Each frame costs time in every assertion. */
const FRAMES = 4;

const { captureStackTrace } = Error;

let note = (_check: OpenCheck): Set<OpenCheck> | undefined => undefined;

/** The engine says here how to add a check to those of whatever is running. */
export function provideOpenChecks(add: typeof note): void {
  note = add;
}

/** Returns the function that finishes the check. */
export function openCheck(check: OpenCheck): () => void {
  const checks = note(check);
  return () => void checks?.delete(check);
}

/** The place from which `callee` was called. */
export function originOf(callee: (...args: never[]) => unknown): OpenCheck['origin'] {
  const origin = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAMES;
  captureStackTrace(origin, callee);
  Error.stackTraceLimit = limit;
  return origin;
}
