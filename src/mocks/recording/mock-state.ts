import type { AnyFunction, MemberName } from '../../annotations/types';
import { CallLog, type Call } from './call-log';
import { captureCallSite, type CallSite } from './call-site';
import { argumentsMatch, commitCaptures } from '../matching/equality';
import { hasMatchers } from '../matching/matchers';

/** A stack costs far more than a call, so only this many calls of each method keep their line. */
const CALLS_WITH_LINES = 10;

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
export const latest: { mock?: MockState; sequence: number; result?: unknown; undoCaptures?: (() => void)[] } = {
  mock: undefined,
  sequence: 0,
  result: undefined,
  undoCaptures: undefined,
};

function findStub(stubs: readonly Stub[], args: readonly unknown[]): Stub | undefined {
  for (const stub of stubs) if (stub.answers.length > 0 && argumentsMatch(stub.args, args)) return stub;
  return undefined;
}

/** What one mock has been asked, and what it has been told to answer. */
export class MockState {
  lenient = false;
  /** For a member of a mocked module: calling it is a call of this method of the module. */
  owner?: { mock: MockState; method: MemberName };
  /** The mocks that this one owns. */
  readonly members: MockState[] = [];
  /** `mock<T>()` cannot know whether `T` is a function, in which case `call` and `apply` are not its methods. */
  isFunction = false;
  /** Takes every call in place of this mock, once it is set. */
  successor?: Fallback;
  private readonly log = new CallLog(this);
  private readonly methods = new Map<MemberName, MethodRecord>();

  constructor(
    readonly name: string,
    private readonly fallback: Fallback,
    /** Makes what a mock's property holds, when that is first read. A spy has no use for it. */
    readonly makeMember?: (name: MemberName) => unknown,
  ) {}

  get calls(): readonly Call[] {
    return this.log.read();
  }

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
    // A call with a matcher in it can only be the one in `when(...)`, so no answer and no real method should run.
    const isPattern = hasMatchers(args);
    const stub = isPattern ? undefined : findStub(record.stubs, args);
    const undoCaptures = stub && commitCaptures();
    const sequence = ++callCount;
    this.log.add(method, args, sequence, site, stub);

    let result: unknown;
    if (stub) result = stub.answers[Math.min(stub.uses++, stub.answers.length - 1)]!(args);
    else if (!isPattern) result = this.fallback(method, args, self, isNew);
    latest.mock = this;
    latest.sequence = sequence;
    latest.result = result;
    latest.undoCaptures = undoCaptures;
    return result;
  }

  /** Takes back the latest call, which was made only to describe a stub. */
  takeBackLatest(): Call {
    const call = this.log.remove(latest.sequence);
    this.recordOf(call.method).linesLeft++;
    if (call.answeredBy) call.answeredBy.uses--;
    for (const undo of latest.undoCaptures ?? []) undo();
    latest.mock = undefined;
    return call;
  }

  private recordOf(method: MemberName): MethodRecord {
    let record = this.methods.get(method);
    if (!record) this.methods.set(method, (record = { stubs: [], linesLeft: CALLS_WITH_LINES }));
    return record;
  }

  private becomeFunction(): void {
    this.isFunction = true;
    this.log.rewrite((call) => {
      if (call.method !== 'call' && call.method !== 'apply') return call.method === 'bind' ? [] : [call];
      const unwrap = (args: readonly unknown[]): unknown[] =>
        call.method === 'call' ? args.slice(1) : Array.from((args[1] ?? []) as unknown[]);
      return [{ ...call, method: '', passed: unwrap(call.passed), snapshot: unwrap(call.snapshot) }];
    });
  }
}
