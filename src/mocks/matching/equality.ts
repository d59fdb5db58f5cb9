import { types } from 'node:util';
import type { Tester } from '@jest/expect-utils';
import { isMatcher } from './matchers';
import { allDescriptorsOf, hidesState } from './private-state';
import { isMock } from '../registry';
import { originalsOfCopies } from './snapshot';

/** What captors saw during a comparison. It counts only if the whole call matches. Each gives a way to undo it. */
export const pendingCaptures: (() => () => void)[] = [];

/** Deeper data may be a cycle, and is left to `expect`. */
const MAX_QUICK_DEPTH = 6;

type Fields = Record<string, unknown>;

let expectUtils: typeof import('@jest/expect-utils') | undefined;

/** Things that have no content to compare, or that comparing would use up. */
function equalsOnlyItself(value: object): boolean {
  const isIterator = typeof (value as Partial<Iterator<unknown>>).next === 'function' && Symbol.iterator in value;
  return isMock(value) || isIterator || types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value);
}

/** Two objects can differ in `#private` fields alone. All that shows of those is `equals`, or the getters. */
function compareHiddenState(a: object, b: object): false | undefined {
  const [first, second] = [a, b].map(
    (value) => (originalsOfCopies.get(value) ?? value) as Record<string | symbol, unknown>,
  );
  if (first === second || first!.constructor !== second!.constructor) return undefined;
  if (typeof first!.equals === 'function') return first!.equals(second) ? undefined : false;
  const getters = [...allDescriptorsOf(first!)].flatMap(([name, { get }]) => (get ? [name] : []));
  const showsNothing = getters.length === 0 && Object.keys(a).length === 0;
  return showsNothing || getters.some((name) => !deepEquals(first![name], second![name])) ? false : undefined;
}

const compareSpecialObjects: Tester = (a: unknown, b: unknown) => {
  if (Object(a) !== a || Object(b) !== b) return undefined;
  if (a === b) return true;
  if (equalsOnlyItself(a as object) || equalsOnlyItself(b as object)) return false;
  const isPlainInstance = Object.prototype.toString.call(a) === '[object Object]';
  return isPlainInstance && hidesState(a as object) ? compareHiddenState(a as object, b as object) : undefined;
};

function itemsMatch(expected: readonly unknown[], actual: readonly unknown[], depth: number): boolean {
  if (expected.length !== actual.length) return false;
  for (let i = 0; i < expected.length; i++) if (!deepEquals(expected[i], actual[i], depth)) return false;
  return true;
}

function fieldsMatch(expected: Fields, actual: Fields, depth: number): boolean {
  for (const name in expected) if (!deepEquals(expected[name], actual[name], depth)) return false;
  for (const name in actual) if (!Object.hasOwn(expected, name) && actual[name] !== undefined) return false;
  return true;
}

function isLiteral(value: object): value is Fields {
  return Object.getPrototypeOf(value) === Object.prototype && Object.getOwnPropertySymbols(value).length === 0;
}

/** Like `expect`'s `toEqual`, matchers included. Plain data is compared here, many times faster. */
export function deepEquals(expected: unknown, actual: unknown, depth = 0): boolean {
  if (expected === actual) return true;
  if (typeof expected !== 'object' || expected === null) return Object.is(expected, actual);
  if (isMatcher(expected)) return expected.asymmetricMatch(actual);
  if (typeof actual !== 'object' || actual === null) return false;
  if (depth < MAX_QUICK_DEPTH) {
    if (Array.isArray(expected) && Array.isArray(actual)) return itemsMatch(expected, actual, depth + 1);
    if (isLiteral(expected) && isLiteral(actual)) return fieldsMatch(expected, actual, depth + 1);
  }
  expectUtils ??= require('@jest/expect-utils') as typeof import('@jest/expect-utils');
  const { equals, iterableEquality, arrayBufferEquality } = expectUtils;
  return equals(actual, expected, [compareSpecialObjects, iterableEquality, arrayBufferEquality]);
}

/** The very object if it has not changed since the copy was made, and else the copy. */
export function asItWas(value: unknown, copy: unknown): unknown {
  return deepEquals(copy, value) ? value : copy;
}

/** An argument that is left out counts as `undefined`. Call `commitCaptures` to keep what captors saw. */
export function argumentsMatch(wanted: readonly unknown[], actual: readonly unknown[]): boolean {
  if (pendingCaptures.length > 0) pendingCaptures.length = 0;
  const count = Math.max(wanted.length, actual.length);
  for (let index = 0; index < count; index++) if (!deepEquals(wanted[index], actual[index])) return false;
  return true;
}

export function commitCaptures(): (() => void)[] | undefined {
  return pendingCaptures.length > 0 ? pendingCaptures.splice(0).map((capture) => capture()) : undefined;
}
