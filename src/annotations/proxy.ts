import { isPlainObject } from './members';
import type { AnyFunction, MemberName } from './types';

export interface Invocation<Target> {
  readonly target: Target;
  /** The method's name. Empty when the proxy itself is called as a function. */
  readonly name: MemberName;
  readonly args: unknown[];
  /** Calls the real method, with the same arguments or with others. */
  proceed(args?: unknown[]): unknown;
}

export function checkArguments(args: unknown[]): unknown[] {
  if (Array.isArray(args)) return args;
  throw new TypeError(`proceed() takes nothing, or the arguments as one array, but got ${typeof args}.`);
}

export interface ProxyRules {
  /** Makes the function that stands for one method. It is asked once for each name. */
  methodFor(name: MemberName): AnyFunction;
  /** Whether a name that the target lacks is a method too, as on an interface. */
  implementsMissing: boolean;
  /** Function-valued properties to hand out as they are. */
  leavesAlone?(name: MemberName, value: unknown): boolean;
}

/** Names that `await`, printers and matchers probe on any object. An interface proxy must not seem to have them. */
const PROBED_NAMES = new Set([
  ...['then', 'toJSON', 'constructor', 'prototype', '__esModule', 'asymmetricMatch', '$$typeof', '_isMockFunction'],
  ...['nodeType', 'tagName', 'nodeName', '__flags'],
]);

function isProbed(name: MemberName): boolean {
  return typeof name === 'symbol' || PROBED_NAMES.has(name) || name.startsWith('@@');
}

function isLanguageMethod(name: MemberName, value: unknown): boolean {
  return name === 'constructor' || value === (Object.prototype as Record<MemberName, unknown>)[name];
}

function hasFixedMethod(target: object): boolean {
  return Reflect.ownKeys(target).some((name) => {
    const { value, writable, configurable } = Object.getOwnPropertyDescriptor(target, name)!;
    return typeof value === 'function' && !writable && !configurable;
  });
}

/** A proxy may not replace a frozen property of its target, so such a target gets a stand-in. */
function standInFor<Target extends object>(target: Target): Target {
  if (Object.isExtensible(target) && (Array.isArray(target) || ArrayBuffer.isView(target) || !hasFixedMethod(target)))
    return target;
  if (typeof target === 'function') return (target as AnyFunction).bind(undefined) as Target;
  return Object.assign(Array.isArray(target) ? [] : Object.create(Object.getPrototypeOf(target) as object), target);
}

export function proxyWithRules<Target extends object>(target: Target, rules: ProxyRules): Target {
  const methods = new Map<MemberName, AnyFunction>();
  const methodFor = (name: MemberName): AnyFunction => {
    let method = methods.get(name);
    if (!method) methods.set(name, (method = rules.methodFor(name)));
    return method;
  };
  const isFunctionHelper = (name: MemberName): boolean =>
    typeof target === 'function' && !Object.hasOwn(target, name) && Object.hasOwn(Function.prototype, name);

  return new Proxy(standInFor(target), {
    // The target is the receiver, so that its accessors reach its #private fields.
    get(_, name) {
      const value = (target as Record<MemberName, unknown>)[name];
      if (typeof value === 'function') {
        const isLeftAlone = rules.leavesAlone?.(name, value) || isLanguageMethod(name, value) || isFunctionHelper(name);
        return isLeftAlone ? value : methodFor(name);
      }
      const isMissingMethod = value === undefined && rules.implementsMissing && !(name in target) && !isProbed(name);
      return isMissingMethod ? methodFor(name) : value;
    },
    set: (_, name, value) => Reflect.set(target, name, value),
    apply: (_, self, args: unknown[]) => methodFor('').apply(self, args),
  });
}

/**
 * Sends every method call on the result to `handler`. With `null` or `{}` as the target, it implements an interface.
 *
 * @example
 * const logged = createProxy(service, (call) => {
 *   console.log(call.name, call.args);
 *   return call.proceed();
 * });
 */
export function createProxy<Target extends object>(
  target: Target | null,
  handler: (call: Invocation<Target>) => unknown,
): Target {
  if (typeof handler !== 'function') throw new TypeError('createProxy(target, handler) needs a function as handler.');
  if (target !== null && Object(target) !== target) {
    throw new TypeError(`createProxy needs an object, a function or null as its target, but got ${typeof target}.`);
  }
  const real = target ?? ({} as Target);
  const callReal = (name: MemberName, self: unknown, args: unknown[]): unknown => {
    if (name === '') return Reflect.apply(real as AnyFunction, self, args);
    const method = (real as Record<MemberName, unknown>)[name];
    if (typeof method === 'function') return Reflect.apply(method, real, args);
    throw new TypeError(`There is no real ${String(name)}() to proceed to. Return a result from the handler.`);
  };
  return proxyWithRules(real, {
    implementsMissing: isPlainObject(real) && Reflect.ownKeys(real).length === 0,
    // A class is constructed, never called. Unlike a plain function's, its prototype cannot be replaced.
    leavesAlone: (_, value) =>
      Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false && !Object.isFrozen(value),
    methodFor: (name) =>
      function (this: unknown, ...args: unknown[]) {
        return handler({
          target: real,
          name,
          args,
          proceed: (next = args) => callReal(name, this, checkArguments(next)),
        });
      },
  });
}
