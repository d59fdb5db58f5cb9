import type { Plugin } from 'pretty-format';
import type { TestInfo } from '../../events/events';
import { projectPath } from '../../system/paths';
import { escapeLineBreaks, snapshotNameOf } from '../records';
import type { CallSite, SnapshotChange, SnapshotMode, SnapshotSettings, SnapshotUse } from '../records';
import { readSnapshotFile, snapshotPathOf, type SnapshotFile } from '../snapshot-file';
import { isInOldFormat, OLD_FORMAT, serialize } from './serialize';

export interface SnapshotHost {
  readonly root: string;
  /** Of the test file. */
  readonly path: string;
  readonly settings: SnapshotSettings;
  /** Those of the configuration, once they are loaded. */
  serializers(): readonly Plugin[];
  currentTest(): { info: TestInfo; attempt: number; expectsFailure?: boolean; mayOverlap: boolean } | undefined;
  /** The one that started last. */
  latestTest(): TestInfo | undefined;
  send(use: SnapshotUse): void;
  dependsOn(path: string): void;
}

/** One call of a matcher. */
export interface Turn extends Pick<SnapshotUse, 'testId' | 'attempt'> {
  readonly key: string;
  readonly mode: SnapshotMode;
  /** Whether a failure can be kept until the test ends. `expect` keeps it for whichever test ends next. */
  readonly mayGoOn: boolean;
}

export interface Mismatch {
  /** Absent where there is no snapshot, and none may be written. */
  readonly expected?: string;
  readonly actual: string;
  /** An earlier call at the same place had the expected value. */
  readonly isRepeated?: boolean;
}

/** The snapshots of the test file that is running. */
export class FileSnapshots {
  private readonly added: Plugin[] = [];
  private readonly counts = new Map<string, number>();
  /** What to take back, should the test be tried again. */
  private readonly attempts = new Map<string, { attempt: number; undo: (() => void)[] }>();
  private readonly inlineTexts = new Map<string, string>();
  private stored?: SnapshotFile & { isOld: boolean };

  constructor(readonly host: SnapshotHost) {}

  addSerializer(plugin: Plugin): void {
    this.added.unshift(plugin);
  }

  /** As in Jest, a snapshot outside any test counts on from the test before it. */
  takeTurn(hint: string | undefined): Turn {
    const test = this.host.currentTest();
    const { attempt = 1, info, expectsFailure, mayOverlap } = test ?? {};
    const testId = info?.id ?? '';
    if (this.attempts.get(testId)?.attempt !== attempt) {
      for (const undo of this.attempts.get(testId)?.undo ?? []) undo();
      this.attempts.set(testId, { attempt, undo: [] });
    }
    const named = info ?? this.host.latestTest();
    const name = named ? snapshotNameOf(named) + (hint ? `: ${hint}` : '') : '';
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    this.attempts.get(testId)!.undo.push(() => this.counts.set(name, this.counts.get(name)! - 1));
    const mode = expectsFailure ? 'none' : this.host.settings.mode;
    return { testId, attempt, key: `${name} ${count}`, mode, mayGoOn: !!info && !expectsFailure && !mayOverlap };
  }

  matchStored({ key: rawKey, testId, attempt, mode }: Turn, value: unknown): Mismatch | undefined {
    const { entries, isOld } = this.read();
    // Jest has escaped the line breaks in a name since its version 30.
    const key = entries.has(rawKey) ? rawKey : escapeLineBreaks(rawKey);
    const mismatch = this.compare(entries.get(key), value, isOld);
    const change = mismatch && this.changeFor(mismatch, mode);
    this.host.send({ type: 'snapshot', testId, attempt, at: key, change });
    return change ? undefined : mismatch;
  }

  matchInline(turn: Turn, value: unknown, expected: string | undefined, locate: () => CallSite): Mismatch | undefined {
    const { testId, attempt, mode } = turn;
    const mismatch = this.compare(expected, value, expected !== undefined && isInOldFormat(expected));
    const change = mismatch && this.changeFor(mismatch, mode);
    if (!change && (mismatch || mode !== 'all')) return mismatch;

    const at = locate();
    const place = `${at.path}:${at.line}:${at.column}`;
    const [earlier, actual] = [this.inlineTexts.get(place), change?.text ?? expected!];
    if (earlier !== undefined) return earlier === actual ? undefined : { expected: earlier, actual, isRepeated: true };
    this.inlineTexts.set(place, actual);
    this.attempts.get(testId)!.undo.push(() => this.inlineTexts.delete(place));
    if (change) this.host.send({ type: 'snapshot', testId, attempt, at, change });
    return undefined;
  }

  private compare(expected: string | undefined, value: unknown, isOld: boolean): Mismatch | undefined {
    const serializers = [...this.added, ...this.host.serializers()];
    const { format } = this.host.settings;
    const actual = serialize(value, serializers, isOld ? { ...OLD_FORMAT, ...format } : format);
    if (actual === expected || (isOld && serialize(value, serializers, format) === expected)) return undefined;
    return { expected, actual };
  }

  private changeFor({ expected, actual }: Mismatch, mode: SnapshotMode): SnapshotChange | undefined {
    if (expected === undefined) return mode === 'none' ? undefined : { kind: 'written', text: actual };
    return mode === 'all' ? { kind: 'updated', text: actual } : undefined;
  }

  private read(): SnapshotFile & { isOld: boolean } {
    const { host } = this;
    const path = snapshotPathOf(host.path);
    if (!this.stored) {
      host.dependsOn(path);
      const file = readSnapshotFile(path);
      this.stored = { ...file, isOld: [...file.entries.values()].some(isInOldFormat) };
    }
    if (this.stored.fault === undefined || host.settings.mode === 'all') return this.stored;
    throw new Error(
      `Cannot read ${projectPath(host.root, path)}: ${this.stored.fault}.\nMend the file, or write it anew with -u.`,
    );
  }
}
