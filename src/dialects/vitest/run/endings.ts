/** What runs after the after-hooks of a test or a suite, in this order. Within each, the latest comes first. */
const PHASES = ['clean-up', 'fixture', 'finished', 'failed', 'around', 'verdict'] as const;

export interface Ending {
  readonly phase: (typeof PHASES)[number];
  readonly timeout?: number;
  run(): unknown;
}

export class Endings {
  private readonly waiting: Ending[] = [];

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  add(ending: Ending): void {
    const rank = PHASES.indexOf(ending.phase);
    const before = this.waiting.findLastIndex(({ phase }) => PHASES.indexOf(phase) >= rank);
    this.waiting.splice(before + 1, 0, ending);
  }

  take(): Ending | undefined {
    return this.waiting.pop();
  }
}
