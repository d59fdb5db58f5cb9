import type { ErrorInfo, TestResult, TestStatus } from '../../src/events/events';
import { nameWithProject } from '../../src/events/names';
import { isFlaky } from '../../src/events/totals';
import type { MarkedLine } from '../shared/diff';
import { markErrors } from '../shared/error-text';
import { MAX_LINE_LENGTH, splitForFolding } from '../shared/folding';
import { formatRerunCommand } from '../shared/rerun-command';
import { remarksOnRepeats, sortByFile, type Output } from '../shared/results';
import { formatDuration, formatPlace, plainText, printable, singleLine } from '../shared/text';
import { markup, type Markup } from './markup';

/** A test as the page's script gets it. Only the rows in view become elements. */
export interface TestRow {
  status: TestStatus | 'flaky';
  name: string;
  place: string;
  duration: string;
  tags: string[];
  /** What the search looks through, besides all that the row shows. */
  keywords: string;
  /** HTML, or empty where there is nothing more to say. */
  details: string;
}

const STATUS_ORDER: TestRow['status'][] = ['failed', 'flaky', 'skipped', 'passed'];

/** The label is an attribute, so that it is neither searched nor copied. */
function showFold(label: string, content: string | Markup[]): Markup {
  return markup`<details class="fold"><summary aria-label="${label}"></summary>${content}</details>`;
}

/** `text` has its line break, unless it is the last. */
function showLine({ text, side }: MarkedLine): Markup {
  const line = text.replace(/\n$/, '');
  const [start = ''] =
    line.length > MAX_LINE_LENGTH ? line.slice(0, MAX_LINE_LENGTH / 2).split(/[\ud800-\udbff]$/) : [line];
  const rest = text.slice(start.length);
  const shown =
    start === line ? start : markup`${start}${showFold(`${line.length - start.length} more characters`, rest)}`;
  return markup`${side ? markup`<span class="${side}">${shown}</span>` : shown}${start === line ? rest : ''}`;
}

function showLines(title: string, lines: MarkedLine[]): Markup | undefined {
  if (lines.length === 0) return undefined;
  const { head, folded, tail } = splitForFolding(lines.map(showLine));
  const middle = folded.length > 0 ? showFold(`${folded.length} more lines`, folded) : undefined;
  return markup`<h3>${title}</h3><pre>\n${head}${middle}${tail}</pre>`;
}

function showBlock(title: string, content: string): Markup | undefined {
  const lines = content === '' ? [] : printable(content).split(/(?<=\n)/);
  return showLines(
    title,
    lines.map((text) => ({ text })),
  );
}

function showErrors(title: string, errors: ErrorInfo[]): Markup | undefined {
  return showLines(
    title,
    markErrors(errors, true).map((line) => ({ ...line, text: `${line.text}\n` })),
  );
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
  const { test } = result;
  const keywords = [test.id, test.className, test.method, ...test.useCases.map(({ id }) => id)];
  return {
    status: isFlaky(result) ? 'flaky' : result.status,
    name: singleLine(nameWithProject(test)),
    place: formatPlace(test.location) + (test.location.file === test.file ? '' : `, run by ${singleLine(test.file)}`),
    duration: formatDuration(result.durationMs),
    tags: test.tags.map(singleLine),
    keywords: plainText(keywords.join(' ')).trimEnd(),
    details: showDetails(result, rerunCommand).html,
  };
}

export function rowsOf(results: TestResult[], rerunCommand: readonly string[]): TestRow[] {
  return sortByFile(results)
    .map((result) => rowOf(result, rerunCommand))
    .sort((left, right) => STATUS_ORDER.indexOf(left.status) - STATUS_ORDER.indexOf(right.status));
}
