import type { TestInfo } from '../../events/events';
import { rowIdOf, rowInfoOf } from '../../events/rows';

/** The rows or dynamic tests of one method. There can be a million, so each is only a name until it is asked for. */
export class PlannedRows {
  /** By index, with gaps for the rows that were not selected. */
  private readonly names: string[] = [];
  private hasResult = new Uint8Array(16);
  pendingCount = 0;

  constructor(private readonly method: TestInfo) {}

  add(index: number, name: string): void {
    if (this.names[index] === undefined) this.pendingCount++;
    this.names[index] = name;
    if (index < this.hasResult.length) return;
    const longer = new Uint8Array(2 * index);
    longer.set(this.hasResult);
    this.hasResult = longer;
  }

  pendingAt(index: number): TestInfo | undefined {
    const name = this.names[index];
    return name === undefined || this.hasResult[index] ? undefined : rowInfoOf(this.method, index, name);
  }

  finish(index: number): void {
    this.hasResult[index] = 1;
    this.pendingCount--;
  }

  get all(): TestInfo[] {
    return this.names.flatMap((name, index) => rowInfoOf(this.method, index, name));
  }

  get pending(): TestInfo[] {
    return this.pendingCount === 0 ? [] : this.names.flatMap((_, index) => this.pendingAt(index) ?? []);
  }

  get finishedIds(): string[] {
    return this.names.flatMap((_, index) => (this.hasResult[index] ? rowIdOf(this.method.id, index) : []));
  }
}
