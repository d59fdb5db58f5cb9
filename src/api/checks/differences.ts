// Finds where two large values differ, in time that grows only with their size.

export type Equals = (left: unknown, right: unknown) => boolean;

export interface Difference {
  /** As in `.items[12]`. Empty for the values themselves. */
  readonly place: string;
  readonly expected: unknown;
  readonly received: unknown;
}

/** About the number of lines that a value takes in a diff, whose cost grows with their square. */
const MAX_DIFFED_SIZE = 1000;
const MAX_DEPTH = 20;
const SHOWN_ITEMS = 20;
const SHOWN_CHARACTERS = 200;
const LEADING_CHARACTERS = 40;

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function asList(value: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(value)) return value as unknown[];
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (ArrayBuffer.isView(value)) return value as Uint8Array;
  return value instanceof Set ? [...value] : undefined;
}

/** Getters are left unread. */
function partsOf(value: object): ArrayLike<unknown> {
  if (value instanceof Map) return [...value.keys(), ...value.values()];
  return (
    asList(value) ?? Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value as unknown)
  );
}

/** Two strings are compared by the character, and those within other values by the line. */
export function isLarge(value: unknown): boolean {
  if (typeof value === 'string') return value.length > MAX_DIFFED_SIZE;
  const ancestors = new Set<object>();
  let size = 0;
  const outgrows = (part: unknown): boolean => {
    size += typeof part === 'string' ? part.split('\n', MAX_DIFFED_SIZE + 1).length : 1;
    if (size > MAX_DIFFED_SIZE) return true;
    if (!isObject(part) || ancestors.has(part)) return false;
    ancestors.add(part);
    const isOver = Array.prototype.some.call(partsOf(part), outgrows);
    ancestors.delete(part);
    return isOver;
  };
  return outgrows(value);
}

function countCommonStart(expected: ArrayLike<unknown>, received: ArrayLike<unknown>, equals: Equals): number {
  const most = Math.min(expected.length, received.length);
  let count = 0;
  while (count < most && equals(received[count], expected[count])) count++;
  return count;
}

function excerptOfText(place: string, expected: string, received: string): Difference {
  const at = countCommonStart(expected, received, Object.is);
  const start = Math.max(0, at - LEADING_CHARACTERS);
  const cut = (text: string): string =>
    (start > 0 ? '…' : '') +
    text.slice(start, start + SHOWN_CHARACTERS) +
    (text.length > start + SHOWN_CHARACTERS ? '…' : '');
  return { place: `${place} character ${at}`, expected: cut(expected), received: cut(received) };
}

/** With an item more or less, all that follow have moved, so only the first stretch says anything. */
function* stretchesOf(
  { place }: Difference,
  expected: ArrayLike<unknown>,
  received: ArrayLike<unknown>,
  equals: Equals,
  name: (index: number) => string,
): Generator<Difference> {
  const start = countCommonStart(expected, received, equals);
  const cut = (list: ArrayLike<unknown>): unknown[] => Array.prototype.slice.call(list, start, start + SHOWN_ITEMS);
  const stretch = { place: `${place}${name(start)} and on`, expected: cut(expected), received: cut(received) };
  yield { place: `${place}.length`, expected: expected.length, received: received.length };
  if (!isLarge(stretch.expected) && !isLarge(stretch.received)) yield stretch;
  else yield { place: place + name(start), expected: expected[start], received: received[start] };
}

function* differingItems(
  whole: Difference,
  expected: ArrayLike<unknown>,
  received: ArrayLike<unknown>,
  equals: Equals,
  name = (index: number): string => `[${index}]`,
): Generator<Difference> {
  if (expected.length !== received.length) return yield* stretchesOf(whole, expected, received, equals, name);
  for (let index = 0; index < expected.length; index++) {
    if (equals(received[index], expected[index])) continue;
    yield { place: whole.place + name(index), expected: expected[index], received: received[index] };
  }
}

function* differingEntries(
  { place }: Difference,
  expected: ReadonlyMap<unknown, unknown>,
  received: ReadonlyMap<unknown, unknown>,
  equals: Equals,
  name: (key: unknown) => string,
): Generator<Difference> {
  for (const key of new Set([...expected.keys(), ...received.keys()])) {
    if (equals(received.get(key), expected.get(key))) continue;
    yield { place: place + name(key), expected: expected.get(key), received: received.get(key) };
  }
}

function differingParts(whole: Difference, equals: Equals): Iterable<Difference> {
  const { place, expected, received } = whole;
  if (typeof expected === 'string' && typeof received === 'string') {
    if (!expected.includes('\n') || !received.includes('\n')) return [excerptOfText(place, expected, received)];
    return differingItems(whole, expected.split('\n'), received.split('\n'), equals, (index) => ` line ${index + 1}`);
  }
  if (!isObject(expected) || !isObject(received)) return [];
  if (Object.prototype.toString.call(expected) !== Object.prototype.toString.call(received)) return [];
  if (expected instanceof Set && received instanceof Set) {
    const without = (set: Set<unknown>, other: Set<unknown>): unknown[] => [...set].filter((item) => !other.has(item));
    const name = (): string => ' a member';
    return differingItems(whole, without(expected, received), without(received, expected), equals, name);
  }
  if (expected instanceof Map && received instanceof Map) {
    if ([...expected.keys()].some(isObject)) return differingItems(whole, [...expected], [...received], equals);
    return differingEntries(whole, expected, received, equals, (key) => `.get(${String(key)})`);
  }
  const lists = [asList(expected), asList(received)];
  if (lists[0] && lists[1]) return differingItems(whole, lists[0], lists[1], equals);
  if (typeof expected.asymmetricMatch === 'function') return [];
  const entriesOf = (value: object): Map<string, unknown> => new Map(Object.entries(value));
  return differingEntries(whole, entriesOf(expected), entriesOf(received), equals, (key) => `.${String(key)}`);
}

/** The differing parts, in order. One is still large only where it cannot be taken apart. */
export function* differencesIn(whole: Difference, equals: Equals, depth = 0): Generator<Difference> {
  let hasParts = false;
  if (depth < MAX_DEPTH && (isLarge(whole.expected) || isLarge(whole.received))) {
    for (const part of differingParts(whole, equals)) {
      hasParts = true;
      yield* differencesIn(part, equals, depth + 1);
    }
  }
  if (!hasParts) yield whole;
}
