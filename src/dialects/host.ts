import type { Namespace } from '../loader/link/namespace';
import type { FileSnapshots } from '../snapshots/matching/file-snapshots';
import type { CallSite, SnapshotNaming } from '../snapshots/records';
import type { DialectSettings } from './settings';

export interface SnapshotAccess {
  open(): FileSnapshots;
  /** The place in the project to which an error's stack leads. */
  callerOf(origin: Error): Pick<CallSite, 'path' | 'line' | 'column' | 'textThatRan'> | undefined;
  addSerializer(plugin: unknown): void;
  nameAs(naming: SnapshotNaming): void;
}

/** What the dialects need of the worker, for one test file. */
export interface DialectHost {
  readonly namespace: Namespace;
  /** The test file. */
  readonly path: string;
  readonly root: string;
  readonly settings: DialectSettings & { readonly seed: number; readonly timeout: number };
  /** The project's `package.json`. */
  readonly manifest: Readonly<Record<string, unknown>>;
  /** The `__mocks__` folders that can hold a package's mock. */
  readonly mockFolders: readonly string[];
  /** Whether its text and the configuration say so before it loads. */
  readonly isForVitest: boolean;
  readonly hasPage: boolean;
  readonly snapshots: SnapshotAccess;
  /** What the configuration and the global set-up give to `inject`. */
  provided(): Readonly<Record<string, unknown>>;
  warn(message: string): void;
  dependsOn(path: string): void;
  /** Runs work that serves later files too, so that what it does to the process stays. */
  forGood<Result>(work: () => Result): Result;
}
