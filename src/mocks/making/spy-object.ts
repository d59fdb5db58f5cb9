import { proxyWithRules } from '../../annotations/proxy';
import type { AnyFunction, MemberName } from '../../annotations/types';
import { activeTestContext } from '../../api/current-test';
import { recordingMethod } from './mock-object';
import { MockState } from '../recording/mock-state';
import { allDescriptorsOf } from '../matching/private-state';
import { isMock, register } from '../registry';

function isWrittenInJavaScript(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    !isMock(value) &&
    !/^class\b|\{\s*\[native code\]/.test(Function.prototype.toString.call(value))
  );
}

/**
 * Real methods run on the real object, so that its `#private` fields work. For their calls to each other to reach
 * the spy, the object's methods are covered by the spy's for as long as a call is under way.
 */
class SelfCallCover {
  private callsUnderWay = 0;
  private readonly standIns = new WeakMap<Promise<unknown>, Promise<unknown>>();
  private readonly covered = new Map<MemberName, { own?: PropertyDescriptor; real: AnyFunction; cover: AnyFunction }>();

  constructor(
    private readonly real: Record<MemberName, unknown>,
    private readonly coverFor: (name: MemberName) => AnyFunction,
  ) {}

  call(name: MemberName, args: unknown[], receiver: object): unknown {
    const method = this.covered.get(name)?.real ?? (this.real[name] as AnyFunction);
    if (this.callsUnderWay++ === 0) this.cover();
    let isUnderWay = false;
    try {
      const result: unknown = Reflect.apply(method, receiver, args);
      isUnderWay = result instanceof Promise && result.constructor === Promise;
      return isUnderWay ? this.leaveWhenSettled(result as Promise<unknown>) : result;
    } finally {
      if (!isUnderWay) this.leave();
    }
  }

  /** Watching a promise hides that nobody handles its rejection, so the caller gets a new one that can show it. */
  private leaveWhenSettled(promise: Promise<unknown>): Promise<unknown> {
    promise.then(this.leave, this.leave);
    if (!this.standIns.has(promise)) {
      this.standIns.set(promise, Object.assign(promise.then(), Object.fromEntries(Object.entries(promise))));
    }
    return this.standIns.get(promise)!;
  }

  private cover(): void {
    for (const [name, { value }] of allDescriptorsOf(this.real)) {
      if (typeof name === 'symbol' || !isWrittenInJavaScript(value)) continue;
      const own = Object.getOwnPropertyDescriptor(this.real, name);
      const cover = this.coverFor(name);
      const descriptor = own ? { value: cover } : { value: cover, writable: true, configurable: true };
      if (Reflect.defineProperty(this.real, name, descriptor))
        this.covered.set(name, { own, real: value as AnyFunction, cover });
    }
  }

  private readonly leave = (): void => {
    if (--this.callsUnderWay === 0) this.uncover();
  };

  uncover(): void {
    for (const [name, { own, cover }] of this.covered) {
      if (this.real[name] !== cover) continue;
      if (own) Object.defineProperty(this.real, name, own);
      else Reflect.deleteProperty(this.real, name);
    }
    this.covered.clear();
  }
}

export function createSpy<Real extends object>(name: string, real: Real): Real {
  const selfCalls = new SelfCallCover(
    real as Record<MemberName, unknown>,
    (method) => Reflect.get(proxy, method) as AnyFunction,
  );
  // A call that never settles must not leave a shared object covered in later tests.
  activeTestContext()?.store.onClose(() => selfCalls.uncover());
  const state = new MockState(name, (method, args, self) => {
    if (method === '') return Reflect.apply(real as AnyFunction, self, args);
    // A frozen object cannot be covered; a plain one has no hidden state either, so it can run on the spy.
    const isFrozenLiteral = !Object.isExtensible(real) && Object.getPrototypeOf(real) === Object.prototype;
    const result = selfCalls.call(method, args, isFrozenLiteral ? proxy : real);
    return result === real ? proxy : result;
  });
  const unrecorded = (method: MemberName): AnyFunction => (Reflect.get(real, method) as AnyFunction).bind(real);
  const proxy: Real = proxyWithRules(real, {
    implementsMissing: false,
    leavesAlone: (_, value) => isMock(value) || /^class\b/.test(Function.prototype.toString.call(value)),
    // Printing, iterating and serialising are no interactions.
    methodFor: (method) =>
      typeof method === 'symbol' || method === 'toJSON' || method === 'toString'
        ? unrecorded(method)
        : recordingMethod(state, method),
  });
  return register(proxy, state);
}
