import type { DeclaredType } from '../../annotations/source-facts';
import type { AnyFunction, MemberName } from '../../annotations/types';
import { areSamePattern, argumentsMatch } from '../matching/equality';
import { hasMatchersWithin } from '../matching/argument-matcher';
import { allDescriptorsOf } from '../matching/hidden-state';
import { showMethod, showPattern } from '../messages/describe-calls';
import type { Answer } from '../recording/calls';
import { latest, MockState, type Behaviour } from '../recording/mock-state';
import { PatternList } from '../recording/pattern-list';
import { asMethodOf, hide, recordingFunction, recordingMethod } from '../recording/recording-method';
import { findState, register } from '../recording/registry';
import { configuredAnswers, defaultAnswer, isDeep, type Answers } from './answers';
import { mockPrototypeOver } from './mock-prototype';
import { shapeOfType, type MockShape } from './shapes';

/** Every deep comparison looks at this enumerable property, and finds it different in any two mocks. */
const IDENTITY = Symbol('mock');

/** A real accessor would run real code, and `then` or an iterator would make `await` or a printer call the mock. */
function unsafeMembersOf(prototype: object): MemberName[] {
  const protocols: MemberName[] = ['then', Symbol.iterator, Symbol.asyncIterator];
  const members = [...allDescriptorsOf(prototype)];
  return members.filter(([name, member]) => protocols.includes(name) || !('value' in member)).map(([name]) => name);
}

/** What a deep mock has given for some arguments, and gives again. */
interface Branch {
  readonly args: readonly unknown[];
  readonly mock: object;
}

class MockBehaviour implements Behaviour {
  readonly state: MockState;
  readonly mock: object;
  private readonly isUndecided: boolean;
  private branches?: Map<MemberName, PatternList<Branch>>;

  constructor(
    name: string,
    private readonly shape: MockShape,
    private chosenAnswers: Answers | undefined,
  ) {
    const { type, callable, plainProperties = [] } = shape;
    this.isUndecided = !type && callable === undefined;
    const state = (this.state = new MockState(name, this));
    state.isFunction = callable === true;
    const mock = (this.mock = this.isUndecided || callable ? recordingFunction(state, '') : {});
    if (this.isUndecided) for (const member of ['name', 'length']) Reflect.deleteProperty(mock, member);
    else if (callable) hide(mock, 'name', name);
    const inherited = (type?.prototype ?? (callable ? Function.prototype : Object.prototype)) as object;
    for (const member of [...(type ? unsafeMembersOf(inherited) : []), ...plainProperties]) this.leaveUnset(member);
    (mock as Record<symbol, symbol>)[IDENTITY] = Symbol(name);
    register(Object.setPrototypeOf(mock, mockPrototypeOver(inherited)) as object, state);
  }

  get chains(): boolean {
    return this.chosenAnswers === 'deep' || this.chosenAnswers === 'self';
  }

  answer(method: MemberName, args: unknown[], _self: unknown, isNew: boolean): unknown {
    const { shape, state, answers } = this;
    if (isNew) {
      const name = `new ${showMethod({ mock: state, method })}()`;
      return createMock(name, shape.instanceShape?.(method) ?? { callable: false }, answers);
    }
    if (this.isUndecided && method === 'bind') return Reflect.apply(Function.prototype.bind, this.mock, args);
    if (answers === 'undefined') return undefined;
    const reached = (mock: object): object => ((findState(mock)!.reachedBy = state.answering), mock);
    return defaultAnswer(answers, typeof method === 'string' ? shape.returnOf?.(method) : undefined, {
      shape,
      self: () => reached(this.mock),
      deeper: (type) => reached(this.branchFor(method, args, type)),
    });
  }

  realMethod(method: MemberName): Answer | undefined {
    const { type, realMethod } = this.shape;
    if (realMethod) return realMethod(method);
    const real: unknown = type && allDescriptorsOf(type.prototype as object).get(method as string)?.value;
    return typeof real === 'function' ? (args) => Reflect.apply(real, this.mock, args) as unknown : undefined;
  }

  checkMethod(method: MemberName): void {
    this.shape.checkMethod?.(method);
  }

  makeMember(name: MemberName): unknown {
    const { shape, state } = this;
    if (typeof name === 'symbol') return recordingMethod(state, name);
    if (shape.memberFor) return shape.memberFor(name, state);
    if (this.isUndecided && (name === 'call' || name === 'apply' || name === 'bind')) return this.functionHelper(name);
    const isUndecidedName = this.isUndecided && name === 'name';
    // What is not known to be a method may be an object with methods, as in `prisma.user.findMany()`.
    if (!isUndecidedName && this.answers === 'deep' && !shape.returnOf?.(name) && !this.realMethod(name))
      return this.member(`${state.name}.${name}`, {}, name);
    const method = recordingMethod(state, name);
    // Printers read the `name` of whatever is a function.
    if (isUndecidedName) hide(method, Symbol.toPrimitive, () => state.name);
    return method;
  }

  /** A mock that was made outside a test learns of the configuration when a test first uses it. */
  private get answers(): Answers {
    return (this.chosenAnswers ??= configuredAnswers()) ?? 'undefined';
  }

  /** `mock<T>()` cannot know whether `T` is a function, in which case `call`, `apply` and `bind` are not its methods. */
  private functionHelper(name: 'call' | 'apply' | 'bind'): AnyFunction {
    const { state, mock } = this;
    const method = recordingFunction(state, name);
    return asMethodOf(state, name, (...args: unknown[]) =>
      state.isFunction || state.standsFor ? Reflect.apply(Function.prototype[name], mock, args) : method(...args),
    );
  }

  private member(name: string, shape: MockShape, standsFor?: MemberName): object {
    const member = new MockBehaviour(name, shape, 'deep');
    this.state.adopt(member.state, standsFor);
    return member.mock;
  }

  private branchFor(method: MemberName, args: unknown[], type: DeclaredType | undefined): object {
    const branches = (this.branches ??= new Map<MemberName, PatternList<Branch>>()).get(method) ?? new PatternList();
    this.branches.set(method, branches);
    const fits = hasMatchersWithin(args) ? areSamePattern : argumentsMatch;
    const known = branches.find(args, (branch) => fits(branch.args, args));
    if (known) return known.mock;
    const mock = this.member(showPattern({ mock: this.state, method, args }), shapeOfType(type));
    branches.items.push({ args, mock });
    return mock;
  }

  private leaveUnset(name: MemberName): void {
    let member: object | undefined;
    const get = (): unknown => {
      // Or else `when(mock.property)` would stub whichever call last gave `undefined`.
      latest.mock = undefined;
      const type = this.answers === 'deep' && typeof name === 'string' ? this.shape.typeOf?.(name) : undefined;
      return type && isDeep(type)
        ? (member ??= this.member(`${this.state.name}.${String(name)}`, shapeOfType(type)))
        : undefined;
    };
    const set = (value: unknown): void =>
      void Object.defineProperty(this.mock, name, { value, writable: true, configurable: true, enumerable: true });
    Object.defineProperty(this.mock, name, { get, set, configurable: true });
  }
}

export function createMock<Mocked extends object>(
  name: string,
  shape: MockShape = {},
  answers = configuredAnswers(),
): Mocked {
  return new MockBehaviour(name, shape, answers).mock as Mocked;
}
