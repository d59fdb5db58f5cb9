import type { TestResult } from '../../src/events/events';
import { isFlaky } from '../../src/events/totals';
import { commandsOfCoverage, toLogText } from '../shared/log-text';
import type { Reporter, ReporterContext } from '../reporter';
import { recordRun } from '../shared/run-record';
import { belongsInEnding, showEnding, showNotice } from './ending';
import { Slowest } from './slowest';
import { createStyle, paintAs, type Style } from './style';

const DOTS_PER_LINE = 80;
const DOTS = { passed: '.', failed: 'F', skipped: 's' };

function dotOf(result: TestResult, style: Style): string {
  return isFlaky(result) ? style.yellow('!') : paintAs(result.status, DOTS[result.status], style);
}

export function dotReporter(context: ReporterContext, options: { slowest?: number }): Reporter {
  const style = createStyle(context.color);
  const slowest = new Slowest(options.slowest ?? 0);
  let column = 0;

  function endLine(): void {
    if (column > 0) context.write('\n');
    column = 0;
  }

  function print(lines: string[], ownCommands?: string[]): void {
    endLine();
    context.write(toLogText(lines, ownCommands));
  }

  const ending = recordRun(
    (run) => print(['', ...showEnding(run, context, style, slowest)], commandsOfCoverage(run.coverageText)),
    belongsInEnding,
  );

  return {
    onEvent(event) {
      if (event.type === 'test-finished') {
        context.write(dotOf(event, style));
        column += 1;
        if (column >= Math.min(context.terminal?.columns || DOTS_PER_LINE, DOTS_PER_LINE)) endLine();
      }
      if (event.type === 'notice' && event.level === 'info') print(showNotice(event, style));
      slowest.onEvent(event);
      ending.onEvent(event);
    },
  };
}
