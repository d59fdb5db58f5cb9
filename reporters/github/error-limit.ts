import type { Totals } from '../../src/events/events';
import { formatCount } from '../shared/text';
import { formatCommand } from './workflow-command';

/** GitHub shows this many error annotations for a step, and drops the rest without a word. */
const MAX_ERRORS = 10;

export interface LimitedErrors {
  add(annotation: () => string): void;
  finish(totals: Totals): void;
}

/** Holds the last place back until it is known whether it must say what was left out. */
export function limitErrors(write: (command: string) => void): LimitedErrors {
  let count = 0;
  let last: string | undefined;
  return {
    add(annotation) {
      if (++count < MAX_ERRORS) write(annotation());
      else if (count === MAX_ERRORS) last = annotation();
    },
    finish({ failed }) {
      if (count <= MAX_ERRORS) return last === undefined ? undefined : write(last);
      const message =
        `${count - MAX_ERRORS + 1} more failures have no annotation, since GitHub shows only ten for a step. ` +
        `In all, ${formatCount(failed, 'test')} failed. Find them in the job summary and in the log of this step.`;
      write(formatCommand('error', { title: 'annot-test' }, message));
    },
  };
}
