import { inspect, types } from 'node:util';
import type { AnyClass } from '../../annotations/types';
import { captureCallSite, pointAt } from '../call-site';
import { ArgumentMatcher, RestMatcher } from './argument-matcher';
import { asItWas } from './equality';
import { sourceOf } from './hidden-state';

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

const PRIMITIVE_TYPES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Symbol, 'symbol'],
  [Function, 'function'],
  [Object, 'object'],
]);

function acceptAll(): boolean {
  return true;
}

/** One for each class, so that two `any(Class)` are equal. */
const typeTests = new WeakMap<object, (actual: unknown) => boolean>();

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
  if (args.length === 0) return new ArgumentMatcher('any()', acceptAll);
  const [type] = args;
  if (typeof type !== 'function') throw new TypeError(`any() takes a class or nothing, but got ${inspect(type)}.`);
  const isOfType = (actual: unknown): boolean =>
    actual instanceof type || (actual !== null && typeof actual === PRIMITIVE_TYPES.get(type));
  if (!typeTests.has(type)) typeTests.set(type, isOfType);
  return new ArgumentMatcher(`any(${type.name})`, typeTests.get(type)!);
}

/**
 * Matches the rest of the arguments, however many there are.
 *
 * @example
 * verify(mailer, never()).send(...anyArgs());
 */
export function anyArgs(): [never] {
  return [new RestMatcher('...anyArgs()', acceptAll) as never];
}

/** `(n) => n?.paid` may give `undefined` and mean it, so only the source can tell that a `return` was forgotten. */
function lacksReturn(source: string): boolean {
  const code = source.replace(/^\s*\/\/.*/gm, '');
  if (/\breturn\b(?!\s*[;}])|\[native code\]/.test(code)) return false;
  let head = code;
  for (let before; before !== head;) [before, head] = [head, head.replace(/\([^()]*\)/g, ' ')];
  return /^[\w$#\s]*(?:=>\s*)?\{/.test(head);
}

const MUST_NOT_BE_ASYNC = 'The predicate of argThat must not be async. Capture the argument, and check it afterwards.';

/**
 * Matches an argument that satisfies a predicate.
 *
 * @example
 * verify(orders).save(argThat((order) => order.total > 100));
 */
export function argThat<Argument>(predicate: (argument: Argument) => unknown): Argument {
  if (typeof predicate !== 'function') throw new TypeError('argThat needs a function that tests the argument.');
  if (types.isAsyncFunction(predicate)) throw new TypeError(MUST_NOT_BE_ASYNC);
  if (types.isGeneratorFunction(predicate) || lacksReturn(sourceOf(predicate))) {
    throw new TypeError(
      'The predicate of argThat returns no verdict. Make it return true or false; to assert on an argument, use a captor.',
    );
  }
  const site = captureCallSite(argThat);
  const source = String(predicate).replace(/\s+/g, ' ');
  const description = `argThat(${source.length <= 80 ? source : predicate.name || '...'})`;
  const satisfies = (actual: unknown): boolean => {
    const verdict = predicate(asItWas(actual) as Argument);
    if (types.isPromise(verdict)) throw pointAt(new TypeError(MUST_NOT_BE_ASYNC), site);
    return Boolean(verdict);
  };
  return new ArgumentMatcher(description, satisfies) as Argument;
}
