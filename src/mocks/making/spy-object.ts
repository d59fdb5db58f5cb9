import { proxyWithRules } from '../../annotations/proxy';
import type { AnyFunction, MemberName } from '../../annotations/types';
import { activeTestContext } from '../../api/current-test';
import { isMock } from '../marks';
import { classOf, hidesState, isNative, sourceOf } from '../matching/hidden-state';
import { MockState, type Fallback } from '../recording/mock-state';
import { recordingMethod } from '../recording/recording-method';
import { register } from '../recording/registry';
import { isClassSyntax, SelfCallCover } from './self-calls';

/** Printing, iterating and serialising are no interactions. */
export function isUnrecorded(method: MemberName): boolean {
  return typeof method === 'symbol' || method === 'toJSON' || method === 'toString';
}

/** A method that only reads members of `this` cannot tell the spy from the object. */
function canRunOnSpy(real: object, method: AnyFunction): boolean {
  // A frozen or sealed object cannot be covered, so for a plain one there is no other way.
  if (!Object.isExtensible(real) && !classOf(real)) return true;
  return !hidesState(real) && !isNative(method) && !/\bthis\b(?![.[])|\bsuper\b/.test(sourceOf(method));
}

export function createSpy<Real extends object>(name: string, real: Real): Real {
  const cover = SelfCallCover.of(real);
  const receiverFor = (method: AnyFunction): object =>
    cover.classes.length === 0 && canRunOnSpy(real, method) ? proxy : real;
  const answer: Fallback = (member, args, self) => {
    if (member === '') return Reflect.apply(real as AnyFunction, self, args);
    const method = cover.realMethod(member);
    const result = cover.callThrough(proxy, () => Reflect.apply(method, receiverFor(method), args));
    return result === real ? proxy : result;
  };
  const state = new MockState(name, {
    answer,
    realMethod: (method) => (args, self) => answer(method, args, self, false),
  });
  state.isFunction = typeof real === 'function';
  const unrecorded =
    (method: MemberName): AnyFunction =>
    (...args: unknown[]) =>
      cover.callDirectly(() => Reflect.apply(cover.realMethod(method), real, args));
  const proxy: Real = proxyWithRules(real, {
    implementsMissing: false,
    leavesAlone: (_, value) => isMock(value) || isClassSyntax(value),
    methodFor: (method) => (isUnrecorded(method) ? unrecorded(method) : recordingMethod(state, method)),
  });
  const detach = cover.attach(proxy);
  activeTestContext()?.store.onClose(detach);
  return register(proxy, state);
}
