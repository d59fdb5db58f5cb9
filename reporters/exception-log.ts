import type { TestResult } from '../src/events/events';
import { nameWithProject } from '../src/events/names';
import { describeErrors } from './shared/error-text';
import type { Reporter, ReporterContext } from './reporter';
import { placeOfFailure, remarksOnRepeats, sortByFile } from './shared/results';
import { recordRun } from './shared/run-record';
import { formatCount, formatDuration, formatPlace, indent, singleLine } from './shared/text';

const SEPARATOR = '-'.repeat(80);

function describeFailure(result: TestResult): string {
  const { test } = result;
  const lines = [
    `Test:   ${singleLine(nameWithProject(test))}`,
    ...(test.className ? [`Class:  ${singleLine(test.className)}`] : []),
    ...(test.method ? [`Method: ${singleLine(test.method)}`] : []),
    `File:   ${formatPlace(test.location)}`,
    `Thrown: ${formatPlace(placeOfFailure(result))}`,
    ...remarksOnRepeats(result).map((remark) => `Repeat: ${remark}`),
    '',
    // Indented, so that no message can pass for a separator or a heading.
    ...indent(describeErrors(result.errors).split('\n')),
    SEPARATOR,
  ];
  return `${lines.join('\n')}\n`;
}

export function exceptionLogReporter(context: ReporterContext): Reporter {
  return recordRun(
    ({ results, finished }) => {
      if (results.length === 0) return;
      for (const result of sortByFile(results)) context.write(describeFailure(result));
      context.write(`${formatCount(results.length, 'failure')}, total time ${formatDuration(finished.durationMs)}\n`);
    },
    ({ status }) => status === 'failed',
  );
}
