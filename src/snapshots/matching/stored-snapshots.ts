import { escapeLineBreaks } from '../records';
import type { SnapshotFile } from '../snapshot-file';
import { isInOldFormat } from './serialize';

/** What a snapshot file held when its test file began. */
export class StoredSnapshots {
  readonly header: string;
  readonly isOld: boolean;
  readonly fault?: string;
  private readonly entries: ReadonlyMap<string, string>;
  private lastNumbers?: Map<string, number>;

  constructor({ header, entries, fault }: SnapshotFile) {
    this.header = header;
    this.entries = entries;
    this.fault = fault;
    this.isOld = [...entries.values()].some(isInOldFormat);
  }

  find(name: string, number: number): { key: string; text?: string } {
    const raw = `${name} ${number}`;
    // Jest has escaped the line breaks in a name since its version 30.
    const key = this.entries.has(raw) ? raw : escapeLineBreaks(raw);
    return { key, text: this.entries.get(key) };
  }

  keysHolding(texts: readonly string[]): string[] {
    return [...this.entries].flatMap(([key, text]) => (texts.includes(text) ? key : []));
  }

  /** 0 where there is no snapshot of that name. */
  lastNumberOf(name: string): number {
    if (!this.lastNumbers) {
      this.lastNumbers = new Map();
      for (const key of this.entries.keys()) {
        const [, start = '', number = 0] = /^(.*) (\d+)$/s.exec(escapeLineBreaks(key)) ?? [];
        this.lastNumbers.set(start, Math.max(Number(number), this.lastNumbers.get(start) ?? 0));
      }
    }
    return this.lastNumbers.get(escapeLineBreaks(name)) ?? 0;
  }
}
