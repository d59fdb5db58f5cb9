import { getAnnotatedMembers } from '../annotations/reflect';
import type { AnyClass, FieldDecorator } from '../annotations/types';
import { AssumptionError } from '../api/assertions/assumptions';
import { activeTestContext } from '../api/current-test';
import { runningStep } from '../api/running-step';
import { defineTestAnnotation } from '../api/marks/test-annotation';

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

function describeRunningTest(): MochaTest | undefined {
  const running = activeTestContext();
  if (!running) return undefined;
  const { displayName, testClass, errors, attempt } = running;
  return {
    title: displayName,
    state: errors.length > 0 ? 'failed' : 'passed',
    err: errors[0],
    fullTitle: () => `${testClass.name} ${displayName}`,
    currentRetry: () => attempt - 1,
  };
}

const mochaContext: MochaContext = Object.freeze({
  get test() {
    return describeRunningTest();
  },
  get currentTest() {
    return describeRunningTest();
  },
  skip() {
    throw new AssumptionError('skipped');
  },
  slow() {},
  timeout(milliseconds?: number) {
    const step = runningStep();
    if (step && milliseconds !== undefined) step.timeout = milliseconds;
    return step?.timeout ?? 0;
  },
  retries(count: number) {
    const step = runningStep();
    if (step) step.retries = count;
  },
});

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
