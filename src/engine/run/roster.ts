import type { TestInfo, TestStatus } from '../../events/events';
import { rowIdOf, rowInfoOf } from '../../events/rows';
import type { Case, SuiteNode, TestNode } from '../plan/tree';
import type { Activity } from './activity';

/**
 * How much of a test ran. `partly` is the test's own doing, as with a skip or `it.failing`. `by accident` means that it
 * threw or was left out of this run, so another run would get further.
 */
export type Reach = 'to its end' | 'partly' | 'by accident';

export type Title = Pick<TestInfo, 'suites' | 'group' | 'name'>;

export interface RosterWatcher {
  /** Gives further failures of the attempt. */
  endAttempt(attempt: Activity): Error[];
  endTest(id: string): void;
  /** Gives the failures that could not be told while their tests ran. */
  endFile(): { info: TestInfo; error: Error }[];
}

const titleKeyOf = ({ info }: TestNode): string => [...info.suites, info.name].join(' ');

function byDeclaration(a: TestNode, b: TestNode): number {
  const indexOf = ({ position, parent, member }: TestNode): number => position ?? parent.members!.indexOf(member!);
  const isInOneList = a.parent === b.parent || (a.position !== undefined && b.position !== undefined);
  return (isInOneList ? 0 : a.location.line - b.location.line) || indexOf(a) - indexOf(b);
}

/** All tests of a file, selected or not, and how far each has got. Snapshots are numbered by it. */
export class Roster {
  watcher?: RosterWatcher;
  /**
   * Told of code that did not run through, where no test's result shows it: by the title under which it stands, or by
   * none if that cannot be told.
   */
  onUnreached?: (title: Title | undefined) => void;
  /** The test whose turn came last, even if only to be skipped. */
  latestId?: string;
  private latestStarted?: TestInfo;
  private declared: readonly TestNode[] = [];
  private isShuffled = false;
  private isPartial = false;
  private readonly rowNames = new Map<TestNode, string[]>();
  private readonly unlisted = new Set<TestNode>();
  private readonly listedRows = new Map<TestNode, number>();
  private methodsByTitle?: Map<string, TestNode[]>;
  /** For each test that is yet to end, whether it has started. Rows come in order, so they join as they start. */
  private readonly unfinished = new Map<string, boolean>();
  /** Those that ran to their end have no entry, so that a million rows cost nothing. */
  private readonly shortfalls = new Map<string, Reach>();

  /** Whether `latestId` is what it would be in a run of the whole file in its written order. */
  get isInOrder(): boolean {
    return !this.isShuffled && !this.isPartial;
  }

  /** `declared` are in the order in which they would run. */
  declare(declared: readonly TestNode[], selected: readonly TestNode[], shuffle: boolean): void {
    this.declared = declared;
    this.isShuffled = shuffle || declared.some(({ parent }) => parent.hasRandomOrder);
    for (const { info, tentative } of selected) {
      this.unfinished.set(info.id, false);
      if (tentative) this.isPartial = true;
    }
    for (const { info } of declared) if (!this.unfinished.has(info.id)) this.leaveOut(info.id);
  }

  declareRows(test: TestNode, rows: readonly Pick<Case, 'index' | 'name'>[], selected: typeof rows): void {
    const names = this.rowNames.get(test) ?? this.rowNames.set(test, []).get(test)!;
    for (const { index, name } of rows) names[index - 1] = name;
    this.unlisted.add(test);
    if (selected.length === rows.length) return;
    const chosen = new Set(selected);
    for (const row of rows) if (!chosen.has(row)) this.leaveOut(rowIdOf(test.info.id, row.index));
  }

  leaveOut(id: string): void {
    this.isPartial = true;
    this.unfinished.delete(id);
    this.shortfalls.set(id, 'by accident');
  }

  start(info: TestInfo): void {
    this.latestId = info.id;
    this.latestStarted = info;
    this.unfinished.set(info.id, true);
  }

  endAttempt(attempt: Activity): void {
    const { id, hasThrown, expectsFailure } = attempt;
    if (hasThrown || expectsFailure) this.shortfalls.set(id, 'by accident');
    else this.shortfalls.delete(id);
    for (const error of this.watcher?.endAttempt(attempt) ?? []) attempt.failAfterwards(error);
    if (attempt.isClean && this.shortfalls.has(id)) this.onUnreached?.(attempt.info);
  }

  finish(id: string, status: TestStatus): void {
    const hasStarted = this.unfinished.get(id);
    this.unfinished.delete(id);
    if (!hasStarted) this.latestId = id;
    // One that was left out stays so, although it is shown as skipped.
    if (hasStarted ? this.shortfalls.has(id) : !this.shortfalls.has(id))
      this.shortfalls.set(id, status === 'failed' ? 'by accident' : 'partly');
    this.watcher?.endTest(id);
  }

  /** A method whose rows are all known has no result of its own. */
  closePlaceholder(id: string): void {
    this.unfinished.delete(id);
    this.watcher?.endTest(id);
  }

  /** A hook around a class's tests stands under the title of the test before it. */
  missHook(): void {
    const { latestId, latestStarted } = this;
    if (this.isShuffled) this.onUnreached?.(undefined);
    // A test that never started has a result that says so.
    else if (latestId === latestStarted?.id) this.onUnreached?.(latestStarted ?? { suites: [], name: '' });
  }

  /** The next hook counts on under the same title, from where this one would have ended. */
  missEndOfHook(): void {
    this.missHook();
    if (this.latestId && !this.shortfalls.has(this.latestId)) this.shortfalls.set(this.latestId, 'partly');
  }

  /** Without its rows, the titles of a class's tests are not known. */
  missRowsOf({ suites }: SuiteNode): void {
    this.onUnreached?.({ suites: suites.slice(0, -1), name: suites.at(-1)! });
  }

  /** Nothing for a test that is yet to end. */
  reachOf(id: string): Reach | undefined {
    return this.unfinished.has(id) ? undefined : (this.shortfalls.get(id) ?? 'to its end');
  }

  /**
   * The tests that have become known since this was last asked. Those of one title come in their written order, but
   * a row may `followUnknown` ones: those of a method of the same title whose rows have not been read.
   */
  *takeNew(): Generator<{ info: TestInfo; followsUnknown?: boolean }> {
    if (!this.methodsByTitle && this.declared.length > 0) {
      this.methodsByTitle = new Map();
      for (const test of this.isShuffled ? this.declared.toSorted(byDeclaration) : this.declared) {
        yield { info: test.info };
        if (test.kind !== 'Test' && !this.methodsByTitle.get(titleKeyOf(test))?.push(test))
          this.methodsByTitle.set(titleKeyOf(test), [test]);
      }
    }
    for (const test of this.unlisted) {
      const namesakes = this.methodsByTitle!.get(titleKeyOf(test))!;
      const followsUnknown = namesakes.slice(0, namesakes.indexOf(test)).some((other) => !this.listedRows.has(other));
      const names = this.rowNames.get(test)!;
      for (let index = this.listedRows.get(test) ?? 0; index < names.length; index++)
        yield { info: rowInfoOf(test.info, index + 1, names[index]!), followsUnknown };
      this.listedRows.set(test, names.length);
    }
    this.unlisted.clear();
  }
}
