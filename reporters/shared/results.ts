import type { ErrorInfo, RunFinished, SourceLocation, TestResult } from '../../src/events/events';
import { nameWithProject } from '../../src/events/names';
import { compareText, formatCount } from './text';

const INTERRUPTED_EXIT_CODE = 130;

/** Failed tests that have the same errors for the same reason. Most groups hold one test. */
export type FailureGroup = [TestResult, ...TestResult[]];

export interface Output {
  stdout: string;
  stderr: string;
}

export function hasOutput({ stdout, stderr }: Output): boolean {
  return stdout !== '' || stderr !== '';
}

export function verdictOf({ exitCode }: RunFinished): 'passed' | 'failed' | 'interrupted' {
  if (exitCode === INTERRUPTED_EXIT_CODE) return 'interrupted';
  return exitCode === 0 ? 'passed' : 'failed';
}

/** Under `--repeat`, how often it went wrong, as in `failed 2 of 50 runs`. Empty if it never did. */
export function remarksOnRepeats({ repeats }: TestResult): string[] {
  if (!repeats) return [];
  const { total, failed, flaky } = repeats;
  return [
    ...(failed > 0 ? [`failed ${failed} of ${formatCount(total, 'run')}`] : []),
    ...(flaky > 0 ? [`needed a retry in ${flaky} of ${formatCount(total, 'run')}`] : []),
  ];
}

/** The name, and under `--repeat` how often it went wrong. */
export function titleOf(result: TestResult): string {
  const name = nameWithProject(result.test);
  const remarks = remarksOnRepeats(result);
  return remarks.length > 0 ? `${name} (${remarks.join(', ')})` : name;
}

export function placeOfFailure(result: TestResult, errors: ErrorInfo[] = result.errors): SourceLocation {
  return errors[0]?.location ?? result.test.location;
}

/** Files finish in any order. Within a file, the order of running is kept. */
export function sortByFile(results: TestResult[]): TestResult[] {
  return results.toSorted(
    (left, right) =>
      compareText(left.test.file, right.test.file) || compareText(left.test.project ?? '', right.test.project ?? ''),
  );
}

export function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, [Item, ...Item[]]> {
  const groups = new Map<Key, [Item, ...Item[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The errors are part of the key, so that a test with a further error of its own never loses it. */
export function sharedFailureKeyOf({ sharedFailure, errors }: TestResult): string | undefined {
  return sharedFailure === undefined ? undefined : JSON.stringify([sharedFailure, errors]);
}

export function groupFailures(results: TestResult[]): FailureGroup[] {
  const failures = sortByFile(results.filter(({ status }) => status === 'failed'));
  return [...groupBy(failures, (result) => sharedFailureKeyOf(result) ?? result).values()];
}
