import { types } from 'node:util';
import type { AnyFunction, MemberName } from '../../annotations/types';
import type { Store } from '../../api/extension';
import { fileOfCaller, isRunnerFile } from '../call-site';
import { isMock } from '../marks';
import { allDescriptorsOf, isNative } from '../matching/hidden-state';
import { MockState, type Fallback } from '../recording/mock-state';
import { asMethodOf } from '../recording/recording-method';
import { spiedInPlace } from '../recording/registry';
import { isClassSyntax } from './self-calls';
import { isUnrecorded } from './spy-object';

function methodsOf(target: object): Map<MemberName, AnyFunction> {
  const methods = [...allDescriptorsOf(target)].flatMap(([name, { value }]) => {
    const isMethod = typeof value === 'function' && !isMock(value) && !isClassSyntax(value) && !isUnrecorded(name);
    const isOfEveryFunction = Object.getOwnPropertyDescriptor(Function.prototype, name)?.value === value;
    return isMethod && !isOfEveryFunction ? [[name, value as AnyFunction] as const] : [];
  });
  return new Map(methods);
}

let isLookingAtCaller = false;

/** The runner uses `Math`, `JSON` and the like too, also while it records a call. */
function isCalledByRunner(callee: AnyFunction): boolean {
  if (isLookingAtCaller) return true;
  isLookingAtCaller = true;
  try {
    return isRunnerFile(fileOfCaller(callee));
  } finally {
    isLookingAtCaller = false;
  }
}

const { apply, construct } = Reflect;

/** Replaces the object's methods by recording ones, until the store is closed. */
export function spyInPlace(name: string, target: object, store: Store): void {
  const methods = methodsOf(target);
  const answer: Fallback = (method, args, self, isNew) =>
    (isNew ? construct(methods.get(method)!, args) : apply(methods.get(method)!, self, args)) as unknown;
  const state = new MockState(name, {
    answer,
    realMethod: (method) => (args, self, isNew) => answer(method, args, self, isNew),
    checkMethod(method) {
      if (!methods.has(method))
        throw new TypeError(`${name} has no method ${String(method)} that spyOn could replace. Check the name.`);
    },
  });

  const replacementFor = (member: MemberName, real: AnyFunction): AnyFunction => {
    const isBuiltIn = isNative(real);
    function method(this: unknown, ...args: unknown[]): unknown {
      const isNew = new.target !== undefined;
      if (state.successor || (isBuiltIn && isCalledByRunner(method))) return answer(member, args, this, isNew);
      return state.receive(member, args, this, method, isNew);
    }
    // Such as `process.hrtime.bigint`, and the prototype of a constructor.
    Object.setPrototypeOf(method, real).prototype = real.prototype as unknown;
    return asMethodOf(state, member, method);
  };
  const originals = [...methods].flatMap(([member, real]) => {
    const own = Object.getOwnPropertyDescriptor(target, member);
    const value = replacementFor(member, real);
    const descriptor = own ? { value } : { value, writable: true, configurable: true };
    if (Reflect.defineProperty(target, member, descriptor)) return [{ member, own }];
    methods.delete(member);
    return [];
  });
  if (originals.length === 0) {
    const isModule = types.isModuleNamespaceObject(target) || '__esModule' in target;
    const remedy = isModule ? 'For a module, use @MockModule.' : 'For a function or a frozen object, use spy(...).';
    throw new TypeError(`spyOn found no method of ${name} that it can replace. ${remedy}`);
  }
  spiedInPlace.set(target, state);
  store.onClose(() => {
    // Someone may have kept one of the replacements.
    state.successor = answer;
    spiedInPlace.delete(target);
    for (const { member, own } of originals) {
      if (own) Reflect.defineProperty(target, member, own);
      else Reflect.deleteProperty(target, member);
    }
  });
}
