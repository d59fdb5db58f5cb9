import type { ErrorInfo, Notice, TestResult } from '../src/events/events';
import { fullNameOf, labelOf } from '../src/events/names';
import { describeErrors } from './shared/error-text';
import { commandsOfCoverage, toLogJson, toLogText } from './shared/log-text';
import type { Reporter, ReporterContext } from './reporter';
import { placeOfFailure, verdictOf } from './shared/results';
import { formatTotals, printable, printableLines, singleLine } from './shared/text';

function escapeTap(text: string): string {
  return singleLine(text).replace(/[\\#]/g, '\\$&');
}

/** A description that ends in a brace would open a subtest. */
function describePoint(text: string): string {
  return escapeTap(text).replace(/\{\s*$/, '\\u007b');
}

function commentOn(label: string, text: string): string[] {
  return text === '' ? [] : printableLines(text).map((line) => `# ${label}: ${line}`.trimEnd());
}

/** JSON is YAML, and keeps any text on one line, where it cannot end the block. */
function yamlBlock(fields: Record<string, unknown>): string[] {
  const cleanText = (_key: string, value: unknown): unknown => (typeof value === 'string' ? printable(value) : value);
  const lines = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  ${key}: ${toLogJson(value, cleanText)}`);
  return lines.length > 0 ? ['  ---', ...lines, '  ...'] : [];
}

function failureFields(result: TestResult, { message, type, comparison }: ErrorInfo): Record<string, unknown> {
  return { message, type, at: placeOfFailure(result), ...comparison, stack: describeErrors(result.errors) };
}

function testPoint(number: number, result: TestResult): string[] {
  const { test, status, errors, failedAttempts, repeats } = result;
  const description = describePoint(`${labelOf(test)} > ${fullNameOf(test)}`);
  const directive = status === 'skipped' ? ` # SKIP ${describePoint(result.skipReason ?? '')}`.trimEnd() : '';
  return [
    `${status === 'failed' ? 'not ok' : 'ok'} ${number} - ${description}${directive}`,
    ...yamlBlock({
      ...(errors[0] && failureFields(result, errors[0])),
      repeats,
      failedAttempts: failedAttempts.length > 0 ? failedAttempts.map(describeErrors) : undefined,
    }),
    ...commentOn('stdout', result.stdout),
    ...commentOn('stderr', result.stderr),
  ];
}

export function tapReporter(context: ReporterContext): Reporter {
  let points = 0;
  let hasFailedPoint = false;

  function print(lines: string[], ownCommands?: string[]): void {
    if (lines.length > 0) context.write(toLogText(lines, ownCommands));
  }

  /** TAP has no other way to say that a run failed although its tests passed. */
  function failRun(message: string): void {
    hasFailedPoint = true;
    print([`not ok ${++points} - ${describePoint(printableLines(message)[0] ?? '')}`, ...yamlBlock({ message })]);
  }

  function printNotice({ level, message }: Notice): void {
    if (level === 'error') failRun(message);
    else print(commentOn(level, message));
  }

  return {
    onEvent(event) {
      if (event.type === 'run-started') {
        print(['TAP version 14', ...commentOn('seed', String(event.seed ?? ''))]);
      } else if (event.type === 'test-finished') {
        hasFailedPoint ||= event.status === 'failed';
        print(testPoint(++points, event));
      } else if (event.type === 'file-finished') {
        const file = singleLine(labelOf(event));
        print([...commentOn(`stdout of ${file}`, event.stdout), ...commentOn(`stderr of ${file}`, event.stderr)]);
      } else if (event.type === 'notice') {
        printNotice(event);
      } else if (event.type === 'coverage-reported') {
        print(commentOn('coverage', event.text), commentOn('coverage', commandsOfCoverage(event.text).join('\n')));
      } else if (event.type === 'run-finished') {
        if (verdictOf(event) === 'interrupted') return print(['Bail out! Interrupted']);
        if (event.exitCode !== 0 && !hasFailedPoint) failRun(`The run ended with exit code ${event.exitCode}`);
        print([`1..${points}`, `# ${formatTotals(event.totals)}`]);
      }
    },
  };
}
