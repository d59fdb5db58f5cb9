import type { MemberName } from '../../annotations/types';
import type { CallSite } from '../call-site';
import type { Template } from '../matching/template';

/** What a call or a stub knows of its mock. */
export interface Callee {
  readonly name: string;
  readonly isLenient: boolean;
  callsOf(method: MemberName): readonly Call[];
}

/** A call that was made, or that a stub or a verification describes. */
export interface CallPattern<Mock extends Callee = Callee> {
  readonly mock: Mock;
  /** Empty for a call of the mock itself. */
  readonly method: MemberName;
  readonly args: readonly unknown[];
}

export type Answer = (args: unknown[], self: unknown, isNew: boolean) => unknown;

export interface Stub extends CallPattern {
  /** Of `args`, if they are plain data. */
  readonly template?: Template;
  /** One for each consecutive call. The last one repeats. */
  readonly answers: Answer[];
  readonly site: CallSite;
  /** That of the last call before it. */
  readonly sequence: number;
  uses: number;
  lenient: boolean;
}

export interface Outcome {
  readonly type: 'return' | 'throw' | 'incomplete';
  readonly value: unknown;
}

/** Its `args` are copies, made at the call. */
export interface Call extends CallPattern {
  readonly sequence: number;
  readonly site?: CallSite;
  readonly answeredBy?: Stub;
  readonly outcome: () => Outcome;
  verified: boolean;
}
