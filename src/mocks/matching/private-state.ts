import { lineageOf } from '../../annotations/records';

const verdicts = new WeakMap<object, boolean>();

/** Whether instances keep state that no copy can have: `#private` fields, also in compiled form, or native slots. */
export function hidesState(value: object): boolean {
  const type: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor;
  if (typeof type !== 'function' || type === Object || type === Array) return false;
  let verdict = verdicts.get(type);
  if (verdict === undefined) {
    const hides = /\.#[\w$]|__private(?:Add|Get)|__classPrivateField|\{\s*\[native code\]/;
    verdict = lineageOf(type).some((level) => hides.test(Function.prototype.toString.call(level)));
    verdicts.set(type, verdict);
  }
  return verdict;
}

/** The descriptors of an object and its prototypes, short of `Object.prototype`. The nearest wins. */
export function allDescriptorsOf(value: object): Map<string | symbol, PropertyDescriptor> {
  const descriptors = new Map<string | symbol, PropertyDescriptor>();
  for (let level: object | null = value; level && level !== Object.prototype; level = Reflect.getPrototypeOf(level)) {
    for (const name of Reflect.ownKeys(level)) {
      if (!descriptors.has(name)) descriptors.set(name, Object.getOwnPropertyDescriptor(level, name)!);
    }
  }
  descriptors.delete('constructor');
  return descriptors;
}
