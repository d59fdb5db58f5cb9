import { types } from 'node:util';
import { allDescriptorsOf, hidesState } from './private-state';
import { isMock } from '../registry';

/** Past this many objects, the rest of an argument is kept by reference: it is a socket or a framework, not data. */
const MAX_COPIED_OBJECTS = 20_000;
const MAX_DEPTH = 100;
const MAX_QUICK_COPIES = 64;

type Fields = Record<string, unknown>;

/** For the copy of an object that hides its state: the object itself. */
export const originalsOfCopies = new WeakMap<object, object>();

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Its public fields are those of the copy. Its methods and getters can only work on the original. */
function forwardToOriginal(copy: Fields, original: object): object {
  const view = new Proxy(copy, {
    get(_, name) {
      const value: unknown = Reflect.get(Object.hasOwn(copy, name) ? copy : original, name);
      return typeof value === 'function' && name !== 'constructor' && !Object.hasOwn(copy, name)
        ? value.bind(original)
        : value;
    },
  });
  originalsOfCopies.set(view, original);
  return view;
}

/** Built-in objects whose state is in no field. Others of that kind are kept by reference. */
function copyBuiltIn(value: object): object {
  if (types.isDate(value)) return new Date(value.getTime());
  if (types.isTypedArray(value)) return Buffer.isBuffer(value) ? Buffer.from(value) : value.slice();
  if (value instanceof URL) return new URL(value.href);
  if (value instanceof URLSearchParams) return new URLSearchParams(value);
  // Asking by name spares loading `fetch`.
  if (Object.prototype.toString.call(value) === '[object Headers]') return new Headers(value as Headers);
  return value;
}

class Copier {
  private readonly copies = new Map<object, unknown>();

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
    if (Object.prototype.toString.call(value) !== '[object Object]') return copyBuiltIn(value);

    const fields = Object.setPrototypeOf({ ...value }, prototype) as Fields;
    const copy = this.remember(value, hidesState(value) ? forwardToOriginal(fields, value) : fields);
    for (const name of Object.keys(fields)) if (isObject(fields[name])) fields[name] = inner(fields[name]);
    return copy;
  }

  private remember<Copy>(original: object, copy: Copy): Copy {
    this.copies.set(original, copy);
    return copy;
  }
}

const dataClasses = new WeakMap<object, boolean>();

/** Whether assigning the fields of an instance to a new one copies it, and runs no code of its class. */
function isDataClass(prototype: object, instance: object): boolean {
  let verdict = dataClasses.get(prototype);
  if (verdict === undefined) {
    const isInert = [...allDescriptorsOf(prototype).values()].every(({ set, enumerable }) => !set && !enumerable);
    verdict = isInert && Object.prototype.toString.call(instance) === '[object Object]' && !hidesState(instance);
    dataClasses.set(prototype, verdict);
  }
  return verdict;
}

let quickCopiesLeft = 0;

/** Most arguments are small trees of data, which need no book-keeping for cycles. Gives `undefined` for the rest. */
function copySmallTree(value: object): object | undefined {
  if (quickCopiesLeft-- <= 0 || types.isProxy(value)) return undefined;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Array.prototype) {
    const items = (value as unknown[]).slice();
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (isObject(item) && !(items[index] = copySmallTree(item))) return undefined;
    }
    return items;
  }
  if (prototype === Date.prototype) return new Date((value as Date).getTime());
  let fields: Fields;
  if (prototype === Object.prototype) fields = { ...value };
  else if (isMock(value)) return value;
  else if (prototype && isDataClass(prototype, value))
    fields = Object.assign(Object.create(prototype) as Fields, value);
  else return undefined;
  for (const name in fields) {
    const field = fields[name];
    if (isObject(field) && !(fields[name] = copySmallTree(field))) return undefined;
  }
  return fields;
}

/** The value as it is now, whatever happens to it later. */
export function snapshotOf(value: unknown): unknown {
  if (!isObject(value)) return value;
  try {
    quickCopiesLeft = MAX_QUICK_COPIES;
    return copySmallTree(value) ?? new Copier().copy(value, 0);
  } catch {
    // A getter that throws is no reason for the call to fail.
    return value;
  }
}
