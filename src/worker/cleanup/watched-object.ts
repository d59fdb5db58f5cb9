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

export type Key = string | symbol;

function isSame(a: PropertyDescriptor | undefined, b: PropertyDescriptor | undefined): boolean {
  if (!a || !b) return a === b;
  const hasSameAttributes =
    a.writable === b.writable && a.enumerable === b.enumerable && a.configurable === b.configurable;
  return hasSameAttributes && is(a.value, b.value) && a.get === b.get && a.set === b.set;
}

function descriptorsOf(object: object, keys: Key[]): PropertyDescriptor[] {
  const descriptors: PropertyDescriptor[] = [];
  for (let index = 0; index < keys.length; index++)
    descriptors[index] = getOwnPropertyDescriptor(object, keys[index]!)!;
  return descriptors;
}

export class WatchedObject implements Watched {
  /** Whether it had no enumerable property when it was first seen. Whoever watches it then looks out for new ones. */
  readonly isQuiet: boolean;
  /** The positions of the properties whose value, whose presence or whose descriptor is looked at each time. */
  private assignable: number[] = [];
  private deletable: number[] = [];
  private described: number[] = [];
  private isSuspect = false;
  private extensible = true;
  private prototype: object | null = null;

  constructor(
    private readonly object: object,
    private keys: Key[],
    private descriptors = descriptorsOf(object, keys),
    private readonly ignores: (key: Key, isMethod: boolean) => boolean = () => false,
  ) {
    let index = 0;
    while (index < keys.length && !descriptors[index]!.enumerable) index++;
    this.isQuiet = index === keys.length;
    this.remember();
  }

  /** Makes the next comparison a full one. */
  suspect(): void {
    this.isSuspect = true;
  }

  collect(changes: Change[]): void {
    if (!this.isSuspect && this.isUnchanged()) return;
    const { object, keys, descriptors, extensible, prototype } = this;
    this.keys = ownKeys(object);
    this.descriptors = descriptorsOf(object, this.keys);
    this.remember();
    const add = (key: Key, before: PropertyDescriptor | undefined): void => {
      const after = getOwnPropertyDescriptor(object, key);
      const isMethod = typeof before?.value === 'function' || typeof after?.value === 'function';
      if (isSame(before, after) || this.ignores(key, isMethod)) return;
      const undo = (): boolean => {
        this.suspect();
        return (
          this.ignores(key, isMethod) || (before ? defineProperty(object, key, before) : deleteProperty(object, key))
        );
      };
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
    const { keys, descriptors, assignable, deletable, described } = this;
    const object = this.object as Record<Key, unknown>;
    if (isExtensible(object) !== this.extensible || (!this.isQuiet && !this.hasSameKeys())) return false;
    for (let index = 0; index < deletable.length; index++) if (!hasOwn(object, keys[deletable[index]!]!)) return false;
    for (let index = 0; index < described.length; index++) {
      const at = described[index]!;
      if (!isSame(descriptors[at], getOwnPropertyDescriptor(object, keys[at]!))) return false;
    }
    try {
      for (let index = 0; index < assignable.length; index++) {
        const at = assignable[index]!;
        if (!is(object[keys[at]!], descriptors[at]!.value)) return false;
      }
    } catch {
      return false;
    }
    return getPrototypeOf(object) === this.prototype;
  }

  private hasSameKeys(): boolean {
    const [present, { keys }] = [ownKeys(this.object), this];
    for (let index = 0; index < keys.length; index++) if (present[index] !== keys[index]) return false;
    return present.length === keys.length;
  }

  private remember(): void {
    const { object, keys, descriptors, isQuiet } = this;
    const assignable: number[] = (this.assignable = []);
    const deletable: number[] = (this.deletable = []);
    const described: number[] = (this.described = []);
    for (let index = 0; index < keys.length; index++) {
      const { configurable, writable } = descriptors[index] ?? {};
      // A property that is deleted and assigned again has other attributes. Only the last of its kind keeps its place.
      const isLast = typeof keys[index] !== typeof keys[index + 1];
      if (configurable && !isQuiet && (isLast || writable === undefined)) described[described.length] = index;
      else if (writable) assignable[assignable.length] = index;
      else if (configurable && isQuiet) deletable[deletable.length] = index;
    }
    this.isSuspect = false;
    this.extensible = isExtensible(object);
    this.prototype = getPrototypeOf(object);
  }
}
