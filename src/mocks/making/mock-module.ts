import { types } from 'node:util';
import type { AnyClass, AnyFunction, MemberName } from '../../annotations/types';
import type { TestContext } from '../../api/extension';
import { divertProjectReads } from './divert-reads';
import { createMock } from './mock-object';
import type { MockState } from '../recording/mock-state';
import { findState } from '../registry';
import { shapeOfClass } from './shapes';
import { snapshotOf } from '../matching/snapshot';

type Exports = Record<MemberName, unknown>;

/** By the real exports: the mock that stands for them in the running test. */
const currentMocks = new WeakMap<object, Exports>();

/** Constants, enums and tables hold no behaviour to mock. */
function isData(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function';
  if ([Array, Map, Set, Date, RegExp, URL, Uint8Array].some((type) => value instanceof type)) return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  if ((prototype !== Object.prototype && prototype !== null) || types.isProxy(value) || depth > 8) return false;
  return Object.values(value).every((field) => isData(field, depth + 1));
}

function isClass(value: unknown): value is AnyClass {
  if (typeof value !== 'function' || !value.prototype) return false;
  return /^class\b/.test(Function.prototype.toString.call(value)) || Reflect.ownKeys(value.prototype).length > 1;
}

function isEsModule(exports: object): boolean {
  return Boolean((exports as Exports).__esModule) || types.isModuleNamespaceObject(exports);
}

/** A mock whose members are mocks in turn, shaped like those of `real` where the module has been loaded. */
function mockLike(name: string, real: () => Exports | undefined, callable?: boolean): Exports {
  const memberFor = (member: string, owner: MockState): unknown => {
    const model = real();
    const value = model?.[member];
    if (member === 'default' && model && value === undefined && !isEsModule(model)) return mock;
    if (model && member in model && isData(value)) return snapshotOf(value);
    // Tests throw these, and the code under test tells them apart.
    if (isClass(value) && value.prototype instanceof Error) return value;

    const isFunction = value === undefined ? undefined : typeof value === 'function';
    const child = mockLike(`${name}.${member}`, () => real()?.[member] as Exports | undefined, isFunction);
    const state = findState(child)!;
    state.owner = { mock: owner, method: member };
    owner.members.push(state);
    if (isClass(value)) child.prototype = value.prototype;
    return child;
  };
  const instanceShape = (member: MemberName): ReturnType<typeof shapeOfClass> | undefined => {
    const type = member === '' ? real() : real()?.[member];
    return isClass(type) ? shapeOfClass(type) : undefined;
  };
  const mock = createMock<Exports>(name, { callable, memberFor, instanceShape });
  return mock;
}

/** A module that was first loaded during a test may have kept that test's mock, which must not outlive it. */
function retire(root: MockState, real: Exports): void {
  const current = ({ owner }: MockState): Exports =>
    owner ? (current(owner.mock)[owner.method] as Exports) : (currentMocks.get(real) ?? real);
  for (const state of root.family) {
    state.successor = (method, args, _, isNew) => {
      const holder = current(state);
      const callee = (method === '' ? holder : holder[method]) as AnyFunction;
      return (isNew ? Reflect.construct(callee, args) : Reflect.apply(callee, holder, args)) as unknown;
    };
  }
}

/** Replaces a module until the test ends. `from` is the file in which `specifier` is written. */
export function mockModule(name: string, specifier: string, from: string | undefined, context: TestContext): object {
  let real: Exports | undefined;
  let isOver = false;
  // A module that is imported on demand may be loaded at any point of the test, and replacing it again finds out.
  const findReal = (): Exports | undefined => {
    if (!real && !isOver) real = context.replaceModule(specifier, mock, from) as Exports | undefined;
    return Object(real) === real ? real : undefined;
  };
  const mock = mockLike(name, findReal);

  const loaded = findReal();
  if (loaded) {
    currentMocks.set(loaded, mock);
    context.store.onClose(divertProjectReads(loaded, mock, context.settings.root));
  }
  context.store.onClose(() => {
    const exports = findReal();
    isOver = true;
    if (!exports) return;
    currentMocks.delete(exports);
    retire(findState(mock)!, exports);
  });
  return mock;
}
