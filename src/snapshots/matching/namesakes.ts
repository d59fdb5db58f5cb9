// As in Jest, tests of one title share one row of numbers. Here each takes up where those written before it end, and
// not where those that happened to run before it did.
export type Reach = 'to its end' | 'partly' | 'by accident';

/** How many numbers of a name the tests before one have taken, and the least that any of those tests has run. */
export interface Start {
  readonly taken: number;
  readonly reach: Reach;
}

/** One test among those of its title. */
export interface Namesake {
  readonly id: string;
  readonly group: Namesakes;
  readonly position: number;
  readonly followsUnknown: boolean;
  /** For each name, which is the title and a hint, the calls of its latest attempt. */
  counts?: Map<string, number>;
  /** Kept once the tests after it have been counted too. */
  starts?: Map<string, Start>;
}

export class Namesakes {
  readonly members: Namesake[] = [];
  /** Of the first `counted` members. */
  private taken?: Map<string, number>;
  private reach: Reach = 'to its end';
  private counted = 0;

  constructor(
    readonly title: string,
    private readonly reachOf: (id: string) => Reach | undefined,
  ) {}

  get haveAllRun(): boolean {
    return this.members.every(({ id }) => this.reachOf(id) === 'to its end');
  }

  add(id: string, followsUnknown = false): Namesake {
    const member = { id, group: this, position: this.members.length, followsUnknown };
    this.members.push(member);
    return member;
  }

  /** Nothing while one before it is yet to end, unless the file `isOver`. */
  startOf(member: Namesake, name: string, isOver: boolean): Start | undefined {
    for (; this.counted < member.position; this.counted++) {
      const earlier = this.members[this.counted]!;
      const reach = this.reachOf(earlier.id) ?? (isOver ? 'by accident' : undefined);
      if (!reach) return undefined;
      this.count(earlier, reach);
    }
    const start = this.counted === member.position ? this.startHere(name) : member.starts?.get(name);
    return start && !member.followsUnknown ? start : { taken: start?.taken ?? 0, reach: 'by accident' };
  }

  private startHere(name: string): Start {
    return { taken: this.taken?.get(name) ?? 0, reach: this.reach };
  }

  private count(member: Namesake, reach: Reach): void {
    for (const [name, count] of member.counts ?? []) {
      const start = this.startHere(name);
      (member.starts ??= new Map()).set(name, start);
      (this.taken ??= new Map()).set(name, start.taken + count);
    }
    if (reach !== 'to its end' && this.reach !== 'by accident') this.reach = reach;
  }
}

/**
 * Where one before it has not run through, the starts that a test's snapshots may have had when they were stored.
 * `last` is the highest stored number, and `own` the test's own highest.
 */
export function likelyStarts({ group, position }: Namesake, start: Start, last: number, own: number): Iterable<number> {
  const { length } = group.members;
  if (last - own < start.taken) return [];
  if (position === length - 1) return [last - own];
  if (last === own * length) return [own * position, ...(start.reach === 'partly' ? [start.taken] : [])];
  return startsUpTo(start, last - own);
}

export function* startsUpTo({ taken }: Start, highest: number): Iterable<number> {
  for (let start = taken; start <= highest; start++) yield start;
}
