import { now } from '../../system/clock';
import type { Step, WorkerMessage } from '../../worker/channel/messages';
import type { Loss } from '../progress/file-progress';

/** A worker that still turns its event loop reports a timeout itself. This is how long it gets to. */
const GRACE_MS = 1000;
/** How long one compilation or the loading of one package may take, beyond the step's own limit. */
const MAX_PAUSE_MS = 60_000;

/** A step that may overrun its timeout is taken for an endless loop only long after it. */
const OVERRUN_FACTOR = 10;
const MIN_OVERRUN_MS = 10_000;

/** Knows which step a worker is in, and whether that has taken too long. */
export class Watchdog {
  step?: Step;
  private stepSeenAt = 0;
  private pausedAt?: number;

  get elapsedMs(): number {
    return this.step ? Math.round(now() - this.stepSeenAt) : 0;
  }

  observe(message: WorkerMessage, seenAt: number): void {
    if (message.type === 'step') {
      this.step = message;
      this.stepSeenAt = seenAt;
    } else if (message.type === 'pause') {
      this.pausedAt = seenAt;
    } else if (message.type === 'resume') {
      this.stepSeenAt += seenAt - Math.max(this.pausedAt ?? seenAt, this.stepSeenAt);
      this.pausedAt = undefined;
    } else if (message.type === 'file-done') {
      this.step = this.pausedAt = undefined;
    } else if (message.type === 'finished' || message.type === 'planned') {
      // The runner itself is at work, and a long list of results is no sign of a stuck test.
      this.stepSeenAt = seenAt;
    }
  }

  /** `readAt` is when the journal was last read to its end. The main process may have been busy since. */
  verdict(readAt: number): Loss | undefined {
    const { step, pausedAt } = this;
    if (!step || step.timeout === 0) return undefined;
    const limit = step.mayOverrun ? Math.max(step.timeout * OVERRUN_FACTOR, MIN_OVERRUN_MS) : step.timeout;
    const allowed = limit + (pausedAt === undefined ? GRACE_MS : MAX_PAUSE_MS);
    if (readAt - this.stepSeenAt <= allowed) return undefined;
    const cause =
      pausedAt === undefined ? 'It never yielded, as in an endless loop' : 'A package never finished loading';
    const message = `${step.during ?? 'The test'} timed out after ${step.timeout} ms. ${cause}, so its worker was stopped.`;
    return { type: 'TimeoutError', message };
  }
}
