import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ErrorInfo, TestResult } from '../../src/events/events';
import { isFlaky } from '../../src/events/totals';
import { writeUserFile } from '../../src/system/user-files';
import { describeErrors } from '../shared/error-text';
import { pathBelow } from '../shared/paths';
import type { Reporter, ReporterContext } from '../reporter';
import { placeOfFailure, sharedFailureKeyOf, titleOf } from '../shared/results';
import { recordRun, type RunRecord } from '../shared/run-record';
import { singleLine } from '../shared/text';
import { limitErrors } from './error-limit';
import { formatJobSummary } from './job-summary';
import { joinMissedLines } from './missed-lines';
import { formatCommand } from './workflow-command';

/** GitHub drops the whole summary of a step that is over 1 MiB. */
const MAX_SUMMARY_BYTES = 1_000_000;

function appendJobSummary(run: RunRecord): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  if (!file) return;
  const usedBytes = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  writeUserFile(file, formatJobSummary(run, MAX_SUMMARY_BYTES - usedBytes), 'append');
}

/** GitHub looks for an annotation's file from the top of the repository. */
function pathInWorkspace(root: string, file: string): string {
  const workspace = process.env.GITHUB_WORKSPACE;
  return (workspace && pathBelow(workspace, resolve(root, file))) || file;
}

/** Annotations go out as tests finish, so that the console's totals remain the last line of the log. */
export function githubReporter(context: ReporterContext): Reporter {
  const annotatedFailures = new Set<string>();
  const summary = recordRun(appendJobSummary, (result) => result.status !== 'passed' || isFlaky(result));

  const errors = limitErrors((command) => context.write(command));

  function annotationOf(level: 'error' | 'warning', title: string, result: TestResult, shown: ErrorInfo[]): string {
    const { file, line, column } = placeOfFailure(result, shown);
    const properties = { file: pathInWorkspace(context.root, file), line, col: column, title: singleLine(title) };
    return formatCommand(level, properties, describeErrors(shown));
  }

  function annotateFailure(result: TestResult): void {
    const key = sharedFailureKeyOf(result);
    if (key !== undefined && annotatedFailures.has(key)) return;
    if (key !== undefined) annotatedFailures.add(key);
    errors.add(() => annotationOf('error', titleOf(result), result, result.errors));
  }

  return {
    onEvent(event) {
      if (event.type === 'test-finished' && event.status === 'failed') {
        annotateFailure(event);
      } else if (event.type === 'test-finished' && isFlaky(event)) {
        context.write(annotationOf('warning', `Flaky: ${titleOf(event)}`, event, event.failedAttempts[0] ?? []));
      } else if (event.type === 'notice' && event.level !== 'info') {
        const command = formatCommand(event.level, { title: 'annot-test' }, event.message);
        if (event.level === 'error') errors.add(() => command);
        else context.write(command);
      } else if (event.type === 'coverage-diff-checked') {
        for (const { file, line, endLine } of joinMissedLines(event.missed)) {
          const properties = { file: pathInWorkspace(context.root, file), line, endLine, title: 'Not covered' };
          context.write(
            formatCommand(
              'warning',
              properties,
              `No test ran ${line === endLine ? 'this changed line' : 'these changed lines'}.`,
            ),
          );
        }
      } else if (event.type === 'run-finished') {
        errors.finish(event.totals);
      }
      summary.onEvent(event);
    },
  };
}
