import type { TestResult } from '../../src/events/events';
import { describeShard } from '../../src/events/shards';
import { isFlaky } from '../../src/events/totals';
import { describeErrors, headlineOf } from '../shared/error-text';
import { groupFailures, placeOfFailure, sortByFile, titleOf, verdictOf, type FailureGroup } from '../shared/results';
import type { RunRecord } from '../shared/run-record';
import { formatDuration, formatPlace, formatTotals } from '../shared/text';
import { codeBlock, inlineText, tableHead, tableRow } from './markdown';

interface Section {
  opening: string;
  /** Lazy, since most of a long list is never shown. */
  items: (() => string)[];
}

/** Kept free for the headings and the lines that say what was left out. */
const RESERVED_BYTES = 2000;

function section<Item>(title: string, items: Item[], show: (item: Item) => string, columns?: string[]): Section {
  const opening = `\n### ${title}\n${columns ? `\n${tableHead(columns)}\n` : ''}`;
  return { opening, items: items.map((item) => () => `${columns ? '' : '\n'}${show(item)}\n`) };
}

function showFailure([first, ...others]: FailureGroup): string {
  const sharers = others.length > 0 ? ` and ${others.length} more with the same failure` : '';
  const heading = `#### ${inlineText(titleOf(first))}${sharers}`;
  return `${heading}\n\nAt ${inlineText(formatPlace(placeOfFailure(first)))}\n\n${codeBlock(describeErrors(first.errors))}`;
}

function testSection(title: string, results: TestResult[], column: string, say: (r: TestResult) => string): Section {
  const show = (result: TestResult): string => tableRow([titleOf(result), result.test.file, say(result)]);
  return section(title, sortByFile(results), show, ['Test', 'File', column]);
}

function sectionsOf({ results, notices, useCases, coverageText }: RunRecord): Section[] {
  const problems = notices.filter(({ level }) => level !== 'info');
  const skipped = results.filter(({ status }) => status === 'skipped');
  return [
    section('Errors and warnings', problems, ({ level, message }) => codeBlock(`${level}: ${message}`)),
    section('Use cases', useCases, ({ id, title = '', status }) => tableRow([id, title, status]), [
      'Id',
      'Title',
      'Status',
    ]),
    section('Failures', groupFailures(results), showFailure),
    testSection('Flaky tests', results.filter(isFlaky), 'First failure', ({ failedAttempts: [errors = []] }) =>
      errors.map(headlineOf).join('; '),
    ),
    section('Coverage', coverageText ? [coverageText] : [], codeBlock),
    testSection('Skipped tests', skipped, 'Reason', ({ skipReason = '' }) => skipReason),
  ].filter(({ items }) => items.length > 0);
}

/** Markdown of at most `maxBytes`, or nothing where not even the headings would fit. */
export function formatJobSummary(run: RunRecord, maxBytes: number): string {
  if (maxBytes < RESERVED_BYTES) return '';
  const { started, finished } = run;
  const shard = started?.shard ? `, ${describeShard(started.shard)}` : '';
  const seed = started?.seed === undefined ? '' : `, shuffled with \`--seed ${started.seed}\``;
  const facts = `**${formatTotals(finished.totals)}** in ${formatDuration(finished.durationMs)}${shard}${seed}`;
  let summary = `\n## annot-test: ${verdictOf(finished)}\n\n${facts}\n`;
  let freeBytes = maxBytes - RESERVED_BYTES;
  for (const { opening, items } of sectionsOf(run)) {
    summary += opening;
    for (const [index, show] of items.entries()) {
      const item = show();
      if (Buffer.byteLength(item) > freeBytes) {
        summary += `\n${items.length - index} more did not fit in this summary.\n`;
        break;
      }
      freeBytes -= Buffer.byteLength(item);
      summary += item;
    }
  }
  return summary;
}
