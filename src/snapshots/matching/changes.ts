import type { EntryUse, SnapshotChange, SnapshotMode, SnapshotUse } from '../records';
import type { Take, Turn } from './turns';

export interface Mismatch {
  /** Absent for an inline snapshot, and where the number cannot be told. */
  readonly key?: string;
  /** Absent where there is no snapshot, and none may be written. */
  readonly expected?: string;
  readonly actual: string;
  /** Why -u would not help. `repeated`: an earlier call at the same place had the expected value. */
  readonly obstacle?: 'repeated' | 'varying' | 'shared title' | 'outside a test';
}

/** Decides what a mismatch may change, and when the main process hears of it. */
export class Changes {
  constructor(
    private readonly mode: SnapshotMode,
    readonly send: (use: SnapshotUse) => void,
  ) {}

  modeOf({ take }: Turn): SnapshotMode {
    return take?.attempt.expectsFailure ? 'none' : this.mode;
  }

  changeFor(turn: Turn, { expected, actual }: Mismatch): SnapshotChange | undefined {
    const mode = this.modeOf(turn);
    if (expected === undefined) return mode === 'none' ? undefined : { kind: 'written', text: actual };
    return mode === 'all' ? { kind: 'updated', text: actual } : undefined;
  }

  /** It is kept back for as long as another attempt may follow. */
  record(take: Take | undefined, use: EntryUse): void {
    if (take && !take.isFinal) take.uses.push(use);
    else this.send(use);
  }
}
