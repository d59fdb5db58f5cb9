import { getAnnotatedMembers } from '../annotations/reflect';
import type { AnyClass, FieldDecorator } from '../annotations/types';
import { activeTestContext } from '../api/current-test';
import { runningStep } from '../api/running-step';
import { defineTestAnnotation } from '../api/marks/test-annotation';
import { specOfMethod } from '../dialects/declare/declarations';
import { MochaContext as DescribedContext, RunningTest } from '../dialects/mocha/runnables';

export interface MochaTest {
  readonly title: string;
  readonly state: 'passed' | 'failed';
  readonly err: unknown;
  fullTitle(): string;
  currentRetry(): number;
}

/** The part of Mocha's `this` that has a meaning here. */
export interface MochaContext {
  readonly test: MochaTest | undefined;
  readonly currentTest: MochaTest | undefined;
  skip(): never;
  slow(milliseconds?: number): void;
  /** Gives the limit of the running test or hook, after setting it if there is an argument. */
  timeout(milliseconds?: number): number;
  retries(count: number): void;
}

function runningTest(): RunningTest | undefined {
  const attempt = activeTestContext();
  return attempt && new RunningTest(specOfMethod(attempt), true);
}

/** One object serves every class, so it looks the test up. */
const mochaContext = Object.freeze(
  Object.defineProperties(new DescribedContext(), {
    test: { get: runningTest },
    currentTest: { get: runningTest },
    timeout: { value: (limit?: number) => (DescribedContext.prototype.timeout(limit), runningStep()?.timeout ?? 0) },
  }),
);

const CONTEXT_KEY = Symbol('context');
const ContextField = defineTestAnnotation('context', { targets: ['field'] });

/** A key in testdeck, `this[context]`, and a decorator in mocha-typescript, `@context mocha`. This value is both. */
export const deckContext: symbol & FieldDecorator = Object.assign(ContextField, {
  [Symbol.toPrimitive]: () => CONTEXT_KEY,
}) as never;

/** `holder` is the class, its prototype or an instance. */
export function supplyMochaContext(type: AnyClass, holder: object): void {
  Reflect.defineProperty(holder, CONTEXT_KEY, { value: mochaContext, configurable: true, writable: true });
  for (const field of getAnnotatedMembers(ContextField, type)) {
    if (field.static === (holder === type) && !field.private) field.set(holder, mochaContext);
  }
}
