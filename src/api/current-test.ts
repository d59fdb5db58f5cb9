import type { TestContext } from './extension';

export interface CurrentTest {
  /** The display name. */
  readonly name: string;
  readonly tags: readonly string[];
  /** Counted from 1. */
  readonly attempt: number;
  /** Aborts when the test runs out of time. */
  readonly signal: AbortSignal;
}

let findContext = (): TestContext | undefined => undefined;

/** The engine says here how to find the test on whose behalf code is running. */
export function provideTestContext(find: () => TestContext | undefined): void {
  findContext = find;
}

export function activeTestContext(): TestContext | undefined {
  return findContext();
}

/**
 * The running test, from its method, its constructor, its each-hooks or anything that they started.
 *
 * @example
 * await fetch(url, { signal: currentTest().signal });
 */
export function currentTest(): CurrentTest {
  const context = findContext();
  if (!context) throw new Error('currentTest() was called outside a test. Call it from a test or a @BeforeEach.');
  const { displayName: name, tags, attempt, signal } = context;
  return { name, tags, attempt, signal };
}
