// This file runs while built-ins may be patched, so it uses plain loops and its own references.
const {
  ownKeys,
  getOwnPropertyDescriptor,
  defineProperty,
  deleteProperty,
  isExtensible,
  getPrototypeOf,
  setPrototypeOf,
} = Reflect;
const { is, hasOwn } = Object;

/** One difference in the process's shared state. `undo` says whether it could be undone. */
export interface Change {
  readonly object?: object;
  readonly key?: string | symbol;
  undo(): boolean;
}

function nameOfOwner(object: object): string {
  if (typeof object === 'function') return object.name;
  const owner: unknown = getOwnPropertyDescriptor(object, 'constructor')?.value;
  if (typeof owner === 'function') return `${owner.name}.prototype`;
  return object === process ? 'process' : String(Reflect.get(object, Symbol.toStringTag) ?? 'a built-in');
}

/** What it changed, for a message. */
export function nameOf({ object, key }: Change): string {
  if (!object) return 'a setting of the process';
  if (key === undefined) return `${object === globalThis ? 'globalThis' : nameOfOwner(object)} frozen`;
  return object === globalThis ? `the global ${String(key)}` : `${nameOfOwner(object)}.${String(key)}`;
}

/** A part of the process's shared state. `collect` adds what has changed since it was last called. */
export interface Watched {
  collect(changes: Change[]): void;
}

type Key = string | symbol;

const ACCESSOR = Symbol('accessor');

function isSame(a: PropertyDescriptor | undefined, b: PropertyDescriptor | undefined): boolean {
  return a && b ? is(a.value, b.value) && a.get === b.get && a.set === b.set : a === b;
}

export class WatchedObject implements Watched {
  private keys: Key[] = [];
  private descriptors: PropertyDescriptor[] = [];
  /** For each key, its value or `ACCESSOR`. */
  private values: unknown[] = [];
  private extensible = true;
  private prototype: object | null = null;

  constructor(
    private readonly object: object,
    private readonly ignores: (key: Key) => boolean = () => false,
  ) {
    this.remember();
  }

  collect(changes: Change[]): void {
    if (this.isUnchanged()) return;
    const { object, keys, descriptors, extensible, prototype } = this;
    this.remember();
    const add = (key: Key, before: PropertyDescriptor | undefined): void => {
      const after = getOwnPropertyDescriptor(object, key);
      if (isSame(before, after) || this.ignores(key)) return;
      const undo = (): boolean =>
        this.ignores(key) || (before ? defineProperty(object, key, before) : deleteProperty(object, key));
      changes[changes.length] = { object, key, undo };
    };

    const known = { __proto__: null } as Record<Key, true | null>;
    for (let index = 0; index < keys.length; index++) {
      known[keys[index]!] = true;
      add(keys[index]!, descriptors[index]);
    }
    for (let index = 0; index < this.keys.length; index++)
      if (!known[this.keys[index]!]) add(this.keys[index]!, undefined);
    if (extensible !== this.extensible || prototype !== this.prototype) {
      const undo = (): boolean => extensible === isExtensible(object) && setPrototypeOf(object, prototype);
      changes[changes.length] = { object, undo };
    }
  }

  /** The usual case, so it avoids making descriptors where it can. */
  private isUnchanged(): boolean {
    const { keys, descriptors, values } = this;
    const object = this.object as Record<Key, unknown>;
    const { length } = keys;
    if (ownKeys(object).length !== length || isExtensible(object) !== this.extensible) return false;
    try {
      for (let index = 0; index < length; index++) {
        const value = values[index];
        if (value !== ACCESSOR) {
          if (!is(object[keys[index]!], value)) return false;
        } else if (!isSame(descriptors[index], getOwnPropertyDescriptor(object, keys[index]!))) return false;
      }
    } catch {
      return false;
    }
    return getPrototypeOf(object) === this.prototype;
  }

  private remember(): void {
    const { object } = this;
    this.keys = ownKeys(object);
    this.descriptors = [];
    this.values = [];
    for (let index = 0; index < this.keys.length; index++) {
      const descriptor = (this.descriptors[index] = getOwnPropertyDescriptor(object, this.keys[index]!)!);
      this.values[index] = descriptor && hasOwn(descriptor, 'value') ? descriptor.value : ACCESSOR;
    }
    this.extensible = isExtensible(object);
    this.prototype = getPrototypeOf(object);
  }
}
