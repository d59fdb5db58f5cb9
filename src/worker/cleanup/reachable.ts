// This file runs while built-ins may be patched, so it uses plain loops and its own references.
import { EventEmitter } from 'node:events';
import { isProxy } from 'node:util/types';
import { isBookkeeping, isUntouchable } from '../../system/node-internals/hidden-state';
import { interceptFirstUse } from './accessors';
import { WatchedObject, type Key, type Watched } from './watched-object';
import { attempt, watchListeners, watchValue } from './watched-process';

const { apply, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { assign, hasOwn, is, isFrozen, prototype: plainPrototype } = Object;
const { isView } = ArrayBuffer;
const { toString: sourceOf } = Function.prototype;

/** Code reads these all the time, so nothing may stand in the way. They are loaded anyway. */
const HOT_GLOBALS: Record<Key, true | null> = { __proto__: null, Buffer: true, process: true, performance: true };
const OF_EVERY_FUNCTION: Record<Key, true | null> = {
  __proto__: null,
  length: true,
  name: true,
  prototype: true,
  arguments: true,
  caller: true,
};

function isClass(value: object): boolean {
  const { prototype, name } = value as { prototype?: object; name: string };
  return prototype !== undefined && (name[0]! <= 'Z' || ownKeys(Object(prototype)).length > 1);
}

/** A function with no members of its own, as most are. Nothing need be remembered of it until it changes. */
function isBare(value: object, keys: Key[]): boolean {
  if (typeof value !== 'function') return false;
  for (let index = 0; index < keys.length; index++) if (!OF_EVERY_FUNCTION[keys[index]!]) return false;
  return !isClass(value);
}

function enumerableKeysOf(sources: unknown[]): number {
  const copy = {};
  sources[0] = copy;
  try {
    apply(assign, undefined, sources);
    return ownKeys(copy).length;
  } catch {
    return Infinity;
  }
}

/** Watches all that can be reached from the values that it is given. */
export class Reachable implements Watched {
  readonly parts: Watched[] = [];
  /** Kept apart because they call array methods, which must have been restored first. */
  readonly listeners: Watched[] = [];
  private readonly known = new Map<unknown, WatchedObject | 'bare' | 'not watched'>();
  /**
   * The objects with no enumerable property, which are most. To list the keys of each would double the cost. What is
   * assigned to one is enumerable, so a single copy of them all, into the first item, shows it. `willRedefine` is told
   * of any other addition.
   */
  private readonly quiet: unknown[] = [undefined];

  constructor(private readonly isExempt: (object: object, key: Key) => boolean) {
    this.parts.push(this);
  }

  leaveOut(value: unknown): void {
    this.known.set(value, 'not watched');
  }

  /** Call this before anyone gets the chance to patch the value. */
  add(value: unknown): void {
    if ((typeof value !== 'function' && (typeof value !== 'object' || !value)) || this.known.has(value)) return;
    this.leaveOut(value);
    if (typeof value === 'object' && (isView(value) || isProxy(value) || isUntouchable(value))) return;
    const keys = ownKeys(value);
    if (isBare(value, keys)) {
      this.known.set(value, 'bare');
      this.quiet[this.quiet.length] = value;
    } else this.addWithMembers(value, keys);
  }

  /** Call this before a property's attributes change, which no cheap comparison shows. Says whether it is watched. */
  willRedefine(object: object): boolean {
    const watched = this.known.get(object);
    if (watched === undefined || watched === 'not watched') return false;
    this.watchOf(object).suspect();
    return true;
  }

  /** Comes first among `parts`, so that those it finds changed still have their turn. */
  collect(): void {
    const { quiet } = this;
    if (enumerableKeysOf(quiet) === 0) return;
    for (let index = 1; index < quiet.length; index++)
      if (enumerableKeysOf([undefined, quiet[index]]) > 0) this.watchOf(quiet[index] as object).suspect();
  }

  private watchOf(object: object): WatchedObject {
    const watched = this.known.get(object)!;
    if (typeof watched === 'object') return watched;
    const keys: Key[] = [];
    for (let all = ownKeys(object), index = 0; index < all.length; index++)
      if (OF_EVERY_FUNCTION[all[index]!]) keys[keys.length] = all[index]!;
    return this.watch(new WatchedObject(object, keys), object);
  }

  private watch(watched: WatchedObject, object: object): WatchedObject {
    this.known.set(object, (this.parts[this.parts.length] = watched));
    return watched;
  }

  private addWithMembers(object: object, keys: Key[]): void {
    const isPrototype = hasOwn(object, 'constructor');
    const descriptors: PropertyDescriptor[] = [];
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index]!;
      let descriptor = getOwnPropertyDescriptor(object, key)!;
      if (descriptor.get && !isPrototype && typeof key === 'string' && !isBookkeeping(key)) {
        this.addAccessor(object, key, descriptor);
        descriptor = getOwnPropertyDescriptor(object, key)!;
      } else if (typeof descriptor.value === 'function' || (typeof key === 'string' && !isBookkeeping(key)))
        this.add(descriptor.value);
      descriptors[index] = descriptor;
    }

    const isEmitter = !isPrototype && object instanceof EventEmitter;
    if (isEmitter) this.listeners[this.listeners.length] = watchListeners(object);
    const ignores = (key: Key, isMethod: boolean): boolean =>
      (isEmitter && !isMethod && isBookkeeping(key)) || this.isExempt(object, key);
    const watched = isFrozen(object)
      ? undefined
      : this.watch(new WatchedObject(object, keys, descriptors, ignores), object);
    if (watched?.isQuiet) this.quiet[this.quiet.length] = object;

    const parent = getPrototypeOf(object);
    this.add(parent);
    if (parent && parent !== plainPrototype && !isPrototype && !isEmitter && typeof object !== 'function')
      this.addAttributes(object, parent);
  }

  private addAccessor(owner: object, key: string, descriptor: PropertyDescriptor): void {
    const { get, set, configurable, enumerable } = descriptor;
    // The language's own, such as `RegExp.$1`, hold nothing that could be patched.
    if (typeof owner === 'function' && (apply(sourceOf, get, []) as string).endsWith('[native code] }')) return;
    const read = (): unknown => apply(get!, owner, []);
    const onFirstUse = (value: unknown, isSetting: boolean): void => {
      if (isSetting && !is(value, read())) return;
      this.add(value);
      if (isSetting && set) this.parts[this.parts.length] = watchValue(read, (to) => apply(set, owner, [to]));
    };
    if (configurable && !(owner === globalThis && HOT_GLOBALS[key]))
      return interceptFirstUse(owner, key, descriptor, onFirstUse);
    // Node hides those that warn when they are read.
    if (enumerable || configurable) attempt(() => onFirstUse(read(), true));
  }

  /** What a web API's object has behind its class's getters, as `crypto` has `subtle`. */
  private addAttributes(instance: object, prototype: object): void {
    for (let keys = ownKeys(prototype), index = 0; index < keys.length; index++) {
      const { get, enumerable } = getOwnPropertyDescriptor(prototype, keys[index]!)!;
      if (get && enumerable) attempt(() => this.add(apply(get, instance, [])));
    }
  }
}
