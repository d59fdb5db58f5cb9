import type { Expect } from 'expect';
import { boundDiffs } from '../checks/bounded-diff';
import { watchExpectation } from '../checks/expectation';
import { originOf } from '../checks/open-checks';
import { countForEachTest } from './expect-counts';
import type { Expect as FullExpect } from './expect-types';

type ExpectPackage = typeof import('expect');

let loaded: ExpectPackage | undefined;
const loadListeners: ((expect: Expect) => void)[] = [];
const lastListeners: typeof loadListeners = [];

function load(): Expect {
  if (!loaded) {
    loaded = require('expect') as ExpectPackage;
    boundDiffs();
    countForEachTest(loaded.expect);
    for (const listener of [...loadListeners, ...lastListeners]) listener(loaded.expect);
  }
  return loaded.expect;
}

/** One that comes `last` sees `expect` as the runner's other listeners have left it. */
export function whenExpectLoads(listener: (expect: Expect) => void, last = false): void {
  if (loaded) listener(loaded.expect);
  else (last ? lastListeners : loadListeners).push(listener);
}

function beginExpectation(_target: Expect, self: unknown, args: unknown[]): object {
  return watchExpectation(Reflect.apply(load(), self, args) as object, originOf(beginExpectation));
}

/** Jest's `expect`, loaded when it is first used. */
export const expect: FullExpect = new Proxy<FullExpect>((() => {}) as never, {
  apply: beginExpectation,
  get: (_, name) => Reflect.get(load(), name) as unknown,
  set: (_, name, value) => Reflect.set(load(), name, value),
  has: (_, name) => name in load(),
});
