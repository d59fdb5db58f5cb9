import type { AnyFunction, MemberName } from '../../annotations/types';
import type { MockState } from './mock-state';
import { methodMark } from './registry';

export function hide(target: object, name: MemberName, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true, enumerable: false });
}

export function recordingFunction(state: MockState, name: MemberName): AnyFunction {
  function method(this: unknown, ...args: unknown[]): unknown {
    const isNew = new.target !== undefined;
    if (name !== '') return state.receive(name, args, this, method, isNew);
    const routed = state.route(name);
    return routed.mock.receive(routed.method, args, this, method, isNew);
  }
  return method;
}

/** Makes a function known, to printers and to `expect`, as one method of a mock. */
export function asMethodOf(state: MockState, name: MemberName, method: AnyFunction): AnyFunction {
  hide(method, 'name', name === '' ? state.name : `${state.name}.${String(name)}`);
  methodMark.put(method, { mock: state, method: name });
  return method;
}

/** The function that stands for one method, and records its calls. */
export function recordingMethod(state: MockState, name: MemberName): AnyFunction {
  return asMethodOf(state, name, recordingFunction(state, name));
}
