import type { RunEvent } from '../../src/events/events';
import { fullNameOf, labelOf } from '../../src/events/names';
import { countResult, emptyTotals } from '../../src/events/totals';
import { defuse } from '../shared/log-text';
import { singleLine } from '../shared/text';
import type { Style } from './style';

const REDRAW_EVERY_MS = 100;
const LONG_RUNNING_MS = 1000;
const ERASE_LINE = '\r\x1b[2K';
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

export interface ProgressLine {
  onEvent(event: RunEvent): void;
  /** Writes lasting text above the line. */
  write(text: string): void;
}

/** Errs on the wide side, since a line that wraps cannot be erased. */
function widthOf(text: string): number {
  return text.length + (text.match(/[\u1100-\u11ff\u2300-\u27ff\u2900-\ud7ff\ue000-\uffff]/g)?.length ?? 0);
}

/** Keeps the end, which tells tests apart better than their class does. */
function fitName(name: string, width: number): string {
  if (widthOf(name) <= width) return name;
  const characters = [...name].slice(-width);
  while (characters.length > 0 && widthOf(characters.join('')) >= width) characters.shift();
  return `…${characters.join('')}`;
}

export function createProgressLine(
  write: (text: string) => void,
  terminal: { readonly columns: number },
  style: Style,
): ProgressLine {
  const totals = emptyTotals();
  const files = { finished: 0, all: 0 };
  /** What each open file is busy with: a test, or else the file itself, in its loading or a hook. */
  const activities = new Map<string, { name: string; since: number }>();
  let timer: NodeJS.Timeout | undefined;
  let redraws = 0;
  let shown = '';

  function describe(width: number): string {
    const counts = `${files.finished}/${files.all} files, ${totals.passed} passed, ${totals.failed} failed`;
    const [oldest] = [...activities.values()].sort((left, right) => left.since - right.since);
    const runningMs = oldest ? Date.now() - oldest.since : 0;
    if (!oldest || runningMs < LONG_RUNNING_MS) return counts.slice(0, width);
    const name = `${defuse(singleLine(oldest.name))} (${Math.floor(runningMs / 1000)} s)`;
    const both = `${counts} · ${name}`;
    return widthOf(both) <= width ? both : fitName(name, width);
  }

  function redraw(): void {
    // Two columns go to the spinner, and the last stays free because some terminals wrap on reaching it.
    const width = Math.max((terminal.columns || 80) - 3, 1);
    shown = `${style.cyan(SPINNER.charAt(redraws++ % SPINNER.length))} ${style.dim(describe(width))}`;
    write(ERASE_LINE + shown);
  }

  return {
    write: (text) => write(shown ? ERASE_LINE + text + shown : text),
    onEvent(event) {
      if (event.type === 'run-started') {
        files.all = event.files.length;
        timer = setInterval(redraw, REDRAW_EVERY_MS).unref();
      } else if (event.type === 'file-started') {
        activities.set(labelOf(event), { name: labelOf(event), since: Date.now() });
      } else if (event.type === 'test-started') {
        activities.set(labelOf(event.test), { name: fullNameOf(event.test), since: Date.now() });
      } else if (event.type === 'test-finished') {
        countResult(totals, event);
        const file = labelOf(event.test);
        if (activities.has(file)) activities.set(file, { name: file, since: Date.now() });
      } else if (event.type === 'file-finished') {
        files.finished += 1;
        activities.delete(labelOf(event));
      } else if (event.type === 'run-finished') {
        clearInterval(timer);
        if (shown) write(ERASE_LINE);
        shown = '';
      }
    },
  };
}
