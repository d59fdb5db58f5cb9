import { types } from 'node:util';
import { hidesState } from './private-state';

/** Past this many objects, the rest of an argument is kept by reference: it is a socket or a framework, not data. */
const MAX_COPIED_OBJECTS = 20_000;
const MAX_DEPTH = 100;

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

class Copier {
  private readonly copies = new Map<object, unknown>();

  copy(value: unknown, depth: number): unknown {
    if (!isObject(value) || types.isProxy(value)) return value;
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
    if (prototype === Date.prototype || types.isDate(value)) return new Date((value as Date).getTime());
    if (types.isTypedArray(value)) return Buffer.isBuffer(value) ? Buffer.from(value) : value.slice();
    if (Object.prototype.toString.call(value) !== '[object Object]') return value;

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

function snapshotOf(value: unknown): unknown {
  if (!isObject(value) || types.isProxy(value)) return value;
  try {
    if (Object.getPrototypeOf(value) === Object.prototype) {
      // Most arguments are flat, and need none of the book-keeping for cycles.
      const flat: Fields = { ...value };
      let isFlat = true;
      for (const name in flat) isFlat &&= !isObject(flat[name]);
      if (isFlat) return flat;
    }
    return new Copier().copy(value, 0);
  } catch {
    // A getter that throws is no reason for the call to fail.
    return value;
  }
}

/** The arguments as they are now, whatever happens to them later. */
export function snapshotArguments(args: unknown[]): unknown[] {
  return args.some(isObject) ? args.map(snapshotOf) : args;
}
