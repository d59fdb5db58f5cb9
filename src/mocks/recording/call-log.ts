import type { MemberName } from '../../annotations/types';
import type { CallSite } from '../call-site';
import { addTo, KeyFields, MAX_UNINDEXED } from '../matching/key-fields';
import { finishSketch, isObject, sketchOf, snapshotOf, type Allowance } from '../matching/snapshot';
import { Template } from '../matching/template';
import type { Call, Callee, Outcome, Stub } from './calls';

const CELLS_BEFORE_ARGUMENTS = 7;
/** Each has its value, and the start and end of its objects among the originals. */
const CELLS_PER_ARGUMENT = 3;
const MAX_PAGE_SIZE = 32_768;
const MAX_INDEXES = 8;

export type Removed = Pick<Call, 'method' | 'site' | 'answeredBy'>;

function headingAt(page: readonly unknown[], start: number): Removed {
  return {
    method: page[start + 2] as MemberName,
    site: page[start + 4] as CallSite | undefined,
    answeredBy: page[start + 5] as Stub | undefined,
  };
}

/** The calls of one method. */
class MethodCalls {
  readonly all: Call[] = [];
  private readonly indexes = new Map<string, { byKey: Map<string, Call[]>; size: number }>();
  private searches = 0;

  candidatesFor(pattern: readonly unknown[]): readonly Call[] {
    const { all, indexes } = this;
    // An index costs more than a few searches.
    if (all.length <= MAX_UNINDEXED || ++this.searches <= MAX_INDEXES) return all;
    const fields = new KeyFields(pattern);
    if (!indexes.has(fields.layout) && indexes.size < MAX_INDEXES)
      indexes.set(fields.layout, { byKey: new Map(), size: 0 });
    const index = indexes.get(fields.layout);
    if (!index) return all;
    for (; index.size < all.length; index.size++)
      addTo(index.byKey, fields.keyOf(all[index.size]!.args), all[index.size]!);
    return index.byKey.get(fields.keyOf(pattern)) ?? [];
  }

  remove(call: Call): void {
    const position = this.all.lastIndexOf(call);
    this.all.splice(position, 1);
    for (const [layout, { size }] of this.indexes) if (position < size) this.indexes.delete(layout);
  }
}

/**
 * The calls on one mock. Most of the cost of a call is the collector's work on what it leaves behind, so calls are
 * written into flat pages, and become objects only when they are read.
 */
export class CallLog implements Allowance {
  privateReads = 1000;
  /** Where the latest call is written. */
  page: unknown[] = [];
  private pages: unknown[][] = [];
  private used = 0;
  private lastStart = 0;
  private originals: unknown[] = [];
  private isWriting = false;
  private calls: Call[] = [];
  private byMethod?: Map<MemberName, MethodCalls>;

  constructor(private readonly mock: Callee) {}

  /** `fitted` is a template that the arguments fit. Returns the place in `page` of the two cells for the outcome. */
  add(
    method: MemberName,
    args: readonly unknown[],
    sequence: number,
    site?: CallSite,
    answeredBy?: Stub,
    fitted?: Template,
  ): number {
    const size = CELLS_BEFORE_ARGUMENTS + CELLS_PER_ARGUMENT * args.length;
    if (this.used + size > this.page.length) {
      this.page = new Array<unknown>(Math.min(this.page.length * 4, MAX_PAGE_SIZE) + size);
      this.pages.push(this.page);
      this.used = 0;
    }
    const { page, used: start } = this;
    this.used += size;
    this.lastStart = start;
    page[start] = 'incomplete';
    page[start + 2] = method;
    page[start + 3] = sequence;
    page[start + 4] = site;
    page[start + 5] = answeredBy;
    page[start + 6] = args.length;
    // Copying runs getters, which may call this mock in turn.
    const { isWriting } = this;
    this.isWriting = true;
    const { originals } = this;
    for (let index = 0, cell = start + CELLS_BEFORE_ARGUMENTS; index < args.length; index++) {
      const argument = args[index];
      const first = originals.length;
      const template = isWriting ? undefined : fitted?.parts[index];
      if (!isObject(argument)) page[cell++] = argument;
      else if (template) (page[cell++] = template as Template).listObjects(originals);
      else page[cell++] = isWriting ? snapshotOf(argument) : sketchOf(argument, originals, this);
      page[cell++] = first;
      page[cell++] = originals.length;
    }
    this.isWriting = isWriting;
    return start;
  }

  read(): readonly Call[] {
    if (this.pages.length === 0) return this.calls;
    for (const page of this.pages.splice(0))
      for (let start = 0; page[start] !== undefined;) start = this.readCall(page, start);
    this.page = [];
    this.originals = [];
    this.used = 0;
    return this.calls;
  }

  of(method: MemberName): MethodCalls {
    this.read();
    return this.listFor(method);
  }

  rewrite(change: (call: Call) => Call[]): void {
    const changed = this.read().flatMap(change);
    this.calls = [];
    this.byMethod = undefined;
    for (const call of changed) this.keep(call);
  }

  remove(sequence: number): Removed | undefined {
    const { page, lastStart } = this;
    if (page[lastStart] === 'return' && page[lastStart + 3] === sequence) {
      const removed = headingAt(page, lastStart);
      page.fill(undefined, lastStart, this.used);
      this.used = lastStart;
      return removed;
    }
    const position = this.read().findLastIndex((call) => call.sequence === sequence);
    const [call] = position < 0 ? [] : this.calls.splice(position, 1);
    if (call) this.listFor(call.method).remove(call);
    return call;
  }

  /** Returns where the next call starts. */
  private readCall(page: unknown[], start: number): number {
    const args: unknown[] = [];
    let cell = start + CELLS_BEFORE_ARGUMENTS;
    for (; args.length < (page[start + 6] as number); cell += CELLS_PER_ARGUMENT)
      args.push(
        finishSketch(
          page[cell] instanceof Template ? (page[cell] as Template).copy() : page[cell],
          this.originals.slice(page[cell + 1] as number, page[cell + 2] as number),
        ),
      );
    const { method, site, answeredBy } = headingAt(page, start);
    this.keep({
      mock: this.mock,
      method,
      sequence: page[start + 3] as number,
      site,
      answeredBy,
      args,
      outcome: () => ({ type: page[start] as Outcome['type'], value: page[start + 1] }),
      verified: false,
    });
    return cell;
  }

  private keep(call: Call): void {
    this.calls.push(call);
    this.listFor(call.method).all.push(call);
  }

  private listFor(method: MemberName): MethodCalls {
    let list = (this.byMethod ??= new Map<MemberName, MethodCalls>()).get(method);
    if (!list) this.byMethod.set(method, (list = new MethodCalls()));
    return list;
  }
}
