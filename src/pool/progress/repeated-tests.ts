import type { Outcome } from '../../worker/channel/messages';

const isFlaky = ({ status, failedAttempts = [] }: Outcome): boolean => status === 'passed' && failedAttempts.length > 0;

/** The first of the heaviest repetitions speaks for its test. */
function weightOf(outcome: Outcome): number {
  return isFlaky(outcome) ? 2 : { skipped: 0, passed: 1, failed: 3 }[outcome.status];
}

/** Under `--repeat`: folds each test's repetitions into one result, across however many workers they take. */
export class RepeatedTests {
  private readonly open = new Map<string, { left: number; sum?: Outcome }>();

  /** For the next worker: how many repetitions each test that has begun still needs. */
  get left(): [id: string, count: number][] {
    return Array.from(this.open, ([id, { left }]) => [id, left]);
  }

  /** `left` counts the one that begins. */
  begin(id: string, left: number, previous?: Outcome): void {
    this.open.set(id, { left, sum: previous ? this.sumWith(id, previous) : this.open.get(id)?.sum });
  }

  /** Counts a repetition that took its worker with it, unless it was the last. Returns whether it did. */
  goOnAfter(id: string, loss: Outcome): boolean {
    const left = (this.open.get(id)?.left ?? 1) - 1;
    if (left > 0) this.begin(id, left, loss);
    return left > 0;
  }

  finish(id: string, last: Outcome): Outcome {
    if (!this.open.has(id)) return last;
    const sum = this.sumWith(id, last);
    this.open.delete(id);
    return sum;
  }

  private sumWith(id: string, next: Outcome): Outcome {
    const sum = this.open.get(id)?.sum;
    const { total = 0, failed = 0, flaky = 0 } = sum?.repeats ?? {};
    return {
      ...(sum && weightOf(sum) >= weightOf(next) ? sum : next),
      durationMs: Math.round(((sum?.durationMs ?? 0) + next.durationMs) * 1000) / 1000,
      repeats: {
        total: total + 1,
        failed: failed + Number(next.status === 'failed'),
        flaky: flaky + Number(isFlaky(next)),
      },
    };
  }
}
