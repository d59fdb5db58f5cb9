import { isThenable } from '../../api/assertions/assert-all';
import { AssumptionError } from '../../api/assertions/assumptions';
import type { OpenCheck } from '../../api/checks/open-checks';
import type { TestContext } from '../../api/extension';
import type { RunningStep } from '../../api/running-step';
import type { SourceLocation, TestInfo } from '../../events/events';
import { now, startTimer, stopTimer } from '../../system/clock';
import type { Failure } from '../errors/describe-error';
import { remedyForTimeout } from '../errors/remedies';
import type { EngineHost, Step, StepScope } from '../host';
import type { Seat } from '../sharing/overlap';
import type { ScopedStore } from './store';

export type StepPlace = Pick<Step, 'during' | 'location' | 'timeout' | 'mayOverrun'> & {
  readonly isInDescribe?: boolean;
};

/** The longest delay that a timer accepts. */
const MAX_DELAY = 2 ** 31 - 1;

class TimeoutError extends Error {
  override name = 'TimeoutError';

  constructor({ during, timeout, isInDescribe = false }: StepPlace) {
    super(`${during ?? 'The test'} timed out after ${timeout} ms. ${remedyForTimeout(isInDescribe)}`);
    this.stack = `${this.name}: ${this.message}`;
  }
}

/**
 * A stretch of user code that succeeds or fails as one: an attempt at a test, a class's set-up or tear-down, or the
 * loading of a file. It owns everything that its steps start, so that a stray error can be traced back to it.
 */
export class Activity implements RunningStep {
  readonly failures: Failure[] = [];
  context?: TestContext;
  /** Present where it may overlap other tests. */
  seat?: Seat;
  /** Present under `--repeat`. The attempts of one repetition share it. */
  repetition?: number;
  isOver = false;
  /** Only the first error after its end is reported, since an interval could go on throwing. */
  hadLateError = false;
  /** Stays set when an extension handles the error. */
  hasThrown = false;
  runsAgain?: boolean;
  postponed?: Error[];
  openChecks?: Set<OpenCheck>;
  retries?: number;
  warnsOfSlips?: boolean;
  expectsFailure?: boolean;
  warnsOfRejections?: boolean;
  defersRejections?: boolean;
  strayErrorsAreFinal?: boolean;
  hasFailedForGood = false;
  private place: StepPlace;
  private deadline = Infinity;
  private watchAnew?: () => void;
  private stopWaiting?: () => void;
  private controller?: AbortController;

  constructor(
    private readonly host: EngineHost,
    /** The test, or the problem that a failure of this activity would be reported as. */
    readonly info: TestInfo,
    readonly scope: StepScope,
    readonly id = info.id,
  ) {
    this.place = { location: info.location, timeout: 0 };
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  get isClean(): boolean {
    return this.failures.length === 0;
  }

  /** Everything but failed assumptions. */
  get realFailures(): Failure[] {
    return this.failures.filter(({ error }) => !isAssumption(error));
  }

  get skipReason(): string | undefined {
    return (this.failures.find(({ error }) => isAssumption(error))?.error as Error | undefined)?.message;
  }

  get location(): SourceLocation {
    return this.place.location;
  }

  get timeout(): number {
    return this.place.timeout;
  }

  set timeout(timeout: number) {
    this.enter({ ...this.place, timeout });
    this.watchAnew?.();
  }

  /** Notes an assertion that must be finished before the activity ends. */
  open(check: OpenCheck): Set<OpenCheck> {
    check.during = this.place.during;
    check.isInTest = this.scope === 'test' && this.place.during === undefined;
    return (this.openChecks ??= new Set()).add(check);
  }

  fail(error: unknown, remark?: string): void {
    this.hasThrown = true;
    // One error can arrive twice: `process.exit` reports it, and then throws it.
    if (Object(error) === error && this.failures.some((failure) => failure.error === error)) return;
    this.failures[this.failures.length] = { error, remark, during: this.place.during, location: this.place.location };
  }

  forgetFailures(): void {
    if (this.hasFailedForGood) return;
    this.failures.length = 0;
    this.postponed = undefined;
  }

  own<Result>(work: () => Result): Result {
    return this.host.runOwned(this, work);
  }

  /** For a fault that is found after the step that made it. */
  failAfterwards(error: unknown, during?: string): void {
    this.failures[this.failures.length] = { error, during, location: this.info.location };
  }

  /** Fails the current step without waiting for it any longer. */
  interrupt(error: unknown, remark?: string): void {
    this.fail(error, remark);
    this.stopWaiting?.();
    (this.controller ??= new AbortController()).abort(error);
  }

  /** Runs user code within its time limit. What it throws is recorded, not thrown. */
  step(place: StepPlace, work: () => unknown): void | Promise<void> {
    const { host } = this;
    this.enter(place);
    const failuresBefore = this.failures.length;
    try {
      const result = host.runOwned(this, work);
      if (isThenable(result)) return this.waitFor(result, failuresBefore);
      if (this.hasOverrun()) this.interrupt(new TimeoutError(this.place));
    } catch (error) {
      this.fail(error);
    }
  }

  async close(store: ScopedStore, place: StepPlace): Promise<void> {
    for (let closer = store.takeCloser(); closer; closer = store.takeCloser()) await this.step(place, closer);
  }

  /** Starts the clock, here and in the main process. */
  private enter(place: StepPlace): void {
    const { host } = this;
    const timeout = host.settings.timeoutsOff || place.timeout > MAX_DELAY ? 0 : place.timeout;
    this.place = place;
    host.send({
      type: 'step',
      id: this.id,
      scope: this.scope,
      during: place.during,
      location: place.location,
      timeout,
      mayOverrun: place.mayOverrun,
    });
    this.deadline = timeout === 0 ? Infinity : now() - host.pausedMs() + timeout;
  }

  private timeLeft(): number {
    return Math.min(MAX_DELAY, this.deadline - (now() - this.host.pausedMs()));
  }

  private hasOverrun(): boolean {
    return !this.place.mayOverrun && this.timeLeft() < 0;
  }

  private waitFor(result: PromiseLike<unknown>, failuresBefore: number): Promise<void> {
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      let isWaiting = true;
      const stop = (): void => {
        isWaiting = false;
        stopTimer(timer);
        this.stopWaiting = this.watchAnew = undefined;
        resolve();
      };
      const watch = (): void => {
        const left = this.timeLeft();
        if (left > 0) timer = startTimer(watch, Math.ceil(left));
        else this.interrupt(new TimeoutError(this.place));
      };
      // A step that was given up on has failed already; how it ends later adds nothing.
      Promise.resolve(result).then(
        () => isWaiting && (this.hasOverrun() ? watch() : stop()),
        (error: unknown) => isWaiting && (this.fail(error), stop()),
      );
      this.stopWaiting = stop;
      this.watchAnew = () => (stopTimer(timer), watch());
      if (this.failures.length > failuresBefore) stop();
      else if (this.place.mayOverrun && this.timeLeft() <= 0) timer = startTimer(watch);
      else watch();
    });
  }
}

export function isAssumption(error: unknown): boolean {
  try {
    return error instanceof AssumptionError;
  } catch {
    return false;
  }
}
