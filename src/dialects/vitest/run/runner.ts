// Calls tests and hooks as Vitest does: with a context, fixtures, and what they leave to be run at the end.
import { AsyncResource } from 'node:async_hooks';
import { isThenable } from '../../../api/assertions/assert-all';
import { activeTestContext } from '../../../api/current-test';
import type { TestContext } from '../../../api/extension';
import { runningStep } from '../../../api/running-step';
import { sleep } from '../../../system/clock';
import { specOfMethod, type Call, type Hook, type Spec, type Suite } from '../../declare/declarations';
import { optionsOf, retryOf } from '../declare/options';
import type { Callback } from './callback';
import { Endings, type Ending } from './endings';
import { FixtureValues } from './fixture-values';
import type { Fixtures } from './fixtures';
import { Task } from './tasks';
import { TestRun, type RunHost, type Scope } from './test-run';
import { arrangeVerdict } from './verdicts';
import { runUntilUsed } from './wrapping';

export interface RunnerHost extends RunHost {
  readonly root: Suite;
  specOf(attempt: TestContext): Spec | undefined;
  /** Does what the options ask for before each test. */
  prepareTest(): void;
  /** Adds what Vitest's reporter would show of an error. */
  explain(error: unknown): unknown;
}

/** Goes on at once if there is nothing to wait for, as for most tests. */
function then(result: unknown, next: (value: unknown) => unknown): unknown {
  return isThenable(result) ? result.then(next) : next(result);
}

/** Gives the scope in which the hook called its callback. */
async function enter(
  word: string,
  call: (go: () => Promise<void>) => unknown,
  atEnd: (ending: Ending) => void,
  timeout?: number,
): Promise<Scope> {
  let scope!: Scope;
  const onReached = (run: () => unknown): void => {
    scope = AsyncResource.bind((work: () => unknown) => work()) as Scope;
    atEnd({ phase: 'around', timeout, run });
  };
  await runUntilUsed(call, onReached, `${word}() has to call the function that it is given once.`);
  return scope;
}

export class Runner {
  private readonly runs = new WeakMap<TestContext, TestRun>();
  private readonly fixtures = new WeakMap<Spec, Fixtures>();
  private readonly values = new WeakMap<TestRun, FixtureValues>();
  private readonly fileValues: FixtureValues;
  private readonly aroundEach = new Map<Suite, Callback[]>();
  private readonly endings = new Map<Suite, Endings>();
  private readonly scopes = new Map<Suite, Scope>();
  private readonly repeatCounts = new Map<Spec, number>();

  constructor(private readonly host: RunnerHost) {
    this.fileValues = new FixtureValues((run) => this.atEndOf(host.root, { phase: 'fixture', run }));
  }

  /** That of the test on whose behalf code is running, which may be a class's. */
  get current(): TestRun | undefined {
    const attempt = activeTestContext();
    if (!attempt) return undefined;
    return (
      this.runs.get(attempt) ??
      (runningStep() && this.open(attempt, this.host.specOf(attempt) ?? specOfMethod(attempt)))
    );
  }

  giveFixtures(spec: Spec, fixtures: Fixtures): void {
    this.fixtures.set(spec, fixtures);
  }

  addAroundEach(suite: Suite, callback: Callback): void {
    this.aroundEach.set(suite, [...(this.aroundEach.get(suite) ?? []), callback]);
  }

  callTest(call: Call, callback: Callback, args: readonly unknown[]): unknown {
    return this.within(call, (run) => {
      run.stage = 'body';
      const result = this.callWithContext(run, callback, (context) =>
        callback.contextAt === undefined ? args : [...args, context],
      );
      return then(result, () =>
        then(run.task.promises?.length && Promise.all(run.task.promises), () => run.assertions.check()),
      );
    });
  }

  callHook(call: Call, callback: Callback): unknown {
    const { role } = call.declared as Hook;
    if (!call.attempt) return this.explaining(() => this.callAroundSuite(call.declared as Hook, callback));
    return this.within(call, (run) => {
      if (this.aroundEach.size > 0 && !run.hasEntered) return undefined;
      if (role === 'AfterEach') run.stage = 'after';
      if (role === 'AfterEach' && run.hasFailedAfterwards) return undefined;
      const suite = new Task(run.spec.parent, this.host.facts);
      return then(
        this.callWithContext(run, callback, (context) => [context, suite]),
        (cleanUp) => {
          if (role !== 'BeforeEach' || typeof cleanUp !== 'function') return;
          run.atEnd({ phase: 'clean-up', timeout: callback.timeout, run: () => run.hasFailedAfterwards || cleanUp() });
        },
      );
    });
  }

  async endSuite(suite: Suite): Promise<void> {
    const step = runningStep()!;
    const endings = this.endings.get(suite);
    for (let ending = endings?.take(); ending; ending = endings?.take()) {
      step.timeout = ending.timeout ?? this.host.config.hookTimeout;
      try {
        await ending.run();
      } catch (error) {
        (step.postponed ??= []).push(this.host.explain(error) as Error);
      }
    }
  }

  private open(attempt: TestContext, spec: Spec): TestRun {
    const run = new TestRun(this.host, spec, attempt, this.repeatCounts.get(spec) ?? 0);
    this.runs.set(attempt, run);
    run.scope = this.scopeOf(spec.parent);
    // Vitest holds them against the run, whatever becomes of the test.
    run.step.strayErrorsAreFinal = true;
    arrangeVerdict(run, optionsOf(spec), (count) => this.repeatCounts.set(spec, count));
    return run;
  }

  /** Whichever of a test and its hooks comes first begins the attempt. */
  private within({ attempt, spec }: Call, work: (run: TestRun) => unknown): unknown {
    const run = this.runs.get(attempt!) ?? this.open(attempt!, spec!);
    return this.explaining(() => then(run.hasBegun ? undefined : this.begin(run), () => run.inScope(() => work(run))));
  }

  private begin(run: TestRun): unknown {
    run.hasBegun = true;
    const delay = run.attempt.attempt > 1 ? retryOf(optionsOf(run.spec)).delay : undefined;
    const prepared = delay || this.aroundEach.size > 0 ? this.enterAroundEach(run, delay) : undefined;
    return then(prepared, () => this.host.prepareTest());
  }

  private async enterAroundEach(run: TestRun, delay: number | undefined): Promise<void> {
    const { step, spec } = run;
    const { timeout } = step;
    step.timeout = 0;
    if (delay) await sleep(delay);
    const hooksOf = (suite: Suite | undefined): Callback[] =>
      suite ? [...hooksOf(suite.parent), ...(this.aroundEach.get(suite) ?? [])] : [];
    for (const callback of hooksOf(spec.parent)) {
      step.timeout = callback.timeout!;
      const call = (go: unknown): unknown =>
        run.inScope(() =>
          this.callWithContext(run, callback, (context) => [go, context, new Task(spec.parent, this.host.facts)]),
        );
      run.scope = await enter('aroundEach', call, (ending) => run.atEnd(ending), callback.timeout);
    }
    run.hasEntered = true;
    step.timeout = timeout;
  }

  private callWithContext(
    run: TestRun,
    callback: Callback,
    argsFrom: (context: object) => readonly unknown[],
  ): unknown {
    const { body } = callback;
    const definitions = this.fixtures.get(run.spec)?.within(run.spec.parent);
    if (!definitions?.size) return body(...argsFrom(run.context));
    // What an around-hook has asked for has to outlast it.
    const phase = (): Ending['phase'] => (this.aroundEach.size > 0 && !run.hasEntered ? 'around' : 'fixture');
    if (!this.values.has(run))
      this.values.set(run, new FixtureValues((undo) => run.atEnd({ phase: phase(), run: undo }), this.fileValues));
    return this.values
      .get(run)!
      .supply(run.context, definitions, callback)
      .then(() => body(...argsFrom(run.context)));
  }

  private callAroundSuite({ word, parent }: Hook, callback: Callback): unknown {
    const { body, fixtures, timeout } = callback;
    const [step, scope] = [runningStep()!, this.scopeOf(parent)];
    // Vitest 4.1 gives a context first, and earlier ones the suite. This serves as both.
    const [context, suite] = [new Task(parent, this.host.facts), new Task(parent, this.host.facts)];
    const call = (...args: unknown[]): unknown => (scope ? scope(() => step.own(() => body(...args))) : body(...args));
    const definitions = fixtures?.within(parent);
    return then(definitions?.size && this.fileValues.supply(context as never, definitions, callback), () => {
      if (word === 'aroundAll') {
        const entered = enter(
          word,
          (go) => call(go, context, suite),
          (ending) => this.atEndOf(parent, ending),
          timeout,
        );
        return entered.then((inner) => this.scopes.set(parent, inner));
      }
      return then(call(context, suite), (cleanUp) => {
        if (word === 'beforeAll' && typeof cleanUp === 'function')
          this.atEndOf(parent, { phase: 'clean-up', timeout, run: () => cleanUp() });
      });
    });
  }

  private scopeOf(suite: Suite | undefined): Scope | undefined {
    return suite && this.scopes.size > 0 ? (this.scopes.get(suite) ?? this.scopeOf(suite.parent)) : undefined;
  }

  private atEndOf(suite: Suite, ending: Ending): void {
    if (!this.endings.has(suite)) this.endings.set(suite, new Endings());
    this.endings.get(suite)!.add(ending);
  }

  private explaining(work: () => unknown): unknown {
    const rethrow = (error: unknown): never => {
      throw this.host.explain(error);
    };
    try {
      const result = work();
      return isThenable(result) ? result.then(undefined, rethrow) : undefined;
    } catch (error) {
      return rethrow(error);
    }
  }
}
