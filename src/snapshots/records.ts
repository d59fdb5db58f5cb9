// Workers compare snapshots and report each use. Only the main process writes, since it alone knows whether a run was
// complete, and since two test files can share the source that holds an inline snapshot.
import type { TestInfo } from '../events/events';

/** Which snapshots a run may write. */
export type SnapshotMode = 'none' | 'new' | 'all';

export interface SnapshotSettings {
  readonly mode: SnapshotMode;
  /** The paths of modules that export a plugin of pretty-format. */
  readonly serializers: readonly string[];
  readonly format: Readonly<Record<string, unknown>>;
}

/** How a runner joins the parts of a key, and what its files start with. */
export interface SnapshotNaming {
  readonly header: string;
  readonly beforeTitle: string;
  readonly beforeHint: string;
  /** On CI, a snapshot that no test uses fails the run. */
  readonly refusesObsolete?: boolean;
}

export const JEST_NAMING: SnapshotNaming = {
  header: '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing',
  beforeTitle: ' ',
  beforeHint: ': ',
};

/** Jest 30 changed the header, and how some values are printed. */
export const JEST_29_NAMING: SnapshotNaming = { ...JEST_NAMING, header: '// Jest Snapshot v1, https://goo.gl/fbAQLP' };

export const VITEST_3_NAMING: SnapshotNaming = {
  header: '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html',
  beforeTitle: ' > ',
  beforeHint: ' > ',
};

export const VITEST_NAMING: SnapshotNaming = { ...VITEST_3_NAMING, refusesObsolete: true };

/** The call of an inline matcher. */
export interface CallSite {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly matcher: string;
  readonly hasProperties: boolean;
  readonly hasSnapshot: boolean;
  /** Where a transform hook has changed the file: the text that the line and the column refer to. */
  readonly textThatRan?: string;
}

export interface SnapshotChange {
  readonly kind: 'written' | 'updated';
  readonly text: string;
}

export interface EntryUse {
  readonly type: 'snapshot';
  /** A key of the snapshot file, the place of an inline snapshot, or a file that is one snapshot. */
  readonly at: string | CallSite | { readonly wholeFile: string };
  readonly change?: SnapshotChange;
}

export type SnapshotUse =
  | EntryUse
  /** Code did not run through that may hold snapshots under this name, or with `null` under any name. */
  | { readonly type: 'snapshot'; readonly unreached: string | null }
  /** The test file's snapshots are not named as Jest's are. */
  | { readonly type: 'snapshot'; readonly naming: SnapshotNaming }
  /** A test that has ended begins, or ceases, to wait for the numbers of its snapshots. */
  | { readonly type: 'snapshot'; readonly isWaiting: boolean };

/** What the keys of a test's snapshots start with. */
export function snapshotNameOf(
  { suites, group, name }: Pick<TestInfo, 'suites' | 'group' | 'name'>,
  naming: SnapshotNaming,
): string {
  return [...suites, ...(group === undefined ? [] : [group]), name].join(naming.beforeTitle);
}

export function escapeLineBreaks(name: string): string {
  return name.replaceAll('\r', '\\r').replaceAll('\n', '\\n');
}
