import type { RunEvent } from '../../events/events';
import { describeThrow } from '../exit-codes';
import type { OpenReporter } from './open-reporters';

/** Hands each event to every reporter, and keeps one that fails from harming the others. */
export class Broadcast {
  private readonly working: Set<OpenReporter>;
  /** For a reporter that is still busy with an earlier event: the end of its queue. */
  private readonly queues = new Map<OpenReporter, Promise<void>>();
  private readonly faults: string[] = [];

  constructor(
    reporters: readonly OpenReporter[],
    private readonly root: string,
  ) {
    this.working = new Set(reporters);
  }

  send(event: RunEvent): void {
    for (const open of this.working) {
      const queue = this.queues.get(open);
      const pending = queue ? queue.then(() => this.deliver(open, event)) : this.deliver(open, event);
      if (pending) this.queues.set(open, pending);
    }
  }

  /** Waits for the reporters to catch up, and gives the faults that have not been taken yet. */
  async takeFaults(): Promise<string[]> {
    let giveUp!: () => void;
    // With nothing else left to do, Node would end silently, and with exit code 0.
    const isIdle = new Promise<'idle'>((resolve) => process.once('beforeExit', (giveUp = () => resolve('idle'))));
    for (const [open, queue] of this.queues) {
      const outcome = await Promise.race([queue, isIdle]);
      if (outcome === 'idle') this.drop(open, new Error('it returned a promise that never settled'));
    }
    process.off('beforeExit', giveUp);
    this.queues.clear();
    return this.faults.splice(0);
  }

  async close(): Promise<string[]> {
    const faults = await this.takeFaults();
    for (const open of this.working) {
      try {
        open.sink.close();
      } catch (error) {
        this.drop(open, error);
      }
    }
    return [...faults, ...this.faults];
  }

  discard(): void {
    for (const { sink } of this.working) sink.discard();
  }

  private deliver(open: OpenReporter, event: RunEvent): Promise<void> | undefined {
    if (!this.working.has(open)) return undefined;
    try {
      const result = open.reporter.onEvent(event);
      return typeof result?.then === 'function' ? result.then(undefined, (error) => this.drop(open, error)) : undefined;
    } catch (error) {
      return void this.drop(open, error);
    }
  }

  private drop(open: OpenReporter, error: unknown): void {
    this.working.delete(open);
    open.sink.discard();
    if (!open.isOptional) this.faults.push(`The reporter ${open.name} failed: ${describeThrow(error, this.root)}`);
  }
}
