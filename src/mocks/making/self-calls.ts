import { lineageOf } from '../../annotations/records';
import { factsOf, moduleOf } from '../../annotations/source-facts';
import type { AnyFunction, MemberName } from '../../annotations/types';
import { captureCallSite, fileOfCaller, isBetween, placeOf } from '../call-site';
import { isMock } from '../marks';
import { allDescriptorsOf, classOf, isNative, sourceOf } from '../matching/hidden-state';

type Methods = Record<MemberName, AnyFunction>;

export function isClassSyntax(value: unknown): boolean {
  return /^class\b/.test(sourceOf(value));
}

function isWrittenInJavaScript(value: unknown): boolean {
  return typeof value === 'function' && !isMock(value) && !isClassSyntax(value) && !isNative(value);
}

const standIns = new WeakMap<Promise<unknown>, Promise<unknown>>();

/** Calls `end` when the work is over, which for a promise is when it settles. */
function untilSettled(work: () => unknown, end: () => void): unknown {
  let isUnderWay = false;
  try {
    const result = work();
    isUnderWay = result instanceof Promise && result.constructor === Promise;
    if (!isUnderWay) return result;
    // Watching a promise hides that nobody handles its rejection, so the caller gets a new one that can show it.
    const promise = result as Promise<unknown>;
    promise.then(end, end);
    if (!standIns.has(promise))
      standIns.set(promise, Object.assign(promise.then(), Object.fromEntries(Object.entries(promise))));
    return standIns.get(promise);
  } finally {
    if (!isUnderWay) end();
  }
}

interface Covered {
  readonly own?: PropertyDescriptor;
  readonly get: () => unknown;
}

const covers = new WeakMap<object, SelfCallCover>();

/**
 * Real methods run on the real object, so that its `#private` fields work. For their calls to each other to reach the
 * spy, each method is covered by a getter. That gives the spy's method while a call through the spy is under way, and
 * to the object's own code at any time, as in a generator or a callback. Anyone else gets the real method.
 */
export class SelfCallCover {
  /** The project's classes that make up the object. Without any, its own code cannot be told from other code. */
  readonly classes: readonly object[];
  private spies: Methods[] = [];
  /** For each call through a spy that is under way, that spy. */
  private readonly underWay: Methods[] = [];
  private directCalls = 0;
  private readonly covered = new Map<MemberName, Covered>();

  private constructor(private readonly real: Methods) {
    const type = typeof real === 'function' ? real : classOf(real);
    this.classes = type ? lineageOf(type).filter(factsOf) : [];
  }

  static of(real: object): SelfCallCover {
    if (!covers.has(real)) covers.set(real, new SelfCallCover(real as Methods));
    return covers.get(real)!;
  }

  /** Returns the function that takes the spy off again, even if a call through it never settles. */
  attach(spy: object): () => void {
    this.spies.push(spy as Methods);
    if (this.classes.length > 0) this.cover();
    return () => {
      this.spies = this.spies.filter((other) => other !== spy);
      while (this.underWay.includes(spy as Methods)) this.leave(spy as Methods);
      if (this.spies.length === 0) this.uncover();
    };
  }

  realMethod(name: MemberName): AnyFunction {
    const covered = this.covered.get(name);
    if (!covered || Object.getOwnPropertyDescriptor(this.real, name)?.get !== covered.get) return this.real[name]!;
    return (
      covered.own ? covered.own.value : Reflect.get(Object.getPrototypeOf(this.real) as object, name, this.real)
    ) as AnyFunction;
  }

  callThrough(spy: object, work: () => unknown): unknown {
    if (this.underWay.push(spy as Methods) === 1) this.cover();
    return untilSettled(work, () => this.leave(spy as Methods));
  }

  /** What the object calls on itself meanwhile is no business of the spy's. */
  callDirectly(work: () => unknown): unknown {
    this.directCalls++;
    return untilSettled(work, () => this.directCalls--);
  }

  private leave(spy: Methods): void {
    const position = this.underWay.lastIndexOf(spy);
    if (position >= 0) this.underWay.splice(position, 1);
    if (this.underWay.length === 0 && (this.classes.length === 0 || this.spies.length === 0)) this.uncover();
  }

  private isReadByOwnCode(getter: AnyFunction): boolean {
    const file = fileOfCaller(getter);
    const candidates = this.classes.filter((type) => moduleOf(type)!.file === file);
    const place = candidates.length > 0 ? placeOf(captureCallSite(getter)) : undefined;
    return candidates.some((type) => {
      const { span, columns } = factsOf(type)!;
      return isBetween({ file, line: span[0], column: columns[0] }, place, { file, line: span[1], column: columns[1] });
    });
  }

  private cover(): void {
    for (const [name, { value }] of allDescriptorsOf(this.real))
      if (typeof name === 'string' && isWrittenInJavaScript(value)) this.coverMethod(name);
  }

  private coverMethod(name: string): void {
    const { real } = this;
    const own = Object.getOwnPropertyDescriptor(real, name);
    const callDirectly = (self: unknown, args: unknown[]): unknown =>
      this.callDirectly(() => Reflect.apply(this.realMethod(name), self, args));
    function direct(this: unknown, ...args: unknown[]): unknown {
      return callDirectly(this, args);
    }
    let isAskingSpy = false;
    const get = (): unknown => {
      if (isAskingSpy) return this.realMethod(name);
      const spy =
        this.underWay.at(-1) ?? (this.directCalls === 0 && this.isReadByOwnCode(get) ? this.spies.at(-1) : undefined);
      // A function in a field may be compared, so it stays what it is.
      if (!spy) return own ? own.value : direct;
      isAskingSpy = true;
      try {
        return spy[name];
      } finally {
        isAskingSpy = false;
      }
    };
    function set(this: object, value: unknown): void {
      Object.defineProperty(this, name, {
        value,
        writable: true,
        configurable: true,
        enumerable: own?.enumerable ?? true,
      });
    }
    if (Reflect.defineProperty(real, name, { get, set, configurable: true })) this.covered.set(name, { own, get });
  }

  private uncover(): void {
    for (const [name, { own, get }] of this.covered) {
      const isIntact = Object.getOwnPropertyDescriptor(this.real, name)?.get === get;
      // An object that has been frozen in the meantime keeps its getters.
      if (!isIntact || (own ? Reflect.defineProperty(this.real, name, own) : Reflect.deleteProperty(this.real, name)))
        this.covered.delete(name);
    }
  }
}
