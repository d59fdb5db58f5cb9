import type { AnyFunction, MemberName } from '../../annotations/types';
import { captureCallSite, type CallSite } from '../call-site';
import { hasMatchers } from '../matching/argument-matcher';
import { argumentsMatch, commitCaptures } from '../matching/equality';
import { Template } from '../matching/template';
import { CallLog, type Removed } from './call-log';
import type { Answer, Call, Callee, Stub } from './calls';
import { PatternList } from './pattern-list';

/** A stack costs far more than a call, so only this many calls of each method keep their line. */
const CALLS_WITH_LINES = 10;
/** A call that a stub answers was expected, and its line is seldom of interest. */
const USES_WITH_LINES = 2;

export type Fallback = (method: MemberName, args: unknown[], self: unknown, isNew: boolean) => unknown;

/** What sets one kind of mock apart from another. */
export interface Behaviour {
  /** Answers a call that no stub matches. */
  answer(method: MemberName, args: unknown[], self: unknown, isNew: boolean): unknown;
  /** Runs the real method, if there is one. */
  realMethod(method: MemberName): Answer | undefined;
  /** Makes what a mock's property holds, when that is first read. A spy has no use for it. */
  makeMember?(name: MemberName): unknown;
  /** Throws if a stub or a verification names a method that cannot exist. */
  checkMethod?(method: MemberName): void;
  /** Its answers are mocks that the same expression goes on to call. */
  readonly chains?: boolean;
}

interface MethodRecord {
  readonly stubs: PatternList<Stub>;
  linesLeft: number;
}

/** A call that gave a mock, as `db.query()` does in `db.query().count()`. */
export interface Link {
  readonly mock: MockState;
  readonly sequence: number;
  readonly site?: CallSite;
  /** The call that had given `mock` in turn. */
  readonly previous?: Link;
}

let callCount = 0;
let takenBackCount = 0;

/** Changes whenever a call on any mock is recorded or taken back. */
export function revisionOfCalls(): number {
  return callCount + takenBackCount;
}

/** The call that finished last, and what it gave. This is what `when` is told about. */
export const latest: {
  mock?: MockState;
  sequence: number;
  args: readonly unknown[];
  result?: unknown;
  undoCaptures?: (() => void)[];
} = {
  mock: undefined,
  sequence: 0,
  args: [],
  result: undefined,
  undoCaptures: undefined,
};

/** Whether the stub that was last tried matched by its template. */
let hasFitted = false;

function answers({ answers, template, args: wanted }: Stub, args: readonly unknown[]): boolean {
  if (answers.length === 0) return false;
  if (template?.fits(args)) return (hasFitted = true);
  // The stub also holds the test's own objects, and follows their changes.
  const isMatch = argumentsMatch(wanted, args);
  hasFitted = false;
  return isMatch;
}

/** What one mock has been asked, and what it has been told to answer. */
export class MockState implements Callee {
  lenient = false;
  /** The mock that holds or returned this one. */
  parent?: MockState;
  /** Calling this mock is a call of the parent's method of this name. */
  standsFor?: MemberName;
  /** The mocks whose parent it is. */
  readonly members: MockState[] = [];
  /** `mock<T>()` cannot know whether `T` is a function, in which case `call` and `apply` are not its methods. */
  isFunction = false;
  /** Takes every call in place of this mock, once it is set. */
  successor?: Fallback;
  /** The latest call that gave this mock. */
  reachedBy?: Link;
  /** For a mock that chains: the call that it is answering. */
  answering?: Link;
  private log = new CallLog(this);
  private methods = new Map<MemberName, MethodRecord>();

  constructor(
    readonly name: string,
    readonly behaviour: Behaviour,
  ) {}

  get calls(): readonly Call[] {
    return this.log.read();
  }

  get stubs(): Stub[] {
    return [...this.methods.values()].flatMap(({ stubs }) => stubs.items);
  }

  get isLenient(): boolean {
    return this.lenient || (this.parent?.isLenient ?? false);
  }

  /** This mock, and every mock below it. */
  get family(): MockState[] {
    return [this, ...this.members.flatMap(({ family }) => family)];
  }

  /** The calls on it and on its members, wherever they are recorded. */
  get interactions(): Call[] {
    const asMethod = this.standsFor === undefined ? [] : this.parent!.callsOf(this.standsFor);
    return [...asMethod, ...this.family.flatMap(({ calls }) => calls)];
  }

  /** The latest call that gave this mock, or the mock whose property it is. */
  get link(): Link | undefined {
    return this.reachedBy ?? this.parent?.link;
  }

  callsOf(method: MemberName): readonly Call[] {
    return this.log.of(method).all;
  }

  /** The calls of the method, less some that cannot match. */
  candidatesFor(method: MemberName, pattern: readonly unknown[]): readonly Call[] {
    return this.log.of(method).candidatesFor(pattern);
  }

  adopt(member: MockState, standsFor?: MemberName): void {
    member.parent = this;
    member.standsFor = standsFor;
    this.members.push(member);
  }

  /** The mock and method that a use of `method` is really about. */
  route(method: MemberName): { mock: MockState; method: MemberName } {
    if (method !== '') return { mock: this, method };
    if (!this.isFunction) this.becomeFunction();
    return this.standsFor === undefined ? { mock: this, method } : { mock: this.parent!, method: this.standsFor };
  }

  addStub(method: MemberName, args: readonly unknown[], site: CallSite): Stub {
    const stub = {
      mock: this,
      method,
      args,
      template: Template.of(args),
      answers: [],
      site,
      sequence: callCount,
      uses: 0,
      lenient: false,
    };
    this.recordOf(method).stubs.items.push(stub);
    return stub;
  }

  /** `callee` is the function that user code called. */
  receive(method: MemberName, args: unknown[], self: unknown, callee: AnyFunction, isNew: boolean): unknown {
    if (this.successor) return this.successor(method, args, self, isNew);
    const { behaviour, log } = this;
    const { chains } = behaviour;
    const record = this.recordOf(method);
    // A call with a matcher in it can only be the one in `when(...)`, so no answer and no real method should run.
    const isPattern = hasMatchers(args);
    const stub = isPattern ? undefined : record.stubs.find(args, answers);
    const template = stub && hasFitted ? stub.template : undefined;
    const undoCaptures = stub && !template ? commitCaptures() : undefined;
    const keepsLine = chains || ((!stub || stub.uses < USES_WITH_LINES) && record.linesLeft-- > 0);
    const site = keepsLine ? captureCallSite(callee) : undefined;
    const sequence = ++callCount;
    const outcome = log.add(method, args, sequence, site, stub, template);
    const { page } = log;
    if (chains) this.answering = { mock: this, sequence, site, previous: this.link };

    let result: unknown;
    try {
      if (stub) result = (stub.answers[stub.uses++] ?? stub.answers[stub.answers.length - 1]!)(args, self, isNew);
      else if (!isPattern || chains) result = behaviour.answer(method, args, self, isNew);
    } catch (error) {
      page[outcome] = 'throw';
      throw (page[outcome + 1] = error);
    }
    page[outcome] = 'return';
    page[outcome + 1] = result;
    latest.mock = this;
    latest.sequence = sequence;
    latest.args = args;
    latest.result = result;
    latest.undoCaptures = undoCaptures;
    return result;
  }

  /** Forgets a call that was made only to describe a stub or a verification. */
  takeBack(sequence: number): Removed | undefined {
    takenBackCount++;
    const call = this.log.remove(sequence);
    if (call?.site) this.recordOf(call.method).linesLeft++;
    if (call?.answeredBy) call.answeredBy.uses--;
    return call;
  }

  /** Starts over with the stubs so far and no calls. Returns the function that goes back to how things are now. */
  branch(): () => void {
    const { log, methods, lenient, stubs } = this;
    const uses = stubs.map((stub) => stub.uses);
    this.log = new CallLog(this);
    this.methods = new Map();
    for (const stub of stubs) this.recordOf(stub.method).stubs.items.push(stub);
    const members = new Set(this.members);
    const returns = this.members.map((member) => member.branch());
    return () => {
      Object.assign(this, { log, methods, lenient, reachedBy: undefined });
      stubs.forEach((stub, index) => (stub.uses = uses[index]!));
      for (const goBack of returns) goBack();
      for (const member of this.members) if (!members.has(member)) member.family.forEach((late) => late.clear());
    };
  }

  private clear(): void {
    Object.assign(this, { log: new CallLog(this), methods: new Map(), lenient: false, reachedBy: undefined });
  }

  private recordOf(method: MemberName): MethodRecord {
    let record = this.methods.get(method);
    if (!record) this.methods.set(method, (record = { stubs: new PatternList(), linesLeft: CALLS_WITH_LINES }));
    return record;
  }

  private becomeFunction(): void {
    this.isFunction = true;
    this.log.rewrite((call) => {
      const { method, args } = call;
      if (method !== 'call' && method !== 'apply') return method === 'bind' ? [] : [call];
      return [
        { ...call, method: '', args: method === 'call' ? args.slice(1) : Array.from((args[1] ?? []) as unknown[]) },
      ];
    });
  }
}
