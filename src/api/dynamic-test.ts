export class DynamicTest {
  constructor(
    readonly name: string,
    readonly run: () => unknown,
  ) {}
}

export type DynamicTests = DynamicTest | Iterable<DynamicTest> | AsyncIterable<DynamicTest>;

/**
 * A test made at run time, for a `@TestFactory` to return or yield.
 *
 * @example
 * words.map((word) => dynamicTest(`${word} is a palindrome`, () => assert.ok(isPalindrome(word))));
 */
export function dynamicTest(name: string, run: () => unknown): DynamicTest {
  if (typeof name !== 'string' || name.trim() === '' || typeof run !== 'function') {
    throw new TypeError("dynamicTest needs a name and a function, as in dynamicTest('adds', () => ...).");
  }
  return new DynamicTest(name, run);
}
