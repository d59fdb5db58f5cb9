// `expect(mock.method).toHaveBeenCalledWith(...)` and its kin. Any other subject is left to `expect`'s own matchers.
import type { MatcherContext } from 'expect';
import type { AnyFunction } from '../../annotations/types';
import { whenExpectLoads } from '../../api/assertions/expect';
import { asItWas, commitCaptures, deepEquals } from '../matching/equality';
import { expectRegistry, withTester } from '../matching/expect-testers';
import { listCalls, showMethod, showPattern } from '../messages/describe-calls';
import { diffNearest } from '../messages/diff-calls';
import type { Call } from '../recording/calls';
import { latest } from '../recording/mock-state';
import { findState, methodMark } from '../recording/registry';
import { doubtAbout, matches } from './finding-calls';
import { checkPattern, type Pattern } from './pattern-proxy';

type Method = Omit<Pattern, 'args'>;

interface Verdict {
  readonly pass: boolean;
  message(): string;
}

function methodBehind(subject: unknown): Method | undefined {
  const state = typeof subject === 'function' ? findState(subject) : undefined;
  if (!state) return methodMark.read(subject);
  const isKnownFunction = state.isFunction || state.standsFor !== undefined;
  const routed = state.route('');
  if (isKnownFunction || state.calls.length === 0 || state.callsOf('').length > 0) return routed;
  state.isFunction = false;
  throw new TypeError(`${state.name} is a mock with methods. Name one of them, as in expect(${state.name}.method).`);
}

/** Arguments are compared as in `verify`. `which` says which of the method's calls `calls` are. */
function calledWith(pattern: Pattern, calls: readonly Call[], which: string, isNot: boolean): Verdict {
  checkPattern(pattern);
  const found = calls.filter((call) => matches(pattern, call) && (commitCaptures(), true));
  const doubt = isNot && found.length === 0 ? doubtAbout(pattern, calls, 0) : undefined;
  const message = (): string => {
    const all = pattern.mock.callsOf(pattern.method);
    const heading = [`Wanted ${which} ${isNot ? 'not to be' : 'to be'}:`, `  ${showPattern(pattern)}`, ''];
    if (all.length === 0) return [...heading, `${showMethod(pattern)} was never called.`].join('\n');
    if (isNot) return [...heading, ...(doubt ? [doubt] : ['The matching calls:', ...listCalls(found)])].join('\n');
    return [...heading, `Calls of ${showMethod(pattern)}:`, ...listCalls(all), ...diffNearest(pattern, calls)].join(
      '\n',
    );
  };
  return { pass: found.length > 0 || doubt !== undefined, message };
}

const BY_ARGUMENTS: Record<
  string,
  (method: Method, calls: readonly Call[], args: unknown[], isNot: boolean) => Verdict
> = {
  toHaveBeenCalledWith: (method, calls, args, isNot) => calledWith({ ...method, args }, calls, 'a call', isNot),
  toHaveBeenLastCalledWith: (method, calls, args, isNot) =>
    calledWith({ ...method, args }, calls.slice(-1), 'the last call', isNot),
  toHaveBeenNthCalledWith(method, calls, [nth, ...args], isNot) {
    if (typeof nth !== 'number' || !Number.isInteger(nth) || nth < 1)
      throw new TypeError(`toHaveBeenNthCalledWith counts calls from 1, but got ${String(nth)}.`);
    return calledWith({ ...method, args }, calls.slice(nth - 1, nth), `call ${nth}`, isNot);
  },
};

const OTHERS = [
  'toHaveBeenCalled',
  'toHaveBeenCalledTimes',
  'toHaveReturned',
  'toHaveReturnedTimes',
  'toHaveReturnedWith',
  'toHaveLastReturnedWith',
  'toHaveNthReturnedWith',
];

/** As much of a `jest.fn()` as the matchers read. */
function asJestMock(method: Method, calls: readonly Call[]): object {
  const mock = { calls: calls.map(({ args }) => args.map(asItWas)), results: calls.map(({ outcome }) => outcome()) };
  return { _isMockFunction: true, getMockName: () => showMethod(method), mock };
}

function forMocks(name: string, original: AnyFunction): AnyFunction {
  return function (this: MatcherContext, subject: unknown, ...args: unknown[]): unknown {
    const method = methodBehind(subject);
    if (!method) return original.call(this, subject, ...args);
    latest.mock = undefined;
    method.mock.behaviour.checkMethod?.(method.method);
    const calls = method.mock.callsOf(method.method);
    return (
      BY_ARGUMENTS[name]?.(method, calls, args, Boolean(this.isNot)) ??
      withTester(deepEquals, () => original.call(this, asJestMock(method, calls), ...args) as unknown)
    );
  };
}

whenExpectLoads(() => {
  const { matchers } = expectRegistry()!;
  // Each inherits the mark by which `expect` knows its own matchers.
  for (const name of [...Object.keys(BY_ARGUMENTS), ...OTHERS])
    matchers[name] = Object.setPrototypeOf(forMocks(name, matchers[name]!), matchers[name]!) as AnyFunction;
});
