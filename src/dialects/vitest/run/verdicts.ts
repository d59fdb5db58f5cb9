// The options by which a test's result is not simply what its attempt gave.
import { retryOf, type Options } from '../declare/options';
import type { TestRun } from './test-run';

function invert({ step, state }: TestRun): void {
  if (state === 'pass') throw new Error('This test is marked with .fails, but it passed. Remove the mark.');
  if (state === 'fail') step.forgetFailures();
}

function retryOnlyIf(condition: RegExp | ((error: Error) => boolean), { errors, step }: TestRun): void {
  const error = errors.at(-1) as Error | undefined;
  if (error && !(condition instanceof RegExp ? condition.test(error.message) : condition(error))) step.retries = 0;
}

/** `onRepeat` is told the number of the repetition that comes next. */
export function arrangeVerdict(run: TestRun, options: Options, onRepeat: (count: number) => void): void {
  const { fails, repeats = 0 } = options;
  const { condition } = retryOf(options);
  if (!fails && !condition && repeats === 0) return;
  run.step.expectsFailure = fails;
  run.atEnd({
    phase: 'verdict',
    run() {
      if (condition) retryOnlyIf(condition, run);
      if (fails) invert(run);
      if (run.state !== 'pass') return;
      run.step.runsAgain = run.repeatCount < repeats;
      onRepeat(run.step.runsAgain ? run.repeatCount + 1 : 0);
    },
  });
}
