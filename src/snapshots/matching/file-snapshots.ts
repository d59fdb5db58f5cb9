import type { Plugin } from 'pretty-format';
import { isFile, readSource } from '../../system/files';
import { projectPath } from '../../system/paths';
import {
  JEST_29_NAMING,
  type CallSite,
  type SnapshotNaming,
  type SnapshotSettings,
  type SnapshotUse,
} from '../records';
import { readSnapshotFile, snapshotPathOf } from '../snapshot-file';
import { Changes, type Mismatch } from './changes';
import { Repetitions } from './repetitions';
import { isInOldFormat, type Printing } from './serialize';
import { StoredMatcher, type Failure, type StoredCall } from './stored-matcher';
import { StoredSnapshots } from './stored-snapshots';
import { Turns, type Attempt, type Take, type TestRoster, type Turn } from './turns';

export interface SnapshotHost {
  readonly root: string;
  /** Of the test file. */
  readonly path: string;
  readonly settings: SnapshotSettings;
  readonly roster: TestRoster;
  /** Those of the configuration, once they are loaded. */
  serializers(): readonly Plugin[];
  currentTest(): Attempt | undefined;
  send(note: SnapshotUse): void;
  dependsOn(path: string): void;
}

/** Gives the text to store, and any other that would match too. `isOld`: the stored ones are as Jest 28 printed them. */
type Print = (isOld: boolean) => readonly string[];

/** The snapshots of the test file that is running. */
export class FileSnapshots {
  private readonly added: Plugin[] = [];
  private readonly turns: Turns;
  private readonly inlineTexts = new Map<string, { text: string; holders: number }>();
  private readonly changes: Changes;
  private readonly repetitions = new Repetitions();
  private file?: StoredSnapshots;
  private matcher?: StoredMatcher;

  constructor(
    private readonly host: SnapshotHost,
    private readonly naming: () => SnapshotNaming,
  ) {
    this.changes = new Changes(host.settings.mode, host.send);
    this.turns = new Turns(host.roster, naming, (take) => this.forget(take));
  }

  get printing(): Printing {
    return { serializers: [...this.added, ...this.host.serializers()], options: this.host.settings.format };
  }

  /** Whether the project's Jest is older than 30. */
  get isForJest29(): boolean {
    return this.naming().header === JEST_29_NAMING.header;
  }

  /** Whether such a Jest began the snapshot file. */
  get isFromJest29(): boolean {
    return this.stored.header === JEST_29_NAMING.header;
  }

  addSerializer(plugin: Plugin): void {
    this.added.unshift(plugin);
  }

  takeTurn(hint: string | undefined): Turn {
    return this.turns.next(this.host.currentTest(), hint);
  }

  matchStored(turn: Turn, print: Print, blame: StoredCall['blame']): Mismatch | undefined {
    if (turn.take?.isVoid) return undefined;
    const { stored } = this;
    this.matcher ??= new StoredMatcher(stored, this.host.roster, this.changes);
    return this.alikeEachTime(turn, print(stored.isOld), (texts) => this.matcher!.take({ turn, texts, blame }));
  }

  /** For a message. It may be too low while another test of the title is running. */
  keyOf({ test, name, ordinal }: Turn): string {
    return `${name} ${(test.group.startOf(test, name, false)?.taken ?? 0) + ordinal}`;
  }

  matchInline(turn: Turn, print: Print, expected: string | undefined, locate: () => CallSite): Mismatch | undefined {
    if (turn.take?.isVoid) return undefined;
    const isOld = expected !== undefined && isInOldFormat(expected);
    return this.alikeEachTime(turn, print(isOld), (texts) => this.judgeInline(turn, texts, expected, locate));
  }

  /** For a snapshot that is a whole file. */
  matchFile(turn: Turn, text: string, wholeFile: string): Mismatch | undefined {
    if (turn.take?.isVoid) return undefined;
    this.host.dependsOn(wholeFile);
    const stored = isFile(wholeFile) ? readSource(wholeFile) : undefined;
    return this.alikeEachTime(turn, [text], ([actual]) => {
      // A checkout may have changed its line breaks.
      const expected = actual!.includes('\r\n') ? stored : stored?.replaceAll('\r\n', '\n');
      const mismatch = expected === actual ? undefined : { expected, actual: actual! };
      const change = mismatch && this.changes.changeFor(turn, mismatch);
      this.changes.record(turn.take, { type: 'snapshot', at: { wholeFile }, change });
      return change ? undefined : mismatch;
    });
  }

  private alikeEachTime(
    turn: Turn,
    texts: readonly string[],
    judge: (texts: readonly string[]) => Mismatch | undefined,
  ): Mismatch | undefined {
    const earlier = this.repetitions.earlier(turn);
    const mismatch = judge(earlier ?? texts);
    if (earlier && earlier[0] !== texts[0]) return { expected: earlier[0], actual: texts[0]!, obstacle: 'varying' };
    if (!mismatch && !earlier) this.repetitions.accept(turn, texts);
    return mismatch;
  }

  private judgeInline(
    turn: Turn,
    texts: readonly string[],
    expected: string | undefined,
    locate: () => CallSite,
  ): Mismatch | undefined {
    const { take } = turn;
    const mode = this.changes.modeOf(turn);
    const mismatch = texts.includes(expected!) ? undefined : { expected, actual: texts[0]! };
    const change = mismatch && this.changes.changeFor(turn, mismatch);
    if (!change && (mismatch || mode !== 'all')) return mismatch;

    const at = locate();
    const place = `${at.path}:${at.line}:${at.column}`;
    const text = change?.text ?? expected!;
    const earlier = this.inlineTexts.get(place) ?? { text, holders: 0 };
    if (earlier.text !== text) return { expected: earlier.text, actual: text, obstacle: 'repeated' };
    if (take?.places.has(place)) return undefined;
    take?.places.add(place);
    this.inlineTexts.set(place, { text, holders: earlier.holders + 1 });
    if (change) this.changes.record(take, { type: 'snapshot', at, change });
    return undefined;
  }

  endAttempt(attempt: Attempt): Error[] {
    this.turns.endAttempt(attempt);
    return this.matcher?.settle(attempt) ?? [];
  }

  endTest(id: string): void {
    this.repetitions.endTest(id);
    const take = this.turns.endTest(id);
    for (const use of take?.uses.splice(0) ?? []) this.host.send(use);
    if (take) this.matcher?.endTest(take.attempt);
  }

  endFile(): Failure[] {
    return this.matcher?.endFile() ?? [];
  }

  private forget({ attempt, places }: Take): void {
    this.matcher?.forget(attempt);
    for (const place of places) if (--this.inlineTexts.get(place)!.holders === 0) this.inlineTexts.delete(place);
  }

  private get stored(): StoredSnapshots {
    const { host } = this;
    if (!this.file) {
      host.dependsOn(snapshotPathOf(host.path));
      this.file = new StoredSnapshots(readSnapshotFile(snapshotPathOf(host.path), this.naming()));
    }
    if (this.file.fault === undefined || host.settings.mode === 'all') return this.file;
    const shown = projectPath(host.root, snapshotPathOf(host.path));
    throw new Error(`Cannot read ${shown}: ${this.file.fault}.\nMend the file, or write it anew with -u.`);
  }
}
