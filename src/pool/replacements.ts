import { relative } from 'node:path';
import type { RunEvent } from '../events/events';
import type { Leftover } from '../worker/channel/messages';

/** So many replacements for one cause, or for any causes, earn the notice. */
const OF_ONE_CAUSE = 2;
const OF_ANY_CAUSE = 3;

function adviceFor({ kind, what, package: name }: Leftover, culprit: string): string {
  const share = `add share: ['${name}'] to the configuration`;
  switch (kind) {
    case 'second load':
      return `${culprit} cannot be loaded twice in one process (${what}). To load it once in each worker, ${share}.`;
    case 'handle':
      return `${culprit} leaves ${what}. Close it in an @AfterAll hook${name ? `, or ${share}` : ''}.`;
    case 'global':
      return `${culprit} leaves ${what}, which cannot be undone. ${
        name ? `To let that stay, ${share}.` : 'Define properties with `configurable: true`, and freeze no built-in.'
      }`;
    case 'wrapped patch':
      return `${culprit} patches ${what} before a shared package wraps it. Import that package first, in a set-up file.`;
    case 'blind spot':
      return `on this version of Node, the clean-up after a file cannot see ${what}. Upgrade annot-test.`;
    case 'memory':
      return `after ${culprit}, a worker holds more than ${what}. Raise workerMemory, or look for what keeps growing.`;
  }
}

/** Says once in a run why its workers are being replaced, if that keeps happening. */
export class Replacements {
  private readonly counts = new Map<string, number>();
  private total = 0;
  private isTold = false;

  constructor(
    private readonly root: string,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  note(leftover: Leftover, testPath: string): void {
    const { kind, what, place, package: name } = leftover;
    const cause = [kind, what, name].join('\0');
    const count = (this.counts.get(cause) ?? 0) + 1;
    this.counts.set(cause, count);
    if (this.isTold || (++this.total < OF_ANY_CAUSE && count < OF_ONE_CAUSE)) return;
    this.isTold = true;
    const culprit = name ? `the package ${name}` : relative(this.root, place ?? testPath).replaceAll('\\', '/');
    const message = `Workers are being replaced file after file, which slows the run: ${adviceFor(leftover, culprit)}`;
    this.emit({ type: 'notice', level: 'warning', message });
  }
}
