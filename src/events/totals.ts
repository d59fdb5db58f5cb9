import type { TestResult, Totals } from './events';

export function emptyTotals(): Totals {
  return { passed: 0, failed: 0, skipped: 0, flaky: 0 };
}

export function isFlaky(result: TestResult): boolean {
  return result.status === 'passed' && result.failedAttempts.length > 0;
}

export function countResult(totals: Totals, result: TestResult): void {
  totals[result.status] += 1;
  if (isFlaky(result)) totals.flaky += 1;
}

export function totalsOf(results: Iterable<TestResult>): Totals {
  const totals = emptyTotals();
  for (const result of results) countResult(totals, result);
  return totals;
}
