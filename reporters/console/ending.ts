import type { Notice, TestResult, Totals, UseCaseResult } from '../../src/events/events';
import { describeShard } from '../../src/events/shards';
import { isFlaky } from '../../src/events/totals';
import { headlineOf } from '../shared/error-text';
import type { ReporterContext } from '../reporter';
import { placeOfFailure, sortByFile, titleOf, verdictOf } from '../shared/results';
import type { RunRecord } from '../shared/run-record';
import {
  formatCount,
  formatDuration,
  formatPlace,
  indent,
  joinParagraphs,
  printableLines,
  singleLine,
} from '../shared/text';
import { showFailures } from './failure-view';
import type { Slowest } from './slowest';
import { markOf, paintAs, type Style } from './style';

const USE_CASE_LOOKS = { verified: 'passed', failing: 'failed', skipped: 'skipped', missing: 'failed' } as const;

function showSection(title: string, lines: string[], style: Style): string[] {
  return lines.length > 0 ? [style.bold(title), ...indent(lines)] : [];
}

function showFlaky(result: TestResult, style: Style): string[] {
  const attempts = result.failedAttempts.map((errors, index) => {
    const place = style.dim(`(${formatPlace(placeOfFailure(result, errors))})`);
    return `Attempt ${index + 1}: ${errors.map(headlineOf).join('; ')} ${place}`;
  });
  return [`${style.yellow('!')} ${singleLine(titleOf(result))}`, ...indent(attempts)];
}

function showUseCases(useCases: UseCaseResult[], style: Style): string[] {
  const idWidth = useCases.reduce((width, { id }) => Math.max(width, singleLine(id).length), 0);
  return useCases.map(({ id, title = '', status }) => {
    const look = USE_CASE_LOOKS[status];
    const state = paintAs(look, status, style) + ' '.repeat('verified'.length - status.length);
    return `${markOf(look, style)} ${singleLine(id).padEnd(idWidth)}  ${state}  ${singleLine(title)}`.trimEnd();
  });
}

export function showNotice({ level, message }: Notice, style: Style): string[] {
  const label = { info: style.cyan('Note:'), warning: style.yellow('Warning:'), error: style.red('Error:') }[level];
  const [first, ...rest] = printableLines(message);
  return [`${label} ${first}`, ...indent(rest)];
}

function showRunFacts({ started, finished, finishedFiles }: RunRecord, style: Style): string[] {
  const duration = formatDuration(finished.durationMs);
  const shard = started?.shard ? ` (${describeShard(started.shard)})` : '';
  const allFiles = formatCount(started?.files.length ?? 0, 'file');
  return [
    ...(started?.seed === undefined ? [] : [`The order was shuffled. Repeat it with --seed ${started.seed}`]),
    verdictOf(finished) === 'interrupted'
      ? style.yellow(`Interrupted after ${duration}, with ${finishedFiles.length} of ${allFiles} finished${shard}`)
      : style.dim(`Ran ${formatCount(finishedFiles.length, 'file')} in ${duration}${shard}`),
  ];
}

function showTotals(totals: Totals, style: Style): string {
  return (['passed', 'failed', 'skipped'] as const)
    .map((status) => (totals[status] ? paintAs(status, `${totals[status]} ${status}`, style) : `0 ${status}`))
    .join(', ');
}

export function belongsInEnding(result: TestResult): boolean {
  return result.status === 'failed' || isFlaky(result);
}

/** Warnings and errors come last, so that they cannot scroll away. Notes are shown as they arrive, not here. */
export function showEnding(run: RunRecord, context: ReporterContext, style: Style, slowest: Slowest): string[] {
  const flaky = sortByFile(run.results.filter(isFlaky)).flatMap((result) => showFlaky(result, style));
  // The coverage table is coloured by its maker.
  const coverage = context.color ? run.coverageText.trimEnd().split('\n') : printableLines(run.coverageText);
  return joinParagraphs([
    showFailures(run.results, context, style),
    showSection('Flaky tests', flaky, style),
    slowest.show(style),
    run.coverageText ? coverage : [],
    showSection('Use cases', showUseCases(run.useCases, style), style),
    run.notices.filter(({ level }) => level !== 'info').flatMap((notice) => showNotice(notice, style)),
    [...showRunFacts(run, style), showTotals(run.finished.totals, style)],
  ]);
}
