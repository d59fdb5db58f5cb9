import { inspect } from 'node:util';
import type { AnyClass } from '../../annotations/types';

/* eslint-disable @typescript-eslint/no-explicit-any -- a matcher has to fit a parameter of any type */
declare module 'expect' {
  /** As the package declares them, these fit no parameter of a mock's method. */
  interface AsymmetricMatchers {
    any(sample: unknown): any;
    anything(): any;
    arrayContaining(sample: readonly unknown[]): any;
    arrayOf(sample: unknown): any;
    closeTo(sample: number, precision?: number): any;
    objectContaining(sample: object): any;
    stringContaining(sample: string): any;
    stringMatching(sample: string | RegExp): any;
  }
}

/** Also a class whose constructor is private or protected. */
export type ClassOf<Instance> = AnyClass<Instance> | (NewableFunction & { readonly prototype: Instance });

let isMatcherAbout = false;

/** Shaped like `expect`'s asymmetric matchers, so that it works at any depth, and within `expect` too. */
export class ArgumentMatcher {
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');

  constructor(
    private readonly description: string,
    readonly asymmetricMatch: (actual: unknown) => boolean,
  ) {
    isMatcherAbout = true;
  }

  toString(): string {
    return this.description;
  }

  toAsymmetricMatcher(): string {
    return this.description;
  }

  /** @internal Its declaration would need Node's types. */
  [inspect.custom](): string {
    return this.description;
  }
}

export function isLiteralObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

export function isMatcher(value: unknown): value is ArgumentMatcher {
  return typeof value === 'object' && typeof (value as Partial<ArgumentMatcher> | null)?.asymmetricMatch === 'function';
}

function holdsMatcher(value: unknown, depth: number): boolean {
  if (isMatcher(value)) return true;
  if (depth === 0 || !(Array.isArray(value) || isLiteralObject(value))) return false;
  return Object.values(Object.getOwnPropertyDescriptors(value)).some((field) => holdsMatcher(field.value, depth - 1));
}

/** Looks within the arguments only if a matcher was made since the last call, so that real calls do not pay for it. */
export function hasMatchers(args: readonly unknown[]): boolean {
  if (!isMatcherAbout) return args.some(isMatcher);
  isMatcherAbout = false;
  return args.some((argument) => holdsMatcher(argument, 4));
}

const PRIMITIVE_TYPES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Symbol, 'symbol'],
  [Function, 'function'],
  [Object, 'object'],
]);

/** Matches every argument, `undefined` included. */
export function any(): any;
export function any(type: StringConstructor): string;
export function any(type: NumberConstructor): number;
export function any(type: BooleanConstructor): boolean;
export function any(type: BigIntConstructor): bigint;
export function any(type: SymbolConstructor): symbol;
export function any(type: ObjectConstructor | FunctionConstructor | ArrayConstructor): any;
/** Matches an instance of a class. */
export function any<Instance>(type: ClassOf<Instance>): Instance;
/* eslint-enable @typescript-eslint/no-explicit-any */
export function any(...args: unknown[]): unknown {
  if (args.length === 0) return new ArgumentMatcher('any()', () => true);
  const [type] = args;
  if (typeof type !== 'function') throw new TypeError(`any() takes a class or nothing, but got ${inspect(type)}.`);
  const isOfType = (actual: unknown): boolean =>
    actual instanceof type || (actual !== null && typeof actual === PRIMITIVE_TYPES.get(type));
  return new ArgumentMatcher(`any(${type.name})`, isOfType);
}

/**
 * Matches an argument that satisfies a predicate.
 *
 * @example
 * verify(orders).save(argThat((order) => order.total > 100));
 */
export function argThat<Argument>(predicate: (argument: Argument) => unknown): Argument {
  if (typeof predicate !== 'function') throw new TypeError('argThat needs a function that tests the argument.');
  const source = String(predicate).replace(/\s+/g, ' ');
  const description = `argThat(${source.length <= 80 ? source : predicate.name || '...'})`;
  const satisfies = (actual: unknown): boolean => {
    const verdict = predicate(actual as Argument);
    if (verdict instanceof Promise) throw new TypeError('The predicate of argThat must not be async.');
    return Boolean(verdict);
  };
  return new ArgumentMatcher(description, satisfies) as Argument;
}
