import { types } from 'node:util';
import { Adopter, isMock } from '../marks';
import { allDescriptorsOf, hidesState, hidingOf, type PrivateFields } from './hidden-state';

/** Past this many objects, the rest of an argument is kept by reference: it is a socket or a framework, not data. */
const MAX_COPIED_OBJECTS = 20_000;
const MAX_DEPTH = 100;
const MAX_QUICK_COPIES = 64;

type Fields = Record<string, unknown>;

/** Reading `#private` fields costs a thousand times as much as copying, so a mock does it only so often. */
export interface Allowance {
  privateReads: number;
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Ties a copy to its original, in a field that nothing else can see. */
class Copy extends Adopter {
  readonly #original: object;

  constructor(copy: object, original: object) {
    super(copy);
    this.#original = original;
  }

  /** For what is no copy, the value itself. */
  static originalOf<Value>(value: Value): Value {
    return isObject(value) && #original in value ? (value.#original as Value) : value;
  }
}

export const originalOf = Copy.originalOf;

function tied<Made extends object>(copy: Made, original: object): Made {
  if (copy !== original) new Copy(copy, original);
  return copy;
}

const keptPrivateFields = new WeakMap<object, PrivateFields>();

/** For a copy, they are as they were when it was made, if that is known. */
export function privateFieldsOf(value: object): PrivateFields {
  return keptPrivateFields.get(value) ?? hidingOf(value)?.read(originalOf(value)) ?? [];
}

export function hasKeptPrivateFields(value: object): boolean {
  return keptPrivateFields.has(value);
}

/** Its public fields are those of the copy. Its methods and getters can only work on the original. */
function forwardToOriginal(copy: Fields, original: object): object {
  return new Proxy(copy, {
    get(_, name) {
      if (Object.hasOwn(copy, name)) return copy[name as string];
      const value: unknown = Reflect.get(original, name);
      return typeof value === 'function' && name !== 'constructor' ? value.bind(original) : value;
    },
  });
}

/** An error's `stack` is left out, since reading it turns it into text. */
function fieldsOf(value: object): Fields {
  const fields: Fields = { ...value };
  for (const name of value instanceof Error ? ['message', 'cause', 'errors'] : []) {
    const own = Object.getOwnPropertyDescriptor(value, name);
    if (own && 'value' in own) Object.defineProperty(fields, name, { ...own, writable: true });
  }
  return Object.setPrototypeOf(fields, Object.getPrototypeOf(value) as object | null) as Fields;
}

/** Built-in objects whose state is in no field. Others of that kind are kept by reference. */
function copyBuiltIn(value: object): object {
  if (types.isDate(value)) return new Date(value.getTime());
  if (types.isTypedArray(value)) return Buffer.isBuffer(value) ? Buffer.from(value) : value.slice();
  if (types.isArrayBuffer(value)) return value.slice(0);
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof URLSearchParams) return new URLSearchParams(value);
  // Asking by name spares loading `fetch`.
  if (Object.prototype.toString.call(value) === '[object Headers]') return new Headers(value as Headers);
  return value;
}

class Copier {
  private readonly copies = new Map<object, unknown>();

  constructor(private readonly allowance: Allowance) {}

  copy(value: unknown, depth: number): unknown {
    if (!isObject(value) || types.isProxy(value) || isMock(value)) return value;
    if (this.copies.has(value)) return this.copies.get(value);
    if (this.copies.size >= MAX_COPIED_OBJECTS || depth > MAX_DEPTH) return value;

    const inner = (part: unknown): unknown => this.copy(part, depth + 1);
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (prototype === Array.prototype) {
      const items = this.remember(value, (value as unknown[]).slice());
      items.forEach((item, index) => (items[index] = inner(item)));
      return items;
    }
    if (prototype === Map.prototype) {
      const map = this.remember(value, new Map());
      for (const [key, item] of value as Map<unknown, unknown>) map.set(key, inner(item));
      return map;
    }
    if (prototype === Set.prototype) {
      const set = this.remember(value, new Set());
      for (const item of value as Set<unknown>) set.add(inner(item));
      return set;
    }
    const isOrdinary = value instanceof Error || Object.prototype.toString.call(value) === '[object Object]';
    if (!isOrdinary) return this.remember(value, copyBuiltIn(value));

    const fields = fieldsOf(value);
    const hides = value instanceof Error || hidesState(value);
    const copy = this.remember(value, hides ? forwardToOriginal(fields, value) : fields);
    for (const name of Object.getOwnPropertyNames(fields))
      if (isObject(fields[name])) fields[name] = inner(fields[name]);
    if (hidesState(value) && this.allowance.privateReads-- > 0)
      keptPrivateFields.set(
        copy,
        privateFieldsOf(value).map(([name, field]) => [name, inner(field)]),
      );
    return copy;
  }

  private remember<Made extends object>(original: object, copy: Made): Made {
    this.copies.set(original, copy);
    return tied(copy, original);
  }
}

const dataClasses = new WeakMap<object, boolean>();

/** Whether assigning the fields of an instance to a new one copies it, and runs no code of its class. */
function isDataClass(prototype: object, instance: object): boolean {
  let verdict = dataClasses.get(prototype);
  if (verdict === undefined) {
    const isInert = [...allDescriptorsOf(prototype).values()].every(({ set, enumerable }) => !set && !enumerable);
    verdict =
      isInert &&
      !(instance instanceof Error) &&
      Object.prototype.toString.call(instance) === '[object Object]' &&
      !hidesState(instance);
    dataClasses.set(prototype, verdict);
  }
  return verdict;
}

const { isProxy } = types;
let quickCopiesLeft = 0;

/** Most arguments are small trees of data, which need no book-keeping for cycles. Gives `undefined` for the rest. */
function copySmallTree(value: object, originals: unknown[]): object | undefined {
  if (quickCopiesLeft-- <= 0 || isProxy(value)) return undefined;
  originals.push(value);
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Array.prototype) {
    const items = (value as unknown[]).slice();
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (isObject(item) && !(items[index] = copySmallTree(item, originals))) return undefined;
    }
    return items;
  }
  let fields: Fields;
  if (prototype === Object.prototype) fields = { ...value };
  else if (prototype === Date.prototype) return new Date((value as Date).getTime());
  else if (isMock(value)) return value;
  else if (prototype && isDataClass(prototype, value))
    fields = Object.assign(Object.create(prototype) as Fields, value);
  else return undefined;
  for (const name in fields) {
    const field = fields[name];
    if (isObject(field) && !(fields[name] = copySmallTree(field, originals))) return undefined;
  }
  return fields;
}

/**
 * Most copies are never looked at, and tying one to its original costs more than making it. So this only lists the
 * originals at the end of `cells`, and `finishSketch` does the rest.
 */
export function sketchOf(value: object, cells: unknown[], allowance: Allowance): unknown {
  const start = cells.length;
  try {
    quickCopiesLeft = MAX_QUICK_COPIES;
    const sketch = copySmallTree(value, cells);
    if (sketch) return sketch;
    cells.length = start;
    return new Copier(allowance).copy(value, 0);
  } catch {
    // A getter that throws is no reason for the call to fail.
    cells.length = start;
    return value;
  }
}

export function finishSketch(sketch: unknown, originals: readonly unknown[]): unknown {
  let next = 0;
  const finish = (part: unknown): void => {
    const original = isObject(part) && (originals[next++] as object);
    if (original && original !== part) Object.values(tied(part, original)).forEach(finish);
  };
  if (originals.length > 0) finish(sketch);
  return sketch;
}

/** The value as it is now, whatever happens to it later. Its `#private` fields are not read. */
export function snapshotOf(value: unknown): unknown {
  const originals: unknown[] = [];
  return isObject(value) ? finishSketch(sketchOf(value, originals, { privateReads: 0 }), originals) : value;
}
