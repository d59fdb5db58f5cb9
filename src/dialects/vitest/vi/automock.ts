import type { Spies } from './spies';

type Members = Record<PropertyKey, unknown>;

const ROOTS: readonly unknown[] = [Object.prototype, Function.prototype, RegExp.prototype, null];
const OF_EVERY_FUNCTION: readonly PropertyKey[] = ['arguments', 'caller', 'callee', 'name', 'length'];

const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Inherited ones too. */
function membersOf(source: object): Map<PropertyKey, PropertyDescriptor> {
  const members = new Map<PropertyKey, PropertyDescriptor>();
  for (let level = source; !ROOTS.includes(level); level = Object.getPrototypeOf(level) as object)
    for (const key of Reflect.ownKeys(level))
      if (!members.has(key)) members.set(key, Object.getOwnPropertyDescriptor(level, key)!);
  if (typeof source === 'function') for (const key of OF_EVERY_FUNCTION) members.delete(key);
  return members;
}

/**
 * A copy in which every function is a mock. Arrays are empty, and getters give nothing, unless it `callsThrough`.
 * Other values, such as dates and maps, stay as they are.
 */
export function automock(value: unknown, spies: Spies, callsThrough: boolean): unknown {
  const copies = new Map<unknown, unknown>();

  const fill = (source: object, copy: object): object => {
    copies.set(source, copy);
    const isModule =
      kindOf(source) === 'Module' || Object.getOwnPropertyDescriptor(source, '__esModule')?.value === true;
    for (const [key, descriptor] of membersOf(source)) {
      if (descriptor.get && !isModule) {
        const blank = { ...descriptor, get: () => {}, set: descriptor.set && (() => {}) };
        Reflect.defineProperty(copy, key, {
          ...(callsThrough || spies.keepsGetters ? descriptor : blank),
          configurable: true,
        });
      } else {
        const member = copyOf((source as Members)[key]);
        if (!Reflect.set(copy, key, member)) Reflect.defineProperty(copy, key, { value: member, configurable: true });
      }
    }
    return copy;
  };

  const copyOf = (source: unknown): unknown => {
    if (copies.has(source)) return copies.get(source);
    if (Array.isArray(source)) return callsThrough ? source.map(copyOf) : [];
    if (typeof source === 'function')
      return '_isMockFunction' in source ? source : fill(source, spies.standIn(source as never, callsThrough));
    if (kindOf(source) === 'Module') return fill(source as object, {});
    // An object that is spied on stays itself, since its methods may need its private fields.
    return kindOf(source) === 'Object' ? fill(source as object, callsThrough ? (source as object) : {}) : source;
  };

  return copyOf(value);
}
