// A property that is not configurable can never be removed, and a frozen object never thaws. Packages make such
// properties all the time, mostly by leaving `configurable` out: a registry under a symbol, a polyfill on a prototype.
// Those are made configurable, so that they go with the file. For the rest, this notes who it was.
import { expect } from '../../api/assertions/expect';
import { isInPackage } from '../../system/files';
import { replaceAsNative } from '../../system/patches';
import type { Leftover } from '../channel/messages';
import { culpritIn, placesIn, traceBelow } from './culprit';
import { isLasting } from './ownership';
import type { Key } from './watched-object';

type Culprit = Pick<Leftover, 'place' | 'package'>;

const { defineProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;

/** All copies of `expect` in a process keep their matchers here. */
export const JEST_REGISTRY = Symbol.for('$$jest-matchers-object');

const isFetchPoolKey = (key: Key): boolean =>
  typeof key === 'symbol' && key.description?.startsWith('undici.globalDispatcher') === true;

export class PermanentChanges {
  /** Set for a file with a page, where `Object.defineProperty(window, ...)` is the usual way to fill a gap. */
  softensGlobals = false;
  /** Node's `fetch` keeps its connection pool in globals that cannot be deleted, and that undici writes to. */
  private readonly fetchPools = new Map<Key, PropertyDescriptor>();
  private culprits: { object: object; key?: Key; culprit: Culprit }[] = [];

  constructor(
    watched: { willRedefine(object: object): boolean },
    private readonly isPackageLoading: () => boolean,
  ) {
    const soften = this.soften.bind(this);
    for (const owner of [Object, Reflect]) {
      const define = owner.defineProperty;
      replaceAsNative(owner, 'defineProperty', (object: object, key: Key, descriptor: PropertyDescriptor) =>
        define(object, key, watched.willRedefine(object) ? soften(object, key, descriptor) : descriptor),
      );
    }
    const { defineProperties } = Object;
    replaceAsNative(Object, 'defineProperties', (object: object, descriptors: Record<Key, PropertyDescriptor>) => {
      if (!watched.willRedefine(object) || !descriptors) return defineProperties(object, descriptors);
      const softened = { ...descriptors };
      for (const key of ownKeys(softened)) softened[key] = soften(object, key, softened[key]!);
      return defineProperties(object, softened);
    });
    for (const name of ['freeze', 'seal', 'preventExtensions'] as const) {
      const lock = Object[name] as (object: object) => object;
      replaceAsNative(
        Object,
        name,
        (object: object) => (watched.willRedefine(object) && this.blameCaller(object), lock(object)),
      );
    }
  }

  isFetchPool(key: Key): boolean {
    return this.fetchPools.has(key);
  }

  culpritOf(object: object | undefined, key: Key | undefined): Culprit | undefined {
    return this.culprits.find((entry) => entry.object === object && (entry.key ?? key) === key)?.culprit;
  }

  finishFile(): void {
    this.culprits = [];
    this.softensGlobals = false;
    for (const [key, descriptor] of this.fetchPools) defineProperty(globalThis, key, descriptor);
  }

  private blameCaller(object: object, key?: Key): void {
    this.culprits.push({ object, key, culprit: culpritIn(traceBelow(this.blameCaller), this.isPackageLoading()) });
  }

  private soften(object: object, key: Key, descriptor: PropertyDescriptor): PropertyDescriptor {
    if (Object(descriptor) !== descriptor || descriptor.configurable) return descriptor;
    const existing = getOwnPropertyDescriptor(object, key);
    if (existing && (!existing.configurable || descriptor.configurable === undefined)) return descriptor;

    const caller = placesIn(traceBelow(this.soften, 5))[0] ?? '';
    if (object === globalThis && isFetchPoolKey(key)) {
      if (caller.startsWith('node:')) this.fetchPools.set(key, descriptor);
      // Node's comes first, or its `fetch` would go on using a pool that ended with this file.
      else void globalThis.Headers;
      if (this.fetchPools.has(key)) return descriptor;
    }
    if (isLasting()) return descriptor;
    // Likewise the runner's `expect` comes before a project's own copy, and makes the registry that both then use.
    if (object === globalThis && key === JEST_REGISTRY && expect.getState()) return {};
    // Code can tell whether a named global is permanent, and may rely on that.
    const isNamedGlobal = object === globalThis && typeof key === 'string';
    if (isNamedGlobal ? this.softensGlobals : isInPackage(caller)) return { ...descriptor, configurable: true };
    this.blameCaller(object, key);
    return descriptor;
  }
}
