import type { Body } from '../../declare/declarations';
import type { Fixtures } from './fixtures';

/** A test's or a hook's function. */
export interface Callback {
  readonly body: Body;
  /** Which of its parameters takes the context, if any does. */
  readonly contextAt?: number;
  /** For a hook: its limit, and the fixtures of the `test` that it was read from. */
  readonly timeout?: number;
  readonly fixtures?: Fixtures;
}
