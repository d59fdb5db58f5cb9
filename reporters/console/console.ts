import { commandsOfCoverage, toLogText } from '../shared/log-text';
import type { Reporter, ReporterContext } from '../reporter';
import { recordRun } from '../shared/run-record';
import { belongsInEnding, showEnding, showNotice } from './ending';
import { collectFiles } from './file-collector';
import { showFile } from './file-view';
import { createProgressLine } from './progress-line';
import { Slowest } from './slowest';
import { createStyle } from './style';

const MAX_FILES_IN_TREE = 10;
const MAX_TESTS_IN_FILE_TREE = 100;

export function consoleReporter(
  context: ReporterContext,
  options: { alwaysTree: boolean; slowest?: number },
): Reporter {
  const style = { ...createStyle(context.color), isUnfolded: options.alwaysTree };
  const slowest = new Slowest(options.slowest ?? 0);
  const progress = context.terminal && createProgressLine((text) => context.write(text), context.terminal, style);
  let isSmallRun = true;
  let hasPrinted = false;

  function print(lines: string[], ownCommands?: string[]): void {
    (progress ?? context).write(toLogText(lines, ownCommands));
    hasPrinted = true;
  }

  const collectFile = collectFiles(
    () => (options.alwaysTree ? Infinity : isSmallRun ? MAX_TESTS_IN_FILE_TREE : 0),
    (report) => print(showFile(report, style)),
  );
  const ending = recordRun(
    (run) =>
      print(
        [...(hasPrinted ? [''] : []), ...showEnding(run, context, style, slowest)],
        commandsOfCoverage(run.coverageText),
      ),
    belongsInEnding,
  );

  return {
    onEvent(event) {
      if (event.type === 'run-started') isSmallRun = event.files.length <= MAX_FILES_IN_TREE;
      if (event.type === 'notice' && event.level === 'info') print(showNotice(event, style));
      progress?.onEvent(event);
      collectFile(event);
      slowest.onEvent(event);
      ending.onEvent(event);
    },
  };
}
