import { getAnnotatedMembers } from '../annotations/reflect';
import type { AnyClass, FieldDecorator } from '../annotations/types';
import { AssumptionError } from '../api/assumptions';
import { activeTestContext } from '../api/current-test';
import { defineTestAnnotation } from '../api/test-annotation';
import { refuseInTestdeck } from './marks';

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
  timeout(milliseconds?: number): never;
  retries(count?: number): never;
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
  timeout: () => refuseInTestdeck("The context's timeout()", 'Put @timeout(ms) on the method or the class.'),
  retries: () => refuseInTestdeck("The context's retries()", 'Put @retries(count) on the method or the class.'),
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
