import type { SandboxPolicy } from '../../extensions/sandbox/policy';

/** What a guard asks, and whom it tells. */
export interface Warden {
  /** What relative paths in a policy start from. */
  readonly root: string;
  /** The policy of the code that is running, if it has one. */
  policy(): SandboxPolicy | undefined;
  /** Notes the line of a call that reaches its target only later, when the stack no longer shows it. */
  expect(target: string): void;
  /** Fails the test with the error, and returns that for the caller. */
  fail(error: Error): Error;
  /** The same for a breach. `entry` is what the policy would have to list. */
  refuse(kind: keyof SandboxPolicy, target: string, entry: string): Error;
}
