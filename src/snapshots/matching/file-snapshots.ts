import type { Plugin } from 'pretty-format';
import type { TestInfo } from '../../events/events';
import { projectPath } from '../../system/paths';
import type { CallSite, SnapshotChange, SnapshotMode, SnapshotUse, SnapshotSettings, EntryUse } from '../records';
import { readSnapshotFile, snapshotPathOf } from '../snapshot-file';
import { likelyStarts, startsUpTo, type Namesake, type Start } from './namesakes';
import { isInOldFormat, OLD_FORMAT, serialize } from './serialize';
import { StoredSnapshots } from './stored-snapshots';
import { Turns, type Attempt, type Take, type TestRoster, type Turn } from './turns';

export interface SnapshotHost {
  readonly root: string;
  /** Of the test file. */
  readonly path: string;
  readonly settings: SnapshotSettings;
  /** Those of the configuration, once they are loaded. */
  serializers(): readonly Plugin[];
  currentTest(): Attempt | undefined;
  /** The id of the test whose turn came last. */
  latestTest(): string | undefined;
  send(note: SnapshotUse): void;
  dependsOn(path: string): void;
}

export interface Mismatch {
  /** Absent for an inline snapshot, and where the number cannot be told. */
  readonly key?: string;
  /** Absent where there is no snapshot, and none may be written. */
  readonly expected?: string;
  readonly actual: string;
  /** Why -u would not help. `repeated`: an earlier call at the same place had the expected value. */
  readonly obstacle?: 'repeated' | 'shared title' | 'outside a test';
}

/** A call whose number may have to wait for other tests of the same title. */
interface StoredCall {
  readonly turn: Turn;
  /** The text to store, and any other that would match too. */
  readonly texts: readonly string[];
  /** Makes the error for a verdict that comes after the call has returned. */
  readonly blame: (mismatch: Mismatch) => Error;
}

type Failure = { info: TestInfo; error: Error };

/** The snapshots of the test file that is running. */
export class FileSnapshots {
  private readonly added: Plugin[] = [];
  private readonly turns: Turns;
  private readonly inlineTexts = new Map<string, { text: string; holders: number }>();
  /** For each attempt, and in it for each name. */
  private readonly waiting = new Map<Attempt, Map<string, StoredCall[]>>();
  /** Each might overwrite the snapshot of a later test of the same title. */
  private readonly heldUpdates: { call: StoredCall; mismatch: Mismatch; use: EntryUse }[] = [];
  private isOver = false;
  private areUpdatesSettled = false;
  private file?: StoredSnapshots;

  constructor(
    private readonly host: SnapshotHost,
    private readonly roster: TestRoster,
  ) {
    this.turns = new Turns(roster, (take) => this.forget(take));
  }

  addSerializer(plugin: Plugin): void {
    this.added.unshift(plugin);
  }

  takeTurn(hint: string | undefined): Turn {
    return this.turns.next(this.host.currentTest(), this.host.latestTest(), hint);
  }

  matchStored(turn: Turn, value: unknown, blame: StoredCall['blame']): Mismatch | undefined {
    const { test, name, take } = turn;
    if (take?.isVoid) return undefined;
    const texts = this.textsOf(value, this.stored.isOld);
    if (turn.isAdrift) return this.matchAnyEntry(texts);
    const mayWait = take !== undefined && !take.attempt.isOver && !take.attempt.expectsFailure;
    const call = { turn, texts, blame };
    const start = test.group.startOf(test, name, false) ?? { taken: 0, reach: 'by accident' };
    if (start.reach === 'to its end' || !mayWait) return this.judge([call], this.withOwnReach(turn, start), false)[0];

    const names = this.waiting.get(take.attempt) ?? this.waiting.set(take.attempt, new Map()).get(take.attempt)!;
    if (!names.get(name)?.push(call)) names.set(name, [call]);
    return undefined;
  }

  /** For a message. It may be too low while another test of the title is running. */
  keyOf({ test, name, ordinal }: Turn): string {
    return `${name} ${(test.group.startOf(test, name, false)?.taken ?? 0) + ordinal}`;
  }

  matchInline(turn: Turn, value: unknown, expected: string | undefined, locate: () => CallSite): Mismatch | undefined {
    const { take } = turn;
    if (take?.isVoid) return undefined;
    const texts = this.textsOf(value, expected !== undefined && isInOldFormat(expected));
    const mode = this.modeOf(turn);
    const mismatch = texts.includes(expected!) ? undefined : { expected, actual: texts[0]! };
    const change = mismatch && changeFor(mismatch, mode);
    if (!change && (mismatch || mode !== 'all')) return mismatch;

    const at = locate();
    const place = `${at.path}:${at.line}:${at.column}`;
    const text = change?.text ?? expected!;
    const earlier = this.inlineTexts.get(place) ?? { text, holders: 0 };
    if (earlier.text !== text) return { expected: earlier.text, actual: text, obstacle: 'repeated' };
    if (take?.places.has(place)) return undefined;
    take?.places.add(place);
    this.inlineTexts.set(place, { text, holders: earlier.holders + 1 });
    if (change) this.record(take, { type: 'snapshot', at, change });
    return undefined;
  }

  endAttempt(attempt: Attempt): Error[] {
    this.turns.endAttempt(attempt);
    return this.settle(attempt);
  }

  endTest(id: string): void {
    const take = this.turns.endTest(id);
    for (const use of take?.uses.splice(0) ?? []) this.host.send(use);
    // Should the worker be lost before the file ends, these snapshots would look unused.
    if (take && this.waiting.has(take.attempt)) this.host.send({ type: 'snapshot', isWaiting: true });
  }

  endFile(): Failure[] {
    this.isOver = true;
    const failures = [...this.waiting.keys()].flatMap((attempt) => {
      const errors = this.settle(attempt);
      this.host.send({ type: 'snapshot', isWaiting: false });
      return errors.map((error) => ({ info: attempt.info, error }));
    });
    this.areUpdatesSettled = true;
    const haveAllRun = new Map<Namesake['group'], boolean>();
    for (const { call, mismatch, use } of this.heldUpdates.filter((held) => !held.call.turn.take!.isVoid)) {
      const { test, name, take } = call.turn;
      const { group, counts } = test;
      if (!haveAllRun.has(group)) haveAllRun.set(group, group.haveAllRun);
      const hasEqualShare = counts!.get(name)! * group.members.length === this.stored.lastNumberOf(name);
      if (haveAllRun.get(group) || hasEqualShare) this.host.send(use);
      else failures.push({ info: take!.attempt.info, error: call.blame({ ...mismatch, obstacle: 'shared title' }) });
    }
    return failures;
  }

  private settle(attempt: Attempt): Error[] {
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
    const found = starts.find((taken) => calls.every((call) => holds(call, taken)));
    if (found !== undefined) return matchFrom(found);
    // As in Jest, a skipped test takes no numbers. That is safe where it only adds to what is stored.
    const isNew = (call: StoredCall): boolean => start.taken + call.turn.ordinal > last;
    if (start.reach === 'partly' && calls.some(isNew) && calls.every((call) => isNew(call) || holds(call, start.taken)))
      return matchFrom(start.taken);

    const guess = starts[0] ?? start.taken;
    const obstacle = take ? 'shared title' : 'outside a test';
    return calls.map((call): Mismatch | undefined => {
      const { key, text: expected } = this.stored.find(name, guess + call.turn.ordinal);
      const actual = call.texts[0]!;
      if (starts.length === 0) return { actual, obstacle };
      return holds(call, guess) ? undefined : { key, expected, actual, obstacle };
    });
  }

  private match(call: StoredCall, taken: number): Mismatch | undefined {
    const { test, name, ordinal, take } = call.turn;
    const { key, text: expected } = this.stored.find(name, taken + ordinal);
    const mismatch = call.texts.includes(expected!) ? undefined : { key, expected, actual: call.texts[0]! };
    const change = mismatch && changeFor(mismatch, this.modeOf(call.turn));
    const use = { type: 'snapshot', at: key, change } as const;
    const hasFollower = test.position < test.group.members.length - 1;
    const isHeld = change?.kind === 'updated' && take !== undefined && hasFollower && !this.areUpdatesSettled;
    if (isHeld) this.heldUpdates.push({ call, mismatch: mismatch!, use });
    this.record(take, isHeld ? { ...use, change: undefined } : use);
    return change ? undefined : mismatch;
  }

  private matchAnyEntry(texts: readonly string[]): Mismatch | undefined {
    const keys = this.stored.keysHolding(texts);
    for (const at of keys) this.host.send({ type: 'snapshot', at });
    return keys.length > 0 ? undefined : { actual: texts[0]!, obstacle: 'outside a test' };
  }

  private record(take: Take | undefined, use: EntryUse): void {
    if (take && !take.isFinal) take.uses.push(use);
    else this.host.send(use);
  }

  private forget({ attempt, places }: Take): void {
    this.waiting.delete(attempt);
    for (const place of places) if (--this.inlineTexts.get(place)!.holders === 0) this.inlineTexts.delete(place);
  }

  private modeOf({ take }: Turn): SnapshotMode {
    return take?.attempt.expectsFailure ? 'none' : this.host.settings.mode;
  }

  private textsOf(value: unknown, isOld: boolean): string[] {
    const serializers = [...this.added, ...this.host.serializers()];
    const { format } = this.host.settings;
    return (isOld ? [{ ...OLD_FORMAT, ...format }, format] : [format]).map((one) => serialize(value, serializers, one));
  }

  private get stored(): StoredSnapshots {
    const { host } = this;
    if (!this.file) {
      host.dependsOn(snapshotPathOf(host.path));
      this.file = new StoredSnapshots(readSnapshotFile(snapshotPathOf(host.path)));
    }
    if (this.file.fault === undefined || host.settings.mode === 'all') return this.file;
    const shown = projectPath(host.root, snapshotPathOf(host.path));
    throw new Error(`Cannot read ${shown}: ${this.file.fault}.\nMend the file, or write it anew with -u.`);
  }
}

function changeFor({ expected, actual }: Mismatch, mode: SnapshotMode): SnapshotChange | undefined {
  if (expected === undefined) return mode === 'none' ? undefined : { kind: 'written', text: actual };
  return mode === 'all' ? { kind: 'updated', text: actual } : undefined;
}
