// Says whose snapshot a call of a matcher is, and which of that test's calls.
import type { TestInfo } from '../../events/events';
import { snapshotNameOf, type EntryUse, type SnapshotNaming } from '../records';
import { Namesakes, type Namesake, type Reach } from './namesakes';

/** One attempt at a test. */
export interface Attempt {
  readonly info: TestInfo;
  readonly isOver: boolean;
  readonly expectsFailure?: boolean;
  readonly repetition?: number;
}

/** The engine's list of the file's tests. */
export interface TestRoster {
  readonly latestId?: string;
  readonly isInOrder: boolean;
  reachOf(id: string): Reach | undefined;
  takeNew(): Iterable<{ info: TestInfo; followsUnknown?: boolean }>;
}

/** What an attempt has done. It counts only if no other attempt follows. */
export interface Take {
  readonly attempt: Attempt;
  readonly uses: EntryUse[];
  /** The places of the inline snapshots that it has seen. */
  readonly places: Set<string>;
  isFinal?: boolean;
  isVoid?: boolean;
}

export interface Turn {
  readonly test: Namesake;
  /** The title and the hint. */
  readonly name: string;
  /** Among the test's calls of that name, from 1. */
  readonly ordinal: number;
  /** Absent outside any test. */
  readonly take?: Take;
  /** Outside any test, in a run that cannot tell which test would have come before. */
  readonly isAdrift: boolean;
}

export class Turns {
  private readonly groups = new Map<string, Namesakes>();
  private readonly tests = new Map<string, Namesake>();
  private readonly takes = new Map<string, Take>();
  private readonly beforeAnyTest: Namesake;
  /** The title `a: b` makes the same name as the title `a` with the hint `b`. The later one counts on. */
  private readonly holders = new Map<string, { group: Namesakes; skipped: number; highest: number }>();

  constructor(
    private readonly roster: TestRoster,
    private readonly naming: () => SnapshotNaming,
    private readonly onVoid: (take: Take) => void,
  ) {
    this.beforeAnyTest = new Namesakes('', () => undefined).add('');
  }

  /** As in Jest, a snapshot outside any test counts on from the test before it. */
  next(attempt: Attempt | undefined, hint: string | undefined): Turn {
    const take = attempt && this.takeOf(attempt);
    const latest = this.testOf(this.roster.latestId);
    const own = attempt && this.testOf(attempt.info.id);
    // After a test's end, the next of its title may have taken up its numbers.
    const counted = !own || (attempt.isOver && latest?.group === own.group) ? latest : own;
    const test = counted ?? this.beforeAnyTest;
    const name = test.group.title + (hint ? this.naming().beforeHint + hint : '');
    const count = (test.counts?.get(name) ?? 0) + 1;
    if (!take?.isVoid) (test.counts ??= new Map()).set(name, count);
    const isAdrift = !attempt && !this.roster.isInOrder;
    return { test, name, ordinal: count + this.takenByOtherTitles(test, name, count), take, isAdrift };
  }

  /** Also for an attempt that took no snapshot, since it voids those of the one before. */
  endAttempt(attempt: Attempt): void {
    if (this.takes.has(attempt.info.id)) this.takeOf(attempt, false);
  }

  endTest(id: string): Take | undefined {
    const take = this.takes.get(id);
    if (take) take.isFinal = true;
    return take;
  }

  private takeOf(attempt: Attempt, isLate = attempt.isOver): Take {
    const { id } = attempt.info;
    const earlier = this.takes.get(id);
    if (earlier?.attempt === attempt) return earlier;
    const take: Take = { attempt, uses: [], places: new Set() };
    if (isLate && earlier) return { ...take, isVoid: true };
    if (earlier) {
      earlier.isVoid = true;
      this.onVoid(earlier);
      this.testOf(id)!.counts = undefined;
    }
    take.isFinal = isLate && this.roster.reachOf(id) !== undefined;
    this.takes.set(id, take);
    return take;
  }

  private testOf(id: string | undefined): Namesake | undefined {
    for (const { info, followsUnknown } of this.roster.takeNew()) this.add(info, followsUnknown);
    return id === undefined ? undefined : this.tests.get(id);
  }

  private add(info: TestInfo, followsUnknown?: boolean): void {
    const title = snapshotNameOf(info, this.naming());
    if (!this.groups.has(title)) this.groups.set(title, new Namesakes(title, (id) => this.roster.reachOf(id)));
    this.tests.set(info.id, this.groups.get(title)!.add(info.id, followsUnknown));
  }

  private takenByOtherTitles({ group }: Namesake, name: string, count: number): number {
    let holder = this.holders.get(name);
    if (holder?.group !== group)
      this.holders.set(name, (holder = { group, skipped: holder?.highest ?? 0, highest: 0 }));
    holder.highest = holder.skipped + count;
    return holder.skipped;
  }
}
