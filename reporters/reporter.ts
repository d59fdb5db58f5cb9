import type { RunEvent } from '../src/events/events';

export interface ReporterContext {
  /** Writes to the reporter's file, or else to standard output. A file appears only once it is whole. */
  write(text: string): void;
  /** The folder that the events' paths are relative to. */
  readonly root: string;
  /** Whether `write` may be given colour codes. */
  readonly color: boolean;
  /** Present when `write` goes to a terminal that a person is watching. Read `columns` anew: it follows resizes. */
  readonly terminal?: { readonly columns: number };
  /** The words that, followed by a test's id, run that test again. */
  readonly rerunCommand: readonly string[];
}

/**
 * Consumes the events of one run.
 *
 * @example
 * export default (context: ReporterContext): Reporter => ({
 *   onEvent(event) {
 *     if (event.type === 'test-finished') context.write(`${event.status} ${event.test.id}\n`);
 *   },
 * });
 */
export interface Reporter {
  /** A returned promise is awaited before this reporter gets its next event. */
  onEvent(event: RunEvent): void | Promise<void>;
  /** Set this to turn the console reporter off while this one writes to standard output. */
  readonly takesStandardOutput?: boolean;
}

export type ReporterFactory = (context: ReporterContext) => Reporter;
