import type { TestInfo } from '../../events/events';
import type { EntryUse } from '../records';
import type { Changes, Mismatch } from './changes';
import { likelyStarts, startsUpTo, type Namesake, type Start } from './namesakes';
import type { StoredSnapshots } from './stored-snapshots';
import type { Attempt, TestRoster, Turn } from './turns';

/** A call whose number may have to wait for other tests of the same title. */
export interface StoredCall {
  readonly turn: Turn;
  /** The text to store, and any other that would match too. */
  readonly texts: readonly string[];
  /** Makes the error for a verdict that comes after the call has returned. */
  readonly blame: (mismatch: Mismatch) => Error;
}

export type Failure = { info: TestInfo; error: Error };

/** Compares each call with its entry of the snapshot file, as soon as its number is known. */
export class StoredMatcher {
  /** For each attempt, and in it for each name. */
  private readonly waiting = new Map<Attempt, Map<string, StoredCall[]>>();
  /** Each might overwrite the snapshot of a later test of the same title. */
  private readonly heldUpdates: { call: StoredCall; mismatch: Mismatch; use: EntryUse }[] = [];
  private isOver = false;
  private areUpdatesSettled = false;

  constructor(
    private readonly stored: StoredSnapshots,
    private readonly roster: TestRoster,
    private readonly changes: Changes,
  ) {}

  take(call: StoredCall): Mismatch | undefined {
    const { turn, texts } = call;
    const { test, name, take } = turn;
    if (turn.isAdrift) return this.matchAnyEntry(texts);
    const mayWait = take !== undefined && !take.attempt.isOver && !take.attempt.expectsFailure;
    const start = test.group.startOf(test, name, false) ?? { taken: 0, reach: 'by accident' };
    if (start.reach === 'to its end' || !mayWait) return this.judge([call], this.withOwnReach(turn, start), false)[0];

    const names = this.waiting.get(take.attempt) ?? this.waiting.set(take.attempt, new Map()).get(take.attempt)!;
    if (!names.get(name)?.push(call)) names.set(name, [call]);
    return undefined;
  }

  forget(attempt: Attempt): void {
    this.waiting.delete(attempt);
  }

  /** Should the worker be lost before the file ends, the snapshots that wait would look unused. */
  endTest(lastAttempt: Attempt): void {
    if (this.waiting.has(lastAttempt)) this.changes.send({ type: 'snapshot', isWaiting: true });
  }

  endFile(): Failure[] {
    this.isOver = true;
    const failures = [...this.waiting.keys()].flatMap((attempt) => {
      const errors = this.settle(attempt);
      this.changes.send({ type: 'snapshot', isWaiting: false });
      return errors.map((error) => ({ info: attempt.info, error }));
    });
    this.areUpdatesSettled = true;
    const haveAllRun = new Map<Namesake['group'], boolean>();
    for (const { call, mismatch, use } of this.heldUpdates.filter((held) => !held.call.turn.take!.isVoid)) {
      const { test, name, take } = call.turn;
      const { group, counts } = test;
      if (!haveAllRun.has(group)) haveAllRun.set(group, group.haveAllRun);
      const hasEqualShare = counts!.get(name)! * group.members.length === this.stored.lastNumberOf(name);
      if (haveAllRun.get(group) || hasEqualShare) this.changes.send(use);
      else failures.push({ info: take!.attempt.info, error: call.blame({ ...mismatch, obstacle: 'shared title' }) });
    }
    return failures;
  }

  settle(attempt: Attempt): Error[] {
    const errors: Error[] = [];
    for (const [name, calls] of this.waiting.get(attempt) ?? []) {
      const { test } = calls[0]!.turn;
      const start = test.group.startOf(test, name, this.isOver);
      if (!start) return [];
      for (const [index, mismatch] of this.judge(calls, start, true).entries())
        if (mismatch) errors.push(calls[index]!.blame(mismatch));
    }
    this.waiting.delete(attempt);
    return errors;
  }

  /** A snapshot outside any test also rests on how far the test before it got. */
  private withOwnReach({ take, test }: Turn, start: Start): Start {
    const reach = take ? undefined : this.roster.reachOf(test.id);
    return !reach || reach === 'to its end' || start.reach === 'by accident' ? start : { ...start, reach };
  }

  /** `areAll` if these are all of their test's calls of one name. */
  private judge(calls: readonly StoredCall[], start: Start, areAll: boolean): (Mismatch | undefined)[] {
    const matchFrom = (taken: number): (Mismatch | undefined)[] => calls.map((call) => this.match(call, taken));
    if (start.reach === 'to its end') return matchFrom(start.taken);

    const { test, name, ordinal, take } = calls.at(-1)!.turn;
    const last = this.stored.lastNumberOf(name);
    const holds = ({ turn, texts }: StoredCall, taken: number): boolean =>
      texts.includes(this.stored.find(name, taken + turn.ordinal).text!);
    const starts = areAll ? likelyStarts(test, start, last, ordinal) : startsUpTo(start, last - ordinal);
    let guess: number | undefined;
    for (const taken of starts) {
      if (calls.every((call) => holds(call, taken))) return matchFrom(taken);
      guess ??= taken;
    }
    // As in Jest, a skipped test takes no numbers. That is safe where it only adds to what is stored.
    const isNew = (call: StoredCall): boolean => start.taken + call.turn.ordinal > last;
    if (start.reach === 'partly' && calls.some(isNew) && calls.every((call) => isNew(call) || holds(call, start.taken)))
      return matchFrom(start.taken);

    const obstacle = take ? 'shared title' : 'outside a test';
    return calls.map((call): Mismatch | undefined => {
      const actual = call.texts[0]!;
      if (guess === undefined) return { actual, obstacle };
      const { key, text: expected } = this.stored.find(name, guess + call.turn.ordinal);
      return holds(call, guess) ? undefined : { key, expected, actual, obstacle };
    });
  }

  private match(call: StoredCall, taken: number): Mismatch | undefined {
    const { test, name, ordinal, take } = call.turn;
    const { key, text: expected } = this.stored.find(name, taken + ordinal);
    const mismatch = call.texts.includes(expected!) ? undefined : { key, expected, actual: call.texts[0]! };
    const change = mismatch && this.changes.changeFor(call.turn, mismatch);
    const use = { type: 'snapshot', at: key, change } as const;
    const hasFollower = test.position < test.group.members.length - 1;
    const isHeld = change?.kind === 'updated' && take !== undefined && hasFollower && !this.areUpdatesSettled;
    if (isHeld) this.heldUpdates.push({ call, mismatch: mismatch!, use });
    this.changes.record(take, isHeld ? { ...use, change: undefined } : use);
    return change ? undefined : mismatch;
  }

  private matchAnyEntry(texts: readonly string[]): Mismatch | undefined {
    const keys = this.stored.keysHolding(texts);
    for (const at of keys) this.changes.send({ type: 'snapshot', at });
    return keys.length > 0 ? undefined : { actual: texts[0]!, obstacle: 'outside a test' };
  }
}
