import type { Expect } from 'expect';
import { boundDiffs } from '../checks/bounded-diff';
import { watchExpectation } from '../checks/expectation';
import { originOf } from '../checks/open-checks';
import { activeTestContext } from '../current-test';
import type { Expect as FullExpect } from './expect-types';

type ExpectPackage = typeof import('expect');

let loaded: ExpectPackage | undefined;
const loadListeners: ((expect: Expect) => void)[] = [];
const lastListeners: typeof loadListeners = [];

function load(): Expect {
  if (!loaded) {
    loaded = require('expect') as ExpectPackage;
    boundDiffs();
    for (const listener of [...loadListeners, ...lastListeners]) listener(loaded.expect);
  }
  return loaded.expect;
}

/** One that comes `last` sees `expect` as the runner's other listeners have left it. */
export function whenExpectLoads(listener: (expect: Expect) => void, last = false): void {
  if (loaded) listener(loaded.expect);
  else (last ? lastListeners : loadListeners).push(listener);
}

/** The package only counts assertions. Checking the count at the end of the test is the runner's job. */
function checkAssertionCountAfterTest(real: Expect): void {
  const context = activeTestContext();
  context?.store.getOrCreate(checkAssertionCountAfterTest, () => {
    context.store.onClose(() => {
      const [miscount] = real.extractExpectedAssertionsErrors();
      if (miscount && context.errors.length === 0) throw Object.assign(miscount.error, { name: 'AssertionError' });
    });
    real.setState({ assertionCalls: 0 });
    return true;
  });
}

function loadForTest(): Expect {
  const real = load();
  checkAssertionCountAfterTest(real);
  return real;
}

/** The failures of custom matchers that called `dontThrow()`. The package leaves it to the runner to report them. */
export function takeSuppressedErrors(): Error[] {
  return loaded?.expect.getState().suppressedErrors.splice(0) ?? [];
}

function beginExpectation(_target: Expect, self: unknown, args: unknown[]): object {
  return watchExpectation(Reflect.apply(loadForTest(), self, args) as object, originOf(beginExpectation));
}

/** Jest's `expect`, loaded when it is first used. */
export const expect: FullExpect = new Proxy<FullExpect>((() => {}) as never, {
  apply: beginExpectation,
  get: (_, name) => Reflect.get(loadForTest(), name) as unknown,
  set: (_, name, value) => Reflect.set(load(), name, value),
  has: (_, name) => name in load(),
});
