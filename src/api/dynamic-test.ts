export class DynamicTest {
  constructor(
    readonly name: string,
    readonly run: () => unknown,
  ) {}
}

export class DynamicContainer {
  constructor(
    readonly name: string,
    readonly children: DynamicTests,
  ) {}
}

type DynamicNode = DynamicTest | DynamicContainer;

export type DynamicTests = DynamicNode | Iterable<DynamicNode> | AsyncIterable<DynamicNode>;

export function isDynamicNode(value: unknown): value is DynamicNode {
  return value instanceof DynamicTest || value instanceof DynamicContainer;
}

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

/**
 * A named group of dynamic tests, and of further groups.
 *
 * @example
 * shapes.map((shape) => dynamicContainer(shape.name, [dynamicTest('has an area', () => assert.ok(shape.area > 0))]));
 */
export function dynamicContainer(name: string, children: DynamicTests): DynamicContainer {
  const isList =
    typeof children === 'object' && [Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(children));
  if (typeof name !== 'string' || name.trim() === '' || !(isList || isDynamicNode(children))) {
    throw new TypeError(
      "dynamicContainer needs a name and its tests, as in dynamicContainer('sums', [dynamicTest(...)]).",
    );
  }
  return new DynamicContainer(name, children);
}
