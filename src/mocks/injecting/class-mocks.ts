// The mocks in static fields. Each is one object for its whole class, and yet no test sees what another did to it.
import type { Store, TestContext } from '../../api/extension';
import { currentSession } from '../checking/session';
import { findState, methodMark } from '../recording/registry';

/** By their field's record, or by themselves if they belong to no one field. */
type ClassMocks = Map<object, object>;

const KEY = Symbol('class mocks');

/** Those of the classes around it too. */
export function classMocksIn(classStore: Store): ClassMocks | undefined {
  return classStore.get<ClassMocks>(KEY);
}

/** Returns the function that undoes what is assigned to the mock from now on. Its methods are not enumerable. */
function keepProperties(mock: object): () => void {
  const before: Record<string, PropertyDescriptor> = Object.getOwnPropertyDescriptors(mock);
  return () => {
    for (const [name, { enumerable, value }] of Object.entries(Object.getOwnPropertyDescriptors(mock)))
      if (!Object.hasOwn(before, name) && (enumerable || !(methodMark.read(value) ?? findState(value))))
        Reflect.deleteProperty(mock, name);
    for (const [name, descriptor] of Object.entries(before)) Reflect.defineProperty(mock, name, descriptor);
  };
}

function branchUntilClosed(mocks: ClassMocks | undefined, store: Store): void {
  for (const mock of mocks?.values() ?? []) {
    const state = findState(mock)!;
    store.onClose(state.branch());
    // A spy's properties are those of the real object.
    if (state.behaviour.makeMember) store.onClose(keepProperties(mock));
  }
}

export function openClassMocks(classStore: Store): ClassMocks {
  const outer = classMocksIn(classStore);
  branchUntilClosed(outer, classStore);
  const mocks = new Map(outer);
  classStore.set(KEY, mocks);
  return mocks;
}

export function isolateClassMocks({ classStore, store }: TestContext): void {
  const mocks = classMocksIn(classStore);
  if (!mocks) return;
  branchUntilClosed(mocks, store);
  const states = [...mocks.values()].flatMap((mock) => findState(mock)!.family);
  currentSession().inherited = states.flatMap(({ stubs }) => stubs);
}
