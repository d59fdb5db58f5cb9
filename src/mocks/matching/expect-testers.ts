// How the mocks' equality and `expect`'s reach each other.
import type { Tester } from '@jest/expect-utils';
import type { AnyFunction } from '../../annotations/types';

interface ExpectRegistry {
  readonly customEqualityTesters: Tester[];
  readonly matchers: Record<string, AnyFunction>;
}

const REGISTRY = Symbol.for('$$jest-matchers-object');

/** Absent until `expect` has been loaded. */
export function expectRegistry(): ExpectRegistry | undefined {
  return Reflect.get(globalThis, REGISTRY) as ExpectRegistry | undefined;
}

const lent = new WeakSet<Tester>();

/** While `work` runs, every comparison that `expect` makes is left to `tester`. */
export function withTester<Result>(tester: Tester, work: () => Result): Result {
  const testers = expectRegistry()?.customEqualityTesters;
  lent.add(tester);
  testers?.unshift(tester);
  try {
    return work();
  } finally {
    testers?.shift();
  }
}

export function expectUtils(): typeof import('@jest/expect-utils') {
  return require('@jest/expect-utils') as typeof import('@jest/expect-utils');
}

export function hasCustomTesters(): boolean {
  return expectRegistry()?.customEqualityTesters.some((tester) => !lent.has(tester)) ?? false;
}

/** What the testers that were given to `expect.addEqualityTesters` say, if any has an opinion. */
export function askCustomTesters(actual: object, wanted: object): boolean | undefined {
  const testers = expectRegistry()?.customEqualityTesters ?? [];
  for (const tester of testers) {
    const verdict = lent.has(tester)
      ? undefined
      : tester.call({ equals: expectUtils().equals }, actual, wanted, testers);
    if (verdict !== undefined) return verdict;
  }
  return undefined;
}
