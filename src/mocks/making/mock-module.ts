import { types } from 'node:util';
import type { ReturnTypes } from '../../annotations/source-facts';
import type { AnyClass, AnyFunction, MemberName } from '../../annotations/types';
import type { TestContext } from '../../api/extension';
import { captureOuterSite, isCalledFrom, pointAt, type CallSite } from '../call-site';
import { classOf } from '../matching/hidden-state';
import { snapshotOf } from '../matching/snapshot';
import type { MockState } from '../recording/mock-state';
import { findState } from '../recording/registry';
import { builtInExports, innerDoorOf, outerDoorOf } from './built-in-doors';
import { divertProjectReads } from './divert-reads';
import { createMock } from './mock-object';
import { isClassSyntax } from './self-calls';
import { shapeOfClass, type MockShape } from './shapes';

type Exports = Record<MemberName, unknown>;

/** By the real exports: the mock that stands for them in the running test. */
const currentMocks = new WeakMap<object, Exports>();

const MAX_LISTED_EXPORTS = 12;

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
  return isClassSyntax(value) || Reflect.ownKeys(value.prototype).length > 1;
}

function isEsModule(exports: object): boolean {
  return Boolean((exports as Exports).__esModule) || types.isModuleNamespaceObject(exports);
}

function lacks(model: Exports | undefined, member: MemberName): boolean {
  if (Object(model) !== model || member === '' || (member === 'default' && !isEsModule(model!))) return false;
  return !(member in model!) && model![member] === undefined;
}

function noSuchMember(name: string, member: MemberName, model: Exports): Error {
  const names = Object.keys(model);
  const known = names.length > 0 && names.length <= MAX_LISTED_EXPORTS ? ` It has: ${names.join(', ')}.` : '';
  return new TypeError(`The real ${name} has no export or member '${String(member)}'. Check the name.${known}`);
}

/** A module that was first loaded during a test may have kept that test's mock, which must not outlive it. */
function retire(root: MockState, real: Exports): void {
  const current = (state: MockState): Exports =>
    state === root ? (currentMocks.get(real) ?? real) : (current(state.parent!)[state.standsFor!] as Exports);
  const retireFrom = (state: MockState): void => {
    state.successor = (method, args, _, isNew) => callMember(current(state), method, args, isNew);
    for (const member of state.members) if (member.standsFor !== undefined) retireFrom(member);
  };
  retireFrom(root);
}

function callMember(holder: Exports, method: MemberName, args: unknown[], isNew: boolean): unknown {
  const callee = (method === '' ? holder : holder[method]) as AnyFunction;
  return isNew ? Reflect.construct(callee, args) : Reflect.apply(callee, holder, args);
}

export interface ModuleRequest {
  readonly name: string;
  readonly specifier: string;
  /** The file in which `specifier` is written. */
  readonly from?: string;
  readonly returnOf?: ReturnTypes;
}

class ModuleMock {
  readonly mock: Exports;
  private real?: Exports;
  private isOver = false;
  /** The names that were used before the module was loaded, and can be checked only then. */
  private readonly unchecked: (() => void)[] = [];

  constructor(
    private readonly request: ModuleRequest,
    private readonly context: TestContext,
  ) {
    this.mock = this.mockLike(request.name, () => this.findReal(), { returnOf: request.returnOf });
    const loaded = this.findReal();
    if (loaded) this.standFor(loaded, this.mock);
    const door = outerDoorOf(request.specifier);
    if (door && door.holder !== loaded)
      context.store.onClose(
        divertProjectReads(door.holder, { [door.name]: this.mock }, context.settings.root, [door.name]),
      );
    context.store.onClose(() => this.close());
  }

  /** A module that is imported on demand may be loaded at any point of the test, and replacing it again finds out. */
  private findReal(): Exports | undefined {
    const { specifier, from } = this.request;
    if (!this.real && !this.isOver)
      this.real =
        (this.context.replaceModule(specifier, this.mock, from) as Exports | undefined) ?? builtInExports(specifier);
    return Object(this.real) === this.real ? this.real : undefined;
  }

  private standFor(real: Exports, mock: Exports): void {
    const { store, settings } = this.context;
    currentMocks.set(real, mock);
    store.onClose(divertProjectReads(real, mock, settings.root));
    store.onClose(() => currentMocks.delete(real));
  }

  private close(): void {
    const real = this.findReal();
    this.isOver = true;
    if (!real) return;
    retire(findState(this.mock)!, real);
    if (this.context.errors.length === 0) for (const check of this.unchecked) check();
  }

  /** A mock whose members are mocks in turn, shaped like those of `real` where the module has been loaded. */
  private mockLike(name: string, real: () => Exports | undefined, known: MockShape): Exports {
    const check = (member: MemberName, site: CallSite): void => {
      if (lacks(real(), member)) throw pointAt(noSuchMember(name, member, real()!), site);
    };
    const mock: Exports = createMock(name, {
      ...known,
      memberFor: (member, owner) => this.memberOf(mock, owner, member, real),
      instanceShape(member) {
        const type = member === '' ? real() : real()?.[member];
        return isClass(type) ? shapeOfClass(type) : undefined;
      },
      realMethod: (member) => (args, _, isNew) => {
        if (real()) return callMember(real()!, member, args, isNew);
        throw new TypeError(`The real ${name} has not been loaded. Import it at the top of the test file.`);
      },
      checkMethod: (member) => {
        const site = captureOuterSite();
        if (this.findReal()) check(member, site);
        else this.unchecked.push(() => check(member, site));
      },
    });
    return mock;
  }

  private memberOf(mock: Exports, owner: MockState, member: string, real: () => Exports | undefined): unknown {
    const model = real();
    const value = model?.[member];
    const isRoot = mock === this.mock;
    // Printers read the `name` of whatever is a function.
    if (isRoot && member !== 'name' && lacks(model, member)) {
      // Other code may be asking whether the module has such a thing.
      const site = captureOuterSite();
      if (this.isOver || ![this.request.from, this.context.file].some((file) => isCalledFrom(site, file)))
        return undefined;
      throw pointAt(noSuchMember(owner.name, member, model!), site);
    }
    if (model && (value === model || (member === 'default' && value === undefined && !isEsModule(model)))) return mock;
    if (model && member in model && isData(value)) return snapshotOf(value);
    // Tests throw these, and the code under test tells them apart.
    if (isClass(value) && value.prototype instanceof Error) return value;

    const door = isRoot && !this.isOver ? innerDoorOf(this.request.specifier, member) : undefined;
    const inner = door && builtInExports(door)!;
    if (inner && currentMocks.has(inner)) return currentMocks.get(inner);
    const callable = value === undefined ? undefined : typeof value === 'function';
    const type = isClass(value) ? undefined : classOf(Object(value) as object);
    const returnOf = type && shapeOfClass(type).returnOf;
    const child = this.mockLike(`${owner.name}.${member}`, () => real()?.[member] as Exports | undefined, {
      callable,
      returnOf,
    });
    owner.adopt(findState(child)!, member);
    if (isClass(value)) child.prototype = value.prototype;
    if (inner) {
      this.context.replaceModule(door, child, this.request.from);
      this.standFor(inner, child);
    }
    return child;
  }
}

/** Replaces a module until the test ends. */
export function mockModule(request: ModuleRequest, context: TestContext): object {
  return new ModuleMock(request, context).mock;
}
