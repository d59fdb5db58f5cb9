import type { ErrorInfo, RunFinished, SourceLocation, TestResult } from '../../src/events/events';
import { compareText } from './text';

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

export function placeOfFailure(result: TestResult, errors: ErrorInfo[] = result.errors): SourceLocation {
  return errors[0]?.location ?? result.test.location;
}

/** Files finish in any order. Within a file, the order of running is kept. */
export function sortByFile(results: TestResult[]): TestResult[] {
  return results.toSorted((left, right) => compareText(left.test.file, right.test.file));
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
