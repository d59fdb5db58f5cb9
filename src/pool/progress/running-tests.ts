import type { Printed } from '../../worker/channel/messages';
import { OutputBuffer } from './output-buffer';

/** The tests of one file that have started and not ended, with what each has printed. */
export class RunningTests {
  private readonly outputs = new Map<string, OutputBuffer | undefined>();
  /** Started in a worker that is gone, and to start again in the next. */
  private readonly suspended = new Set<string>();
  /** Whose code ran last. */
  turn?: string;

  get ids(): string[] {
    return [...this.outputs.keys()];
  }

  /** Returns whether this is its first start. */
  start(id: string): boolean {
    this.outputs.set((this.turn = id), undefined);
    return this.suspended.size === 0 || !this.suspended.delete(id);
  }

  /** Returns whether a test took it. */
  print(printed: Printed): boolean {
    const { turn, outputs } = this;
    if (turn === undefined || !outputs.has(turn)) return false;
    if (!outputs.get(turn)) outputs.set(turn, new OutputBuffer());
    outputs.get(turn)!.add(printed);
    return true;
  }

  finish(id: string): OutputBuffer | undefined {
    const output = this.outputs.get(id);
    this.outputs.delete(id);
    return output;
  }

  suspend(): void {
    for (const id of this.outputs.keys()) this.suspended.add(id);
    this.outputs.clear();
  }
}
