import type { AnyFunction, MemberName } from '../annotations/types';
import { captureCallSite, type CallSite } from './call-site';
import { argumentsMatch, commitCaptures, deepEquals } from './equality';
import { isMatcher } from './matchers';
import { snapshotArguments } from './snapshot';

/** A stack costs far more than a call, so only this many calls of each mock keep their line. */
const CALLS_WITH_LINES = 200;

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
  uses: number;
  lenient: boolean;
}

/** What answers a call that no stub matches. */
export type Fallback = (method: MemberName, args: unknown[], self: unknown, isNew: boolean) => unknown;

let callCount = 0;

/** The call that finished last, and what it gave. This is what `when` is told about. */
export const latest: { call?: Call; result?: unknown } = {};

/** The arguments as they were at the call: the very objects where they have not changed since, and else copies. */
export function argumentsOf({ passed, snapshot }: Call): unknown[] {
  return passed === snapshot ? passed : snapshot.map((copy, i) => (deepEquals(copy, passed[i]) ? passed[i] : copy));
}

/** What one mock has been asked, and what it has been told to answer. */
export class MockState {
  calls: Call[] = [];
  lenient = false;
  /** For a member of a mocked module: calling it is a call of this method of the module. */
  owner?: { mock: MockState; method: MemberName };
  /** `mock<T>()` cannot know whether `T` is a function, in which case `call` and `apply` are not its methods. */
  isFunction = false;
  private readonly stubs = new Map<MemberName, Stub[]>();

  constructor(
    readonly name: string,
    private readonly fallback?: Fallback,
  ) {}

  /** The mock and method that a use of `method` is really about. */
  route(method: MemberName): { mock: MockState; method: MemberName } {
    if (method !== '') return { mock: this, method };
    if (!this.isFunction) this.becomeFunction();
    return this.owner ?? { mock: this, method };
  }

  addStub(method: MemberName, args: readonly unknown[], site: CallSite): Stub {
    const stub = { mock: this, method, args, answers: [], site, uses: 0, lenient: false };
    this.stubs.set(method, [stub, ...(this.stubs.get(method) ?? [])]);
    return stub;
  }

  /** `callee` is the function that user code called. */
  receive(method: MemberName, args: unknown[], self: unknown, callee: AnyFunction, isNew: boolean): unknown {
    const site = this.calls.length < CALLS_WITH_LINES ? captureCallSite(callee) : undefined;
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
    const result = isPattern ? undefined : this.answer(call, self, isNew);
    latest.call = call;
    latest.result = result;
    return result;
  }

  /** Takes back the call that was made only to describe a stub. */
  forget(call: Call): void {
    this.calls.splice(this.calls.lastIndexOf(call), 1);
    if (call.answeredBy) call.answeredBy.uses--;
  }

  private answer(call: Call, self: unknown, isNew: boolean): unknown {
    const stubs = this.stubs.get(call.method);
    if (stubs) {
      for (const stub of stubs) {
        if (stub.answers.length === 0 || !argumentsMatch(stub.args, call.passed)) continue;
        commitCaptures();
        call.answeredBy = stub;
        return stub.answers[Math.min(stub.uses++, stub.answers.length - 1)]!(call.passed);
      }
    }
    return this.fallback?.(call.method, call.passed, self, isNew);
  }

  private becomeFunction(): void {
    this.isFunction = true;
    for (const call of this.calls.filter(({ method }) => method === 'call' || method === 'apply')) {
      const unwrap = (args: unknown[]): unknown[] =>
        call.method === 'call' ? args.slice(1) : Array.from((args[1] ?? []) as unknown[]);
      Object.assign(call, { passed: unwrap(call.passed), snapshot: unwrap(call.snapshot), method: '' });
    }
  }
}
