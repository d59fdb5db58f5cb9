import type { AnyFunction, MemberName } from '../annotations/types';
import { captureCallSite, type CallSite } from './call-site';
import { argumentsMatch, asItWas, commitCaptures } from './equality';
import { isMatcher } from './matchers';
import { snapshotArguments } from './snapshot';

/** A stack costs far more than a call, so only this many calls of each method keep their line. */
const CALLS_WITH_LINES = 100;

export interface Call {
  readonly mock: MockState;
  /** Empty for a call of the mock itself. */
  method: MemberName;
  passed: unknown[];
  /** The arguments as they were at the call. */
  snapshot: unknown[];
  readonly sequence: number;
  readonly site?: CallSite;
  answeredBy?: Stub;
  undoCaptures?: (() => void)[];
  verified: boolean;
}

export type Answer = (args: unknown[]) => unknown;

export interface Stub {
  readonly mock: MockState;
  readonly method: MemberName;
  readonly args: readonly unknown[];
  /** One for each consecutive call. The last one repeats. */
  readonly answers: Answer[];
  readonly site: CallSite;
  /** That of the last call before it. */
  readonly sequence: number;
  uses: number;
  lenient: boolean;
}

/** What answers a call that no stub matches. */
export type Fallback = (method: MemberName, args: unknown[], self: unknown, isNew: boolean) => unknown;

interface MethodRecord {
  /** The newest first. */
  stubs: readonly Stub[];
  linesLeft: number;
}

let callCount = 0;

/** The call that finished last, and what it gave. This is what `when` is told about. */
export const latest: { call?: Call; result?: unknown } = {};

/** The arguments as they were at the call: the very objects where they have not changed since, and else copies. */
export function argumentsOf({ passed, snapshot }: Call): unknown[] {
  return passed === snapshot ? passed : snapshot.map((copy, i) => asItWas(passed[i], copy));
}

/** What one mock has been asked, and what it has been told to answer. */
export class MockState {
  calls: Call[] = [];
  lenient = false;
  /** For a member of a mocked module: calling it is a call of this method of the module. */
  owner?: { mock: MockState; method: MemberName };
  /** The mocks that this one owns. */
  readonly members: MockState[] = [];
  /** `mock<T>()` cannot know whether `T` is a function, in which case `call` and `apply` are not its methods. */
  isFunction = false;
  /** Takes every call in place of this mock, once it is set. */
  successor?: Fallback;
  private readonly methods = new Map<MemberName, MethodRecord>();

  constructor(
    readonly name: string,
    private readonly fallback?: Fallback,
  ) {}

  get isLenient(): boolean {
    return this.lenient || (this.owner?.mock.isLenient ?? false);
  }

  /** This mock, and every mock below it. */
  get family(): MockState[] {
    return [this, ...this.members.flatMap(({ family }) => family)];
  }

  /** The calls on it and on its members, wherever they are recorded. */
  get interactions(): Call[] {
    const asMethod = this.owner?.mock.calls.filter(({ method }) => method === this.owner!.method) ?? [];
    return [...asMethod, ...this.family.flatMap(({ calls }) => calls)];
  }

  /** The mock and method that a use of `method` is really about. */
  route(method: MemberName): { mock: MockState; method: MemberName } {
    if (method !== '') return { mock: this, method };
    if (!this.isFunction) this.becomeFunction();
    return this.owner ?? { mock: this, method };
  }

  addStub(method: MemberName, args: readonly unknown[], site: CallSite): Stub {
    const stub = { mock: this, method, args, answers: [], site, sequence: callCount, uses: 0, lenient: false };
    const record = this.recordOf(method);
    record.stubs = [stub, ...record.stubs];
    return stub;
  }

  /** `callee` is the function that user code called. */
  receive(method: MemberName, args: unknown[], self: unknown, callee: AnyFunction, isNew: boolean): unknown {
    if (this.successor) return this.successor(method, args, self, isNew);
    const record = this.recordOf(method);
    const site = record.linesLeft-- > 0 ? captureCallSite(callee) : undefined;
    const snapshot = snapshotArguments(args);
    const call: Call = {
      mock: this,
      method,
      passed: args,
      snapshot,
      sequence: ++callCount,
      site,
      answeredBy: undefined,
      verified: false,
    };
    this.calls.push(call);
    // A call with a matcher in it can only be the one in `when(...)`, so no answer and no real method should run.
    const isPattern = snapshot !== args && args.some(isMatcher);
    const result = isPattern ? undefined : this.answer(call, record.stubs, self, isNew);
    latest.call = call;
    latest.result = result;
    return result;
  }

  /** Takes back the call that was made only to describe a stub. */
  forget(call: Call): void {
    this.calls.splice(this.calls.lastIndexOf(call), 1);
    this.recordOf(call.method).linesLeft++;
    if (call.answeredBy) call.answeredBy.uses--;
    for (const undo of call.undoCaptures ?? []) undo();
  }

  private recordOf(method: MemberName): MethodRecord {
    let record = this.methods.get(method);
    if (!record) this.methods.set(method, (record = { stubs: [], linesLeft: CALLS_WITH_LINES }));
    return record;
  }

  private answer(call: Call, stubs: readonly Stub[], self: unknown, isNew: boolean): unknown {
    for (const stub of stubs) {
      if (stub.answers.length === 0 || !argumentsMatch(stub.args, call.passed)) continue;
      const undoCaptures = commitCaptures();
      if (undoCaptures) call.undoCaptures = undoCaptures;
      call.answeredBy = stub;
      return stub.answers[Math.min(stub.uses++, stub.answers.length - 1)]!(call.passed);
    }
    return this.fallback?.(call.method, call.passed, self, isNew);
  }

  private becomeFunction(): void {
    this.isFunction = true;
    this.calls = this.calls.filter(({ method }) => method !== 'bind');
    for (const call of this.calls.filter(({ method }) => method === 'call' || method === 'apply')) {
      const unwrap = (args: unknown[]): unknown[] =>
        call.method === 'call' ? args.slice(1) : Array.from((args[1] ?? []) as unknown[]);
      Object.assign(call, { passed: unwrap(call.passed), snapshot: unwrap(call.snapshot), method: '' });
    }
  }
}
