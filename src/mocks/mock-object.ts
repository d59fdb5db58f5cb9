import { inspect } from 'node:util';
import { proxyWithRules } from '../annotations/proxy';
import type { AnyClass, AnyFunction, MemberName } from '../annotations/types';
import { showMethod } from './describe-calls';
import { latest, MockState, type Fallback } from './mock-state';
import { allDescriptorsOf } from './private-state';
import { mockStates } from './registry';

/** What is known of the type that a mock stands for. */
export interface MockShape {
  readonly type?: AnyClass;
  /** Absent where that is not known. */
  readonly callable?: boolean;
  /** Properties that are not methods. They read as `undefined` until they are given a value. */
  readonly plainProperties?: readonly MemberName[];
  /** Says what a property holds, where that is not simply a method. */
  readonly memberFor?: (name: string, state: MockState) => unknown;
  /** The shape of what `new` gives for a member. */
  readonly instanceShape?: (name: MemberName) => MockShape | undefined;
}

/** Every deep comparison looks at this enumerable property, and finds it different in any two mocks. */
const IDENTITY = Symbol('mock');

function hide(target: object, name: MemberName, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true, enumerable: false });
}

/** Or else `when(mock.property)` would stub whichever call last gave `undefined`. */
function readUnset(): undefined {
  return (latest.mock = undefined);
}

function leaveUnset(mock: object, name: MemberName): void {
  const set = (value: unknown): void =>
    void Object.defineProperty(mock, name, { value, writable: true, configurable: true, enumerable: true });
  Object.defineProperty(mock, name, { get: readUnset, set, configurable: true });
}

/** The function that stands for one method, and records its calls. */
export function recordingMethod(state: MockState, name: MemberName): AnyFunction {
  function method(this: unknown, ...args: unknown[]): unknown {
    const isNew = new.target !== undefined;
    if (name !== '') return state.receive(name, args, this, method, isNew);
    const routed = state.route(name);
    return routed.mock.receive(routed.method, args, this, method, isNew);
  }
  hide(method, 'name', name === '' ? state.name : `${state.name}.${String(name)}`);
  return method;
}

/** A real accessor would run real code, and `then` or an iterator would make `await` or a printer call the mock. */
function unsafeMembersOf(prototype: object): MemberName[] {
  const protocols: MemberName[] = ['then', Symbol.iterator, Symbol.asyncIterator];
  const members = [...allDescriptorsOf(prototype)];
  return members.filter(([name, member]) => protocols.includes(name) || !('value' in member)).map(([name]) => name);
}

/** `mock<T>()` cannot know whether `T` is a function, in which case `call`, `apply` and `bind` are not its methods. */
function undecidedMethod(mock: object, state: MockState, name: MemberName): AnyFunction {
  const method = recordingMethod(state, name);
  // Printers read the `name` of whatever is a function.
  if (name === 'name') hide(method, Symbol.toPrimitive, () => state.name);
  if (name !== 'call' && name !== 'apply' && name !== 'bind') return method;
  return (...args: unknown[]) =>
    state.isFunction || state.owner ? Reflect.apply(Function.prototype[name], mock, args) : method(...args);
}

/**
 * A mock is an ordinary object or function. Only its prototype is a proxy, which gives it each method when that is
 * first read. So later calls pass no trap, and `structuredClone`, which refuses a proxy, takes it.
 */
export function createMock<Mocked extends object>(name: string, shape: MockShape = {}): Mocked {
  const { type, callable, plainProperties = [], memberFor, instanceShape } = shape;
  const isUndecided = !type && callable === undefined;
  const fallback: Fallback = (method, args, _, isNew) => {
    if (isNew) {
      const instanceName = `new ${showMethod({ mock: state, method })}()`;
      return createMock(instanceName, instanceShape?.(method) ?? { callable: false });
    }
    return isUndecided && method === 'bind' ? Reflect.apply(Function.prototype.bind, mock, args) : undefined;
  };
  const state = new MockState(name, fallback);
  const mock: object = isUndecided || callable ? recordingMethod(state, '') : {};
  if (isUndecided) for (const member of ['name', 'length']) Reflect.deleteProperty(mock, member);

  const inherited = (type?.prototype ?? (callable ? Function.prototype : Object.prototype)) as object;
  for (const member of [...(type ? unsafeMembersOf(inherited) : []), ...plainProperties]) leaveUnset(mock, member);
  const print = (): string => name;
  for (const printer of ['toString', 'toJSON', Symbol.toPrimitive, inspect.custom]) hide(mock, printer, print);
  Object.assign(mock, { [IDENTITY]: Symbol(name) });

  const methodFor = (member: MemberName): AnyFunction => {
    let value: unknown;
    if (memberFor && typeof member === 'string') value = memberFor(member, state);
    else value = isUndecided ? undecidedMethod(mock, state, member) : recordingMethod(state, member);
    // This fails on a mock that the code under test has frozen, whose methods then come through the proxy each time.
    Reflect.defineProperty(mock, member, { value, writable: true, configurable: true });
    return value as AnyFunction;
  };
  const base = Object.create(inherited) as object;
  const leavesAlone = (member: MemberName): boolean => Boolean(callable) && Object.hasOwn(Function.prototype, member);
  const methods = proxyWithRules(base, { methodFor, implementsMissing: true, leavesAlone });
  Object.setPrototypeOf(mock, new Proxy(base, { get: (_, member) => Reflect.get(methods, member) as unknown }));
  mockStates.set(mock, state);
  return mock as Mocked;
}
