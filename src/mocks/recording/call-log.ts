import type { MemberName } from '../../annotations/types';
import type { CallSite } from './call-site';
import { asItWas } from '../matching/equality';
import type { MockState, Stub } from './mock-state';
import { snapshotOf } from '../matching/snapshot';

export interface Call {
  readonly mock: MockState;
  /** Empty for a call of the mock itself. */
  readonly method: MemberName;
  readonly passed: readonly unknown[];
  /** The arguments as they were at the call. */
  readonly snapshot: readonly unknown[];
  readonly sequence: number;
  readonly site?: CallSite;
  readonly answeredBy?: Stub;
  verified: boolean;
}

/** The arguments as they were at the call: the very objects where they have not changed since, and else copies. */
export function argumentsOf({ passed, snapshot }: Call): unknown[] {
  return snapshot.map((copy, index) => asItWas(passed[index], copy));
}

const CELLS_BEFORE_ARGUMENTS = 5;
const MAX_PAGE_SIZE = 32_768;

/**
 * The calls on one mock. Most of the cost of a call is the collector's work on what it leaves behind, so calls are
 * written into flat pages, and become objects only when they are read.
 */
export class CallLog {
  private calls: Call[] = [];
  private pages: unknown[][] = [];
  private page: unknown[] = [];
  private used = 0;

  constructor(private readonly mock: MockState) {}

  add(method: MemberName, args: readonly unknown[], sequence: number, site?: CallSite, answeredBy?: Stub): void {
    const size = CELLS_BEFORE_ARGUMENTS + 2 * args.length;
    if (this.used + size > this.page.length) {
      this.page = new Array<unknown>(Math.min(this.page.length * 2, MAX_PAGE_SIZE) + size);
      this.pages.push(this.page);
      this.used = 0;
    }
    const { page } = this;
    let position = this.used;
    this.used += size;
    page[position++] = method;
    page[position++] = sequence;
    page[position++] = site;
    page[position++] = answeredBy;
    page[position++] = args.length;
    for (const argument of args) {
      page[position++] = argument;
      page[position++] = snapshotOf(argument);
    }
  }

  read(): Call[] {
    for (const page of this.pages.splice(0)) {
      let position = 0;
      const next = <Cell>(): Cell => page[position++] as Cell;
      while (page[position] !== undefined) {
        const [method, sequence, site, answeredBy] = [
          next<MemberName>(),
          next<number>(),
          next<CallSite>(),
          next<Stub>(),
        ];
        const passed: unknown[] = [];
        const snapshot: unknown[] = [];
        for (let left = next<number>(); left > 0; left--) {
          passed.push(next());
          snapshot.push(next());
        }
        this.calls.push({ mock: this.mock, method, passed, snapshot, sequence, site, answeredBy, verified: false });
      }
    }
    this.page = [];
    this.used = 0;
    return this.calls;
  }

  rewrite(change: (call: Call) => Call[]): void {
    this.calls = this.read().flatMap(change);
  }

  remove(sequence: number): Call {
    const calls = this.read();
    return calls.splice(
      calls.findLastIndex((call) => call.sequence === sequence),
      1,
    )[0]!;
  }
}
