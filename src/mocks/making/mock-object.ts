import type { AnyClass, AnyFunction, MemberName } from '../../annotations/types';
import { showMethod } from '../messages/describe-calls';
import { mockPrototypeOver } from './mock-prototype';
import { latest, MockState, type Fallback } from '../recording/mock-state';
import { allDescriptorsOf } from '../matching/private-state';
import { register } from '../registry';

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

function recordingFunction(state: MockState, name: MemberName): AnyFunction {
  function method(this: unknown, ...args: unknown[]): unknown {
    const isNew = new.target !== undefined;
    if (name !== '') return state.receive(name, args, this, method, isNew);
    const routed = state.route(name);
    return routed.mock.receive(routed.method, args, this, method, isNew);
  }
  return method;
}

/** The function that stands for one method, and records its calls. */
export function recordingMethod(state: MockState, name: MemberName): AnyFunction {
  const method = recordingFunction(state, name);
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
  // Not assigned to a property as a literal: V8 takes such a function to be long-lived, and with it every call.
  const makeMember = (member: MemberName): unknown => {
    if (memberFor && typeof member === 'string') return memberFor(member, state);
    return isUndecided ? undecidedMethod(mock, state, member) : recordingMethod(state, member);
  };
  const state: MockState = new MockState(name, fallback, makeMember);

  const mock: object = isUndecided || callable ? recordingFunction(state, '') : {};
  if (isUndecided) for (const member of ['name', 'length']) Reflect.deleteProperty(mock, member);
  else if (callable) hide(mock, 'name', name);
  const inherited = (type?.prototype ?? (callable ? Function.prototype : Object.prototype)) as object;
  for (const member of [...(type ? unsafeMembersOf(inherited) : []), ...plainProperties]) leaveUnset(mock, member);
  (mock as Record<symbol, symbol>)[IDENTITY] = Symbol(name);
  return register(Object.setPrototypeOf(mock, mockPrototypeOver(inherited)) as Mocked, state);
}
