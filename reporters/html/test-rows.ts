import type { ErrorInfo, TestResult, TestStatus } from '../../src/events/events';
import { nameWithProject } from '../../src/events/names';
import { isFlaky } from '../../src/events/totals';
import { markErrors } from '../shared/error-text';
import { formatRerunCommand } from '../shared/rerun-command';
import { remarksOnRepeats, sortByFile, type Output } from '../shared/results';
import { formatDuration, formatPlace, plainText, singleLine } from '../shared/text';
import { markup, type Markup } from './markup';

/** A test as the page's script gets it. Only the rows in view become elements. */
export interface TestRow {
  status: TestStatus | 'flaky';
  name: string;
  place: string;
  duration: string;
  tags: string[];
  /** Further text that the search looks through. */
  keywords: string;
  /** HTML, or empty where there is nothing more to say. */
  details: string;
}

const STATUS_ORDER: TestRow['status'][] = ['failed', 'flaky', 'skipped', 'passed'];

function showBlock(title: string, content: string | Markup[]): Markup | undefined {
  return content.length > 0 ? markup`<h3>${title}</h3><pre>\n${content}</pre>` : undefined;
}

function showErrors(title: string, errors: ErrorInfo[]): Markup | undefined {
  const lines = markErrors(errors).map(({ text, side }) =>
    side ? markup`<span class="${side}">${text}</span>\n` : markup`${text}\n`,
  );
  return showBlock(title, lines);
}

export function showOutput({ stdout, stderr }: Output): Markup {
  return markup`${showBlock('Standard output', stdout)}${showBlock('Standard error', stderr)}`;
}

function showDetails(result: TestResult, rerunCommand: readonly string[]): Markup {
  return markup`${[
    showBlock('Reason', result.skipReason ?? ''),
    showBlock('Repeated', remarksOnRepeats(result).join(', ')),
    showErrors('Failure', result.errors),
    result.failedAttempts.map((errors, index) => showErrors(`Attempt ${index + 1}`, errors)),
    showOutput(result),
    result.status === 'failed' ? showBlock('Run again', formatRerunCommand(rerunCommand, result.test)) : undefined,
  ]}`;
}

function rowOf(result: TestResult, rerunCommand: readonly string[]): TestRow {
  const { test, errors, skipReason = '' } = result;
  const keywords = [test.className, test.method, skipReason, ...errors.map(({ message }) => message)];
  return {
    status: isFlaky(result) ? 'flaky' : result.status,
    name: singleLine(nameWithProject(test)),
    place: formatPlace(test.location) + (test.location.file === test.file ? '' : `, run by ${singleLine(test.file)}`),
    duration: formatDuration(result.durationMs),
    tags: test.tags.map(singleLine),
    keywords: plainText([...keywords, ...test.useCases.map(({ id }) => id)].join(' ')).trimEnd(),
    details: showDetails(result, rerunCommand).html,
  };
}

export function rowsOf(results: TestResult[], rerunCommand: readonly string[]): TestRow[] {
  return sortByFile(results)
    .map((result) => rowOf(result, rerunCommand))
    .sort((left, right) => STATUS_ORDER.indexOf(left.status) - STATUS_ORDER.indexOf(right.status));
}
