import type { HookKind } from '../engine/plan/tree';
import type { SnapshotNaming } from '../snapshots/records';
import type { Site } from './call-site';
import type { Call, Entry, Hook, Spec, Suite } from './declare/declarations';

export interface Fault {
  readonly site?: Site;
  readonly message: string;
}

/** Answers the questions on which runners differ. One of these serves one test file. */
export interface Dialect {
  /** What the file's global names stand for. */
  readonly globals: Readonly<Record<string, unknown>>;
  /** Whether a declaration that can never run fails the file. Otherwise it is a warning. */
  readonly refusesLostDeclarations: boolean;
  /** Whether a rejection that nothing handles fails a test. Otherwise it is a warning. */
  readonly failsRejections: boolean;
  /** Whether code that outlasts its timeout passes, as long as it does not wait. */
  readonly allowsOverrun?: boolean;
  /** Whether a function that is a set-up file's `module.exports` is called and awaited. */
  readonly callsSetupExport?: boolean;
  /** Whether the runner loads all files into one process, so that a file may count on what another has done. */
  readonly sharesGlobals?: boolean;
  /** Why a test that has no function is skipped. Without a reason it runs, and fails. */
  readonly skipsBodiless?: 'pending' | 'todo';
  readonly snapshotNaming: SnapshotNaming;
  /** Sets the variables by which code recognises the runner. */
  imitateEnvironment(): void;
  /** The order in which a suite's tests and inner suites run. */
  orderEntries(entries: readonly Entry[]): readonly Entry[];
  /** The order in which a suite's hooks of one kind run. */
  orderHooks(role: HookKind, hooks: readonly Hook[]): readonly Hook[];
  /** The suites and tests that `.only` picks. */
  findFocused(root: Suite): ReadonlySet<Suite | Spec>;
  /** What fails the file although its tests can run. */
  findFaults?(root: Suite): Fault[];
  /** Nothing where the configured one holds. */
  timeoutOf(declared: Suite | Spec | Hook): number | undefined;
  /** Decides what the function gets, and what its result means. Gives what must be waited for. */
  call(call: Call): unknown;
  /** Does what the options ask for before each test. */
  prepareTest(): void;
}
