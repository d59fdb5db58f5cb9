import { inspect } from 'node:util';
import { isThenable } from '../../api/assertions/assert-all';
import { activeTestContext } from '../../api/current-test';
import type { TestContext } from '../../api/extension';
import { runningStep } from '../../api/running-step';
import { settingOf, type Hook, type Spec } from '../declare/declarations';
import { showTestToExpect } from '../jest/expect-state';
import { MochaSuite, RunningTest } from '../mocha/runnables';
import type { Dialect } from '../settings';
import { callBody, expectFailure } from './call-body';

/** What `jest.setTimeout` and `jest.retryTimes` have said for the whole file. */
export interface FileDefaults {
  timeout?: number;
  retries?: number;
}

export function labelOf({ word, title }: Hook): string {
  return title ? `${word}('${title}')` : `${word}()`;
}

/** Calls tests and hooks as their own runner would. */
export class Caller {
  /** By the name under which the engine knows each. */
  readonly specs = new Map<unknown, Spec>();
  private readonly jestContexts = new WeakMap<TestContext, object>();

  constructor(
    private readonly dialect: Dialect,
    private readonly rules: { readonly isOldJest: boolean; readonly failsRejections?: boolean },
    private readonly defaults: FileDefaults,
    private readonly path: string,
  ) {}

  call(declared: Spec | Hook): unknown {
    const step = runningStep()!;
    const timeout = settingOf(declared, 'timeout') ?? this.defaults.timeout;
    if (timeout !== undefined && timeout !== step.timeout) step.timeout = timeout;

    const attempt = activeTestContext();
    const spec = declared.kind === 'spec' ? declared : attempt && this.specOf(declared, attempt);
    // A suite that passes under its own runner is to pass here. A class keeps its strictness, whatever hooks it gets.
    if (!attempt || this.specs.has(attempt.methodName)) {
      step.warnsOfSlips = true;
      step.defersRejections = !attempt;
      step.warnsOfRejections = this.dialect === 'mocha' && !this.rules.failsRejections;
    }
    showTestToExpect(this.path, spec);
    const self = this.dialect === 'mocha' ? this.mochaThis(declared, spec) : this.jestThis(attempt);
    if (declared.kind === 'hook')
      return callBody(declared.body, self, { label: labelOf(declared), allowsBoth: this.rules.isOldJest });
    step.expectsFailure = declared.isFailing;
    return declared.isFailing ? expectFailure(() => this.callSpec(declared, self)) : this.callSpec(declared, self);
  }

  private callSpec({ body }: Spec, self: unknown): unknown {
    if (!body) throw new TypeError('This test has no function. Give it one, or write it.todo().');
    const result = callBody(body, self, { label: 'The test', allowsBoth: this.rules.isOldJest });
    if (result === undefined || isThenable(result)) return result;
    if (this.dialect === 'mocha' || this.rules.isOldJest) return undefined;
    throw new TypeError(
      `The test returned ${inspect(result, { depth: 0 })}. Under Jest's rules it can return only a promise.`,
    );
  }

  /** The method of a class has no declaration, so one is made up for it. */
  private specOf({ parent }: Hook, { methodName, displayName, testClass }: TestContext): Spec {
    return (
      this.specs.get(methodName) ?? {
        kind: 'spec',
        title: displayName,
        parent: { kind: 'suite', title: testClass.name, parent, entries: [] },
      }
    );
  }

  /** One object for a test and its each-hooks. */
  private jestThis(attempt: TestContext | undefined): object {
    if (!attempt) return {};
    if (!this.jestContexts.has(attempt)) this.jestContexts.set(attempt, {});
    return this.jestContexts.get(attempt)!;
  }

  private mochaThis(declared: Spec | Hook, spec: Spec | undefined): object {
    const { ctx } = MochaSuite.of(declared.parent);
    ctx.test = new RunningTest(declared);
    if (declared.kind === 'spec') return Object.assign(ctx, { currentTest: undefined });
    const own = spec ? [spec] : declared.parent.entries.filter((entry) => entry.kind === 'spec');
    const current = declared.role === 'AfterAll' ? own.at(-1) : own[0];
    ctx.currentTest = current && new RunningTest(current, declared.role === 'AfterEach');
    return ctx;
  }
}
