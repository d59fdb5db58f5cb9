// `init --verify`: the old script and the new one must run the same tests, with the same results.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXIT_FAILED, EXIT_PASSED, UsageError } from '../../exit-codes';
import { scriptsIn } from '../manifest';
import { oldScriptIn, ownScriptIn } from '../script/names';
import { ObservedRun, type Outcome } from './observed-run';
import { differencesBetween } from './results';

const MAX_DIFFERENCES = 100;
const OUTPUT_LINES = 15;

function observe(folder: string, name: string, say: (line: string) => void): Outcome {
  say(`Running the "${name}" script: ${scriptsIn(folder)[name]}`);
  const scratch = mkdtempSync(join(tmpdir(), 'annot-test-verify-'));
  try {
    const outcome = new ObservedRun(scratch).run({ folder, name, args: [] });
    const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map(
      (wanted) => outcome.results.filter(({ status }) => status === wanted).length,
    );
    say(
      `  ${passed} passed, ${failed} failed, ${skipped} skipped; exit code ${outcome.exitCode}; ${(outcome.durationMs / 1000).toFixed(1)} s`,
    );
    return outcome;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Where no test explains how a script ended, its last words may. */
function endingOf(name: string, { output }: Outcome): string {
  return [`The "${name}" script ended with:`, ...output.trimEnd().split('\n').slice(-OUTPUT_LINES)].join('\n  ');
}

export function verifyMove(root: string, say: (line: string) => void): number {
  const [old, script] = [oldScriptIn(root), ownScriptIn(root)];
  if (old === undefined || script === undefined)
    throw new UsageError(
      'There is nothing to compare: --verify needs a script that runs Jest, Mocha or Vitest, and one that runs annot-test.',
    );
  const [before, after] = [observe(root, old, say), observe(root, script, say)];
  const isComparable = before.results.length > 0;
  const differences = isComparable ? differencesBetween(before.results, after.results, root) : [];
  for (const text of before.unread.filter((one) => !after.unread.includes(one)))
    differences.unshift(`${text} ran before, and does not run now`);
  if (before.exitCode !== after.exitCode)
    differences.unshift(`The exit code was ${before.exitCode} before, and is ${after.exitCode} now`);
  if (isComparable && differences.length === 0) {
    say('No difference: the same tests ran, with the same results and the same exit code.');
    if (before.exitCode !== 0)
      say(
        'But both scripts failed, which can hide a gate or a later step that only one of them has. Verify again when they pass.',
      );
    return EXIT_PASSED;
  }

  const more = differences.length > MAX_DIFFERENCES ? [`and ${differences.length - MAX_DIFFERENCES} more`] : [];
  if (differences.length > 0)
    say(
      [
        `${differences.length} ${differences.length === 1 ? 'difference' : 'differences'}:`,
        ...differences.slice(0, MAX_DIFFERENCES),
        ...more,
      ].join('\n  '),
    );
  if (!isComparable) say(`The tests cannot be compared: the "${old}" script gave no results of Jest, Mocha or Vitest.`);
  for (const [name, outcome] of [
    [old, before],
    [script, after],
  ] as const) {
    const isUnexplained = outcome.exitCode !== 0 && !outcome.results.some(({ status }) => status === 'failed');
    if (isUnexplained) say(endingOf(name, outcome));
  }
  return EXIT_FAILED;
}
