import type { Notice, RunEvent, TestResult, Totals } from '../../events/events';
import { totalsOf } from '../../events/totals';
import { EXIT_MISUSED, UsageError } from '../exit-codes';
import type { RunOptions } from '../options/config';
import { checkOptions } from '../options/check';
import { resolveSettings } from '../options/settings';
import { printNotice } from '../report/print-notice';
import { createPool, runTests } from './run-tests';

export interface RunResult {
  /** What the CLI would exit with. */
  readonly exitCode: number;
  readonly totals: Totals;
  /** In the order of finishing. */
  readonly results: readonly TestResult[];
  /** Warnings and errors about the run as a whole, such as the reason for exit code 2. */
  readonly notices: readonly Notice[];
}

export async function runWithResult(options: RunOptions): Promise<RunResult> {
  const [results, notices]: [TestResult[], Notice[]] = [[], []];
  const observe = (event: RunEvent): void => {
    if (event.type === 'test-finished') results.push(event);
    else if (event.type === 'notice') notices.push(event);
  };
  let exitCode = EXIT_MISUSED;
  try {
    checkOptions(options, 'run()', (key) => `run(): '${key}'`);
    const settings = await resolveSettings(options);
    const pool = createPool(settings);
    exitCode = await runTests(settings, pool, { signal: options.signal, observe }).finally(() => pool.close());
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    notices.push({ type: 'notice', level: 'error', message: error.message });
    printNotice(typeof options.stderr?.write === 'function' ? options.stderr : process.stderr, 'error', error.message);
  }
  return { exitCode, totals: totalsOf(results), results, notices };
}
