import { inspect } from 'node:util';
import { proxyWithRules } from '../annotations/proxy';
import type { AnyClass, AnyFunction, MemberName } from '../annotations/types';
import { MockState, type Fallback } from './mock-state';
import { allDescriptorsOf } from './private-state';
import { mockStates } from './registry';

/** What is known of the type that a mock stands for. */
export interface MockShape {
  readonly type?: AnyClass;
  /** Absent where that is not known. */
  readonly callable?: boolean;
  /** Properties that are not methods. They read as `undefined` until they are given a value. */
  readonly plainProperties?: readonly MemberName[];
  /** Its members are mocks in turn, since a module can export objects and classes. */
  readonly isModule?: boolean;
}

/** Every deep comparison looks at this enumerable property, and finds it different in any two mocks. */
const IDENTITY = Symbol('mock');

function hide(target: object, name: MemberName, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true, enumerable: false });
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

function createTarget(
  name: string,
  { type, callable, plainProperties = [] }: MockShape,
  construct: AnyFunction,
): object {
  let target: object = Object.create((type?.prototype as object | undefined) ?? Object.prototype) as object;
  if (!type && callable !== false) {
    // A bound function can be called and constructed, and has no fixed properties that a proxy would have to report.
    target = function (...args: unknown[]): unknown {
      return construct(...args);
    }.bind(undefined);
    hide(target, 'name', name);
    if (!callable) {
      Reflect.deleteProperty(target, 'name');
      Reflect.deleteProperty(target, 'length');
      Object.setPrototypeOf(target, Object.prototype);
    }
  }
  // A real accessor would run real code, and `then` or an iterator would make `await` or a printer call the mock.
  for (const [member, descriptor] of type ? allDescriptorsOf(target) : []) {
    const isProtocol = member === 'then' || member === Symbol.iterator || member === Symbol.asyncIterator;
    if (isProtocol || !('value' in descriptor)) hide(target, member, undefined);
  }
  for (const member of plainProperties) hide(target, member, undefined);
  for (const printer of ['toString', 'toJSON', Symbol.toPrimitive, inspect.custom]) hide(target, printer, () => name);
  return Object.assign(target, { [IDENTITY]: Symbol(name) });
}

export function createMock<Mocked extends object>(name: string, shape: MockShape = {}): Mocked {
  const isUndecided = !shape.type && shape.callable === undefined;
  const fallback: Fallback = (method, args, _, isNew) => {
    if (isNew) return createMock(`new ${name}${method === '' ? '' : `.${String(method)}`}`, { callable: false });
    return isUndecided && method === 'bind' ? Reflect.apply(Function.prototype.bind, proxy, args) : undefined;
  };
  const state = new MockState(name, fallback);
  const construct = (...args: unknown[]): unknown => {
    const { mock, method } = state.route('');
    return mock.receive(method, args, undefined, construct, true);
  };

  const methodFor = (member: MemberName): AnyFunction => {
    if (shape.isModule && member !== '') {
      const exported = createMock<AnyFunction>(`${name}.${String(member)}`);
      mockStates.get(exported)!.owner = { mock: state, method: member };
      return exported;
    }
    const method = recordingMethod(state, member);
    if (!isUndecided) return method;
    // Printers read the `name` of whatever is a function.
    if (member === 'name') hide(method, Symbol.toPrimitive, () => name);
    if (member !== 'call' && member !== 'apply' && member !== 'bind') return method;
    return (...args: unknown[]) =>
      state.isFunction || state.owner ? Reflect.apply(Function.prototype[member], proxy, args) : method(...args);
  };

  const target = createTarget(name, shape, construct);
  const leavesAlone = (member: MemberName): boolean => Object.hasOwn(target, member);
  const proxy = proxyWithRules(target, { methodFor, implementsMissing: true, leavesAlone });
  mockStates.set(proxy, state);
  return proxy as Mocked;
}
