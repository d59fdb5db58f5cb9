import { AssumptionError } from '../../../api/assertions/assumptions';
import type { TestContext } from '../../../api/extension';
import { runningStep, type RunningStep } from '../../../api/running-step';
import { demandFunction } from '../../declare/collector';
import type { Spec } from '../../declare/declarations';
import type { RuntimeConfig } from '../config';
import { AssertionCount } from '../expect/assertion-count';
import { revived } from '../expect/errors';
import { Endings, type Ending } from './endings';
import { Task, type FileFacts } from './tasks';

export interface RunHost {
  readonly facts: FileFacts;
  readonly config: RuntimeConfig;
  /** The `expect` of one test's context. */
  expectFor(run: TestRun): unknown;
}

/** Runs work in the async context in which an around-hook has let the test go on. */
export type Scope = <Result>(work: () => Result) => Result;

/** `@vitest/expect` reports to a test through `result`, `promises` and `onFinished`. */
class RunningTask extends Task {
  readonly #run: TestRun;
  readonly annotations: object[] = [];
  promises?: Promise<unknown>[];

  constructor(run: TestRun, facts: FileFacts) {
    super(run.spec, facts);
    this.#run = run;
  }

  get context(): object {
    return this.#run.context;
  }

  get timeout(): number | undefined {
    return this.#run.spec.timeout ?? this.#run.step.timeout;
  }

  get result(): object {
    const run = this.#run;
    const { state, repeatCount } = run;
    const push = (error: unknown): void => run.failLater(revived(error));
    const errors = Object.defineProperty(run.errors, 'push', { value: push });
    return { state, repeatCount, retryCount: run.attempt.attempt - 1, errors };
  }

  get onFinished(): object {
    return { push: (listener: unknown) => this.#run.listen('finished', listener) };
  }
}

/** One attempt at a test, with its each-hooks. */
export class TestRun {
  readonly task: RunningTask;
  readonly assertions = new AssertionCount();
  readonly step: RunningStep = runningStep()!;
  hasBegun = false;
  /** Whether its around-hooks have all let it go on. */
  hasEntered = false;
  stage: 'before' | 'body' | 'after' = 'before';
  private failuresBeforeAfterHooks?: number;
  scope?: Scope;
  private readonly endings = new Endings();
  private ownContext?: Record<string, unknown>;
  private isEndingDue = false;

  constructor(
    private readonly host: RunHost,
    readonly spec: Spec,
    readonly attempt: TestContext,
    readonly repeatCount: number,
  ) {
    this.task = new RunningTask(this, host.facts);
  }

  get errors(): unknown[] {
    return [
      ...this.attempt.errors.filter((error) => !(error instanceof AssumptionError)),
      ...(this.step.postponed ?? []),
    ];
  }

  get state(): 'run' | 'pass' | 'fail' | 'skip' {
    if (this.errors.length > 0) return 'fail';
    return this.attempt.errors.length > 0 ? 'skip' : this.stage === 'after' ? 'pass' : 'run';
  }

  get context(): Record<string, unknown> {
    return (this.ownContext ??= this.createContext());
  }

  /** As in Vitest, an after-hook that fails is the last of them, and of the clean-ups. Ask before each. */
  get hasFailedAfterwards(): boolean {
    return (this.failuresBeforeAfterHooks ??= this.attempt.errors.length) < this.attempt.errors.length;
  }

  /** The test goes on, and fails at its end. */
  failLater(error: Error): void {
    (this.step.postponed ??= []).push(error);
  }

  listen(phase: 'finished' | 'failed', given: unknown, timeout?: number): void {
    const listener = demandFunction(phase === 'failed' ? 'onTestFailed' : 'onTestFinished', given);
    this.atEnd({
      phase,
      timeout,
      run: () => (phase === 'finished' || this.state === 'fail') && listener(this.context),
    });
  }

  atEnd(ending: Ending): void {
    this.endings.add(ending);
    this.scheduleEnding();
  }

  inScope<Result>(work: () => Result): Result {
    return this.scope ? this.scope(() => this.step.own(work)) : work();
  }

  /** Each is a step of its own, with its own time, and runs even if the one before it has failed. */
  private scheduleEnding(): void {
    if (this.isEndingDue || this.endings.isEmpty) return;
    this.isEndingDue = true;
    this.attempt.store.onClose(() => {
      const { run, timeout = this.host.config.hookTimeout } = this.endings.take()!;
      this.isEndingDue = false;
      this.scheduleEnding();
      this.stage = 'after';
      this.step.timeout = timeout;
      return this.inScope(run);
    });
  }

  private createContext(): Record<string, unknown> {
    const context = (): never => {
      throw new Error("Vitest's tests get a context, and no done(). Return a promise instead.");
    };
    let expect: unknown;
    Object.defineProperties(context, {
      signal: { get: () => this.attempt.signal, enumerable: true },
      expect: { get: () => (expect ??= this.host.expectFor(this)) },
    });
    return Object.assign(context, {
      task: this.task,
      skip(condition?: unknown, note?: string) {
        if (condition !== false)
          throw new AssumptionError(typeof condition === 'string' ? condition : (note ?? 'skipped'));
      },
      annotate: async (message: string, type?: unknown) => {
        const annotation = { message, type: typeof type === 'string' ? type : 'notice' };
        this.task.annotations.push(annotation);
        process.stdout.write(`${annotation.type}: ${message}\n`);
        return annotation;
      },
      onTestFinished: (listener: unknown, timeout?: number) => this.listen('finished', listener, timeout),
      onTestFailed: (listener: unknown, timeout?: number) => this.listen('failed', listener, timeout),
    }) as never;
  }
}
