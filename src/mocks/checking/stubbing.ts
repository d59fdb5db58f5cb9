import type { AnyFunction } from '../../annotations/types';
import { activeTestContext } from '../../api/current-test';
import { captureCallSite, type CallSite } from '../call-site';
import { isMock } from '../marks';
import { showMethod, showPattern } from '../messages/describe-calls';
import { showValue } from '../messages/show-value';
import type { Answer, Stub } from '../recording/calls';
import { latest, type MockState } from '../recording/mock-state';
import { stateOf } from '../recording/registry';
import { checkPattern, patternProxy, takeBackChain, type Pattern } from './pattern-proxy';
import type { Anything, Described, Returning } from './pattern-types';
import { currentSession, mustBeFinished } from './session';

type Promised<Result> = [Extract<Result, PromiseLike<unknown>>] extends [never]
  ? unknown extends Result
    ? unknown
    : never
  : Awaited<Result>;

/** A value can be left out where the method gives nothing. */
type Values<Value> = undefined extends Value ? Value[] : [Value, ...Value[]];

/** Each answer serves one call, in order, and the last one serves all that follow. */
export interface Stubbing<Result> {
  thenReturn(...values: Values<Result>): Stubbing<Result>;
  thenThrow(...errors: [unknown, ...unknown[]]): Stubbing<Result>;
  thenResolve(...values: Values<Promised<Result>>): Stubbing<Result>;
  thenReject(...errors: [unknown, ...unknown[]]): Stubbing<Result>;
  /**
   * `answer` gets the arguments of the call. `when` sees only the type of the result, so name the method to have its
   * parameters typed too: `thenAnswer<Prices['of']>((sku) => sku.length)`.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that the answer can declare its own parameters
  thenAnswer<Method extends (...args: any[]) => unknown = (...args: any[]) => unknown>(
    answer: (...args: Parameters<Method>) => Result,
  ): Stubbing<Result>;
  /** Runs the class's own method on the mock, or the real one behind a spy or a mocked module. */
  thenCallRealMethod(): Stubbing<Result>;
}

export interface StubbingAhead<Value = never> {
  /** Follow it with the call to stub. The real method does not run. */
  when<Mocked>(mock: Mocked): Described<Mocked> & Returning<Mocked, Value>;
}

function toError(error: unknown): unknown {
  const isErrorClass = typeof error === 'function' && (error === Error || error.prototype instanceof Error);
  return isErrorClass ? new (error as new () => Error)() : error;
}

class OngoingStubbing implements Stubbing<unknown> {
  constructor(
    readonly stub: Stub,
    private readonly mock: MockState,
    private readonly finish: () => void,
  ) {}

  thenReturn(...values: unknown[]): this {
    return this.add(values, (value) => value);
  }

  thenThrow(...errors: unknown[]): this {
    return this.add(errors, (error) => {
      throw toError(error);
    });
  }

  thenResolve(...values: unknown[]): this {
    return this.add(values, (value) => Promise.resolve(value));
  }

  thenReject(...errors: unknown[]): this {
    return this.add(errors, (error) => Promise.reject(toError(error)));
  }

  thenAnswer(answer: AnyFunction): this {
    if (typeof answer !== 'function')
      throw new TypeError('thenAnswer needs a function. For a fixed value, use thenReturn.');
    return this.add([answer], (_, args) => answer(...args));
  }

  thenCallRealMethod(): this {
    const real = this.mock.behaviour.realMethod(this.stub.method);
    if (!real) {
      throw new TypeError(
        `${showMethod(this.stub)} has no real method to call. Pass a class that has it, as in @Mock(Cart) or mock(Cart), or use a spy.`,
      );
    }
    this.stub.answers.push(real);
    this.finish();
    return this;
  }

  private add(values: unknown[], give: (value: unknown, args: unknown[]) => unknown): this {
    const answers = (values.length > 0 ? values : [undefined]).map(
      (value): Answer =>
        (args) =>
          give(value, args),
    );
    this.stub.answers.push(...answers);
    this.finish();
    return this;
  }
}

function beginStub(pattern: Pattern, site: CallSite, isLenient: boolean): Stub {
  checkPattern(pattern);
  const { mock, method, args } = pattern;
  const stub = mock.addStub(method, args, site);
  stub.lenient = isLenient || activeTestContext()?.settings.strictStubs === false;
  currentSession().stubs.push(stub);
  return stub;
}

function stubLatestCall(result: unknown, caller: CallableFunction, isLenient: boolean): OngoingStubbing {
  if (!latest.mock || !Object.is(latest.result, result)) {
    const remedy =
      typeof result === 'function'
        ? 'Call the method, as in when(orders.find(1)).'
        : 'Write when(mock.method(arguments)), with no await. Wrap a real object in spy(...) first.';
    throw new TypeError(
      `when(...) needs a call on a mock, but got ${showValue(result)}.\n${remedy}\nTo give a property a value, assign it.`,
    );
  }
  const { mock, sequence, args, undoCaptures } = latest;
  const call = mock.takeBack(sequence)!;
  for (const undo of undoCaptures ?? []) undo();
  latest.mock = undefined;
  const { answering } = mock;
  if (answering?.previous) takeBackChain(mock, answering.previous, captureCallSite(caller), call.site);
  const site = call.site ?? captureCallSite(caller);
  // An earlier stub, or a spy's real method, may have answered this call with a rejection that nobody will await.
  if (result instanceof Promise) result.catch(() => {});
  const stub = beginStub({ mock, method: call.method, args }, site, isLenient);
  const finish = mustBeFinished(
    () => `when(${showPattern(stub)}) has no answer. Follow it with .thenReturn(...) or another answer.`,
    site,
  );
  return new OngoingStubbing(stub, mock, finish);
}

function stubAhead(values: unknown[], site: CallSite, isLenient: boolean): StubbingAhead {
  const finish = mustBeFinished(
    () => 'doReturn(...) was not finished. Write doReturn(value).when(spy).method(arguments).',
    site,
  );
  return {
    when: (mock) =>
      patternProxy(stateOf(mock, 'doReturn(value).when(spy).method()'), site, (pattern) => {
        new OngoingStubbing(beginStub(pattern, site, isLenient), pattern.mock, finish).thenReturn(...values);
      }),
  };
}

/**
 * Stubs the call that is written as its argument. The last stub that matches a call answers it.
 *
 * @example
 * when(payments.charge(any())).thenResolve('paid');
 */
export function when<Result>(call: Result): Stubbing<Result> {
  return stubLatestCall(call, when, false) as Stubbing<unknown> as Stubbing<Result>;
}

/**
 * Stubs a call without making it, for a spy or for a method that is stubbed to throw.
 *
 * @example
 * doReturn(42).when(calculator).total();
 */
export function doReturn<Given extends Anything[]>(...values: Given): StubbingAhead<Given[number]>;
export function doReturn(...values: unknown[]): StubbingAhead {
  return stubAhead(values, captureCallSite(doReturn), false);
}

const lenientStubbing = {
  when(call: unknown): OngoingStubbing {
    return stubLatestCall(call, lenientStubbing.when, true);
  },
  doReturn(...values: unknown[]): StubbingAhead {
    return stubAhead(values, captureCallSite(lenientStubbing.doReturn), true);
  },
};

/** Starts a stub that the test may leave unused: `lenient().when(clock.now()).thenReturn(0)`. */
export function lenient(): { when: typeof when; doReturn: typeof doReturn };
/** Lets the test leave one stub, or every stub of a mock, unused. */
export function lenient<StubbingOrMock extends object>(stubbingOrMock: StubbingOrMock): StubbingOrMock;
export function lenient(...args: unknown[]): unknown {
  if (args.length === 0) return lenientStubbing;
  const [subject] = args;
  if (!isMock(subject) && subject instanceof OngoingStubbing) subject.stub.lenient = true;
  else stateOf(subject, 'lenient(mock), or write lenient().when(...)').lenient = true;
  return subject;
}
