// The package keeps one count of assertions and one list of postponed failures. Tests may overlap, so each gets its own.
import type { Expect } from 'expect';
import type { TestContext } from '../extension';

export interface AssertionOwners {
  /** The test for which an assertion that is made now counts. */
  countedTest(): TestContext | undefined;
  /** Takes the failure of a matcher that called `dontThrow()`. */
  postpone(error: Error): void;
}

const BLANK = {
  assertionCalls: 0,
  numPassingAsserts: 0,
  expectedAssertionsNumber: null,
  expectedAssertionsNumberError: undefined,
  isExpectingAssertions: false,
  isExpectingAssertionsError: undefined,
};

interface Tally {
  readonly values: Record<string, unknown> & { assertionCalls: number };
  /** That of the factory around a dynamic test. */
  readonly outer?: Tally;
  isChecked?: boolean;
}

const tallies = new WeakMap<TestContext, Tally>();
let owners: AssertionOwners | undefined;
let outsideTests: Tally = { values: { ...BLANK } };

/** The engine says here, for each file, whose assertions are being made. */
export function provideAssertionOwners(given: AssertionOwners): void {
  owners = given;
  outsideTests = { values: { ...BLANK } };
}

/** The package only counts. Checking the count at the end of the test is the runner's job. */
function checkIfAsked(real: Expect, tally: Tally, context: TestContext): void {
  if (tally.isChecked || (tally.values.expectedAssertionsNumber === null && !tally.values.isExpectingAssertions))
    return;
  tally.isChecked = true;
  context.store.onClose(() => {
    const [miscount] = real.extractExpectedAssertionsErrors();
    if (miscount && context.errors.length === 0) throw Object.assign(miscount.error, { name: 'AssertionError' });
  });
}

function tallyOf(real: Expect, context: TestContext | undefined): Tally {
  if (!context) return outsideTests;
  let tally = tallies.get(context);
  if (!tally) {
    // As in Jest, what was demanded outside any test is demanded of the next one.
    const values = { ...outsideTests.values, assertionCalls: 0, numPassingAsserts: 0 };
    outsideTests = { values: { ...BLANK } };
    tallies.set(context, (tally = { values, outer: context.store.get<Tally>(tallies) }));
    context.store.set(tallies, tally);
    checkIfAsked(real, tally, context);
  }
  return tally;
}

export function countForEachTest(real: Expect): void {
  const define = (name: string, get: () => unknown, set: (value: unknown) => void): unknown =>
    Object.defineProperty(real.getState(), name, { get, set, enumerable: true, configurable: true });
  const write = (name: string, value: unknown): void => {
    const context = owners?.countedTest();
    const tally = tallyOf(real, context);
    if (name === 'assertionCalls' && value !== 0 && tally.outer) tally.outer.values.assertionCalls++;
    tally.values[name] = value;
    if (context) checkIfAsked(real, tally, context);
  };
  for (const name of Object.keys(BLANK)) {
    const read = (): unknown => tallyOf(real, owners?.countedTest()).values[name];
    define(name, read, (value) => write(name, value));
  }
  const postponed = Object.defineProperty([], 'push', { value: (error: Error) => owners?.postpone(error) });
  define(
    'suppressedErrors',
    () => postponed,
    () => {},
  );
}
