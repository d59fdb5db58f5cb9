import type { AnyFunction } from '../../annotations/types';
import { isThenable } from '../assertions/assert-all';
import { mustBeAwaited } from './awaited';
import { openCheck, type OpenCheck } from './open-checks';

const MODIFIERS = ['not', 'resolves', 'rejects'];

/** The aliases that Jest had until version 30, which older suites are full of. */
const FORMER_NAMES = new Map<string | symbol, string>([
  ['toBeCalled', 'toHaveBeenCalled'],
  ['toBeCalledTimes', 'toHaveBeenCalledTimes'],
  ['toBeCalledWith', 'toHaveBeenCalledWith'],
  ['lastCalledWith', 'toHaveBeenLastCalledWith'],
  ['nthCalledWith', 'toHaveBeenNthCalledWith'],
  ['toReturn', 'toHaveReturned'],
  ['toReturnTimes', 'toHaveReturnedTimes'],
  ['toReturnWith', 'toHaveReturnedWith'],
  ['lastReturnedWith', 'toHaveLastReturnedWith'],
  ['nthReturnedWith', 'toHaveNthReturnedWith'],
  ['toThrowError', 'toThrow'],
]);

const NO_MATCHER =
  'expect(...) has no matcher, so it asserts nothing.\nAdd one, as in expect(actual).toBe(expected) or expect(condition).toBe(true).';

/** Follows what `expect(value)` gave, until a matcher is called and so is each matcher that was read. */
export function watchExpectation(expectation: object, origin: OpenCheck['origin']): object {
  const check: OpenCheck = { origin, complaint: NO_MATCHER };
  const finish = openCheck(check);
  const finishers: Partial<Record<string, () => void>> = {};
  // What prints or copies an expectation reads all of its matchers, and means none of them.
  let isListed = false;

  const noteRead = (name: string, chain: string): void => {
    finish();
    finishers[name]?.();
    const complaint = `The matcher ${name} is never called, so it asserts nothing.\nWrite ${chain}.${name}(...).`;
    finishers[name] = openCheck({ origin, matcher: name, complaint });
  };
  const watchMatcher = (matcher: AnyFunction, name: string, chain: string): AnyFunction => {
    if (!isListed) noteRead(name, chain);
    return (...args: unknown[]) => {
      (finishers[name] ?? finish)();
      const outcome: unknown = Reflect.apply(matcher, undefined, args);
      return isThenable(outcome) ? mustBeAwaited(outcome, `${chain}.${name}(...)`, origin) : outcome;
    };
  };
  const watch = (matchers: object, chain: string): object =>
    new Proxy(matchers, {
      ownKeys() {
        isListed = true;
        return Reflect.ownKeys(matchers);
      },
      get(_, name): unknown {
        const member: unknown = Reflect.get(matchers, name in matchers ? name : (FORMER_NAMES.get(name) ?? name));
        if (typeof name === 'symbol' || name === 'then' || name in Object.prototype) return member;
        if (typeof member === 'function') return watchMatcher(member as AnyFunction, name, chain);
        if (member && MODIFIERS.includes(name)) return watch(member, `${chain}.${name}`);
        check.matcher = name;
        check.complaint = `${chain}.${name} is no matcher, so it asserts nothing.\nCall one, as in ${chain}.toBe(expected).`;
        return member;
      },
    });
  return watch(expectation, 'expect(...)');
}
