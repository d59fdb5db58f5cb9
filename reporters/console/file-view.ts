import type { FileFinished, TestInfo, TestResult, Totals } from '../../src/events/events';
import { isFlaky } from '../../src/events/totals';
import { hasOutput, remarksOnRepeats } from '../shared/results';
import { formatCount, formatDuration, indent, singleLine } from '../shared/text';
import { showOutput } from './output-view';
import { markOf, type Style } from './style';

const SLOW_TEST_MS = 100;

export interface FileReport {
  file: string;
  totals: Totals;
  /** The results that get a line. */
  listed: TestResult[];
  /** Absent when the run ended first. */
  finished?: FileFinished;
}

export function testCountOf({ totals }: FileReport): number {
  return totals.passed + totals.failed + totals.skipped;
}

function showHeading(report: FileReport, style: Style): string {
  const { file, totals, finished } = report;
  const facts = [
    formatCount(testCountOf(report), 'test'),
    ...(['failed', 'skipped', 'flaky'] as const).filter((key) => totals[key]).map((key) => `${totals[key]} ${key}`),
    finished ? formatDuration(finished.durationMs) : 'not finished',
  ];
  const status = totals.failed ? 'failed' : totals.passed && finished ? 'passed' : 'skipped';
  return `${markOf(status, style)} ${singleLine(file)} ${style.dim(`(${facts.join(', ')})`)}`;
}

function showResult(result: TestResult, style: Style): string[] {
  const { status, skipReason, durationMs, failedAttempts } = result;
  const name = singleLine(result.test.name);
  const words = [markOf(status, style), status === 'failed' ? style.red(name) : name];
  if (status === 'skipped') words.push(style.yellow(skipReason ? `(skipped: ${singleLine(skipReason)})` : '(skipped)'));
  if (result.repeats && status !== 'skipped')
    words.push(style.dim(`(${remarksOnRepeats(result).join(', ') || formatCount(result.repeats.total, 'run')})`));
  else if (isFlaky(result)) words.push(style.yellow(`(passed on attempt ${failedAttempts.length + 1})`));
  if (durationMs >= SLOW_TEST_MS) words.push(style.dim(`(${formatDuration(durationMs)})`));
  // What a failed test printed is shown with its failure.
  return [words.join(' '), ...(status === 'failed' ? [] : indent(showOutput(result, style)))];
}

function branchOf({ suites, group }: TestInfo): string[] {
  return group === undefined ? suites : [...suites, group];
}

function showTree(results: TestResult[], style: Style): string[] {
  return results.flatMap((result, index) => {
    const previous = results[index - 1]?.test;
    const openBranch = previous ? branchOf(previous) : [];
    const branch = branchOf(result.test);
    const fork = branch.findIndex((name, depth) => name !== openBranch[depth]);
    const headings = branch.map((name, depth) => '  '.repeat(depth) + singleLine(name));
    return [
      ...(fork < 0 ? [] : headings.slice(fork)),
      ...indent(showResult(result, style), '  '.repeat(branch.length)),
    ];
  });
}

export function isNoteworthy(result: TestResult): boolean {
  return result.status !== 'passed' || isFlaky(result) || hasOutput(result);
}

/** A line for the file, and under it what it printed and the tree of the `listed` tests. */
export function showFile(report: FileReport, style: Style): string[] {
  const output = report.finished ? showOutput(report.finished, style) : [];
  return [showHeading(report, style), ...indent([...output, ...showTree(report.listed, style)])];
}

/** A file whose tests were all filtered out is not worth a line. */
export function isBlank(report: FileReport): boolean {
  return testCountOf(report) === 0 && !(report.finished && hasOutput(report.finished));
}
