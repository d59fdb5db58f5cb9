import { inspect } from 'node:util';
import { proxyWithRules } from '../../annotations/proxy';
import type { MemberName } from '../../annotations/types';
import { isMock } from '../marks';
import { findState } from '../recording/registry';

const PRINTERS: readonly MemberName[] = ['toString', 'toJSON', Symbol.toPrimitive, inspect.custom];

const prototypes = new WeakMap<object, object>();

/** Stands for whichever method the mock is going to make. */
function someMethod(): void {}

function nearestMock(value: unknown): object | undefined {
  if (Object(value) !== value) return undefined;
  return isMock(value) ? (value as object) : nearestMock(Object.getPrototypeOf(value));
}

function createPrototype(inherited: object): object {
  const base = Object.create(inherited) as object;
  const leavesAlone = (name: MemberName): boolean => inherited === Function.prototype && Object.hasOwn(inherited, name);
  const members = proxyWithRules(base, { methodFor: () => someMethod, implementsMissing: true, leavesAlone });
  return new Proxy(base, {
    get(_, name, receiver) {
      const mock = nearestMock(receiver);
      if (!mock) return Reflect.get(base, name, receiver) as unknown;
      const state = findState(mock)!;
      if (PRINTERS.includes(name)) return () => state.name;
      const member: unknown = Reflect.get(members, name);
      if (member !== someMethod) return member;
      const value = state.behaviour.makeMember!(name);
      if (value === undefined) return undefined;
      // This fails on a mock that the code under test has frozen, whose methods then come through here each time.
      Reflect.defineProperty(mock, name, { value, writable: true, configurable: true });
      return value;
    },
  });
}

/**
 * A mock is an ordinary object or function. Only its prototype is a proxy, which gives it each method when that is
 * first read. So later calls pass no trap, and `structuredClone`, which refuses a proxy, takes it.
 */
export function mockPrototypeOver(inherited: object): object {
  let prototype = prototypes.get(inherited);
  if (!prototype) prototypes.set(inherited, (prototype = createPrototype(inherited)));
  return prototype;
}
