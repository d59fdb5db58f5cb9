import { addTo, KeyFields, MAX_UNINDEXED, type Watcher } from '../matching/key-fields';

interface Entry {
  readonly args: readonly unknown[];
}

/** Finds the positions of the patterns that a call could match. */
class PatternIndex {
  size = 0;
  /** A pattern holds the test's own objects, and one of them has been changed since it was filed. */
  isStale = false;
  private readonly layouts = new Map<string, { fields: KeyFields; byKey: Map<string, number[]> }>();
  private readonly filed = new Map<object, Map<string, unknown>>();

  add(pattern: readonly unknown[]): void {
    const fields = new KeyFields(pattern);
    if (!this.layouts.has(fields.layout)) this.layouts.set(fields.layout, { fields, byKey: new Map() });
    const file: Watcher = (holder, name, value) => {
      if (holder === pattern) return;
      this.check(holder, name, value);
      this.filed.set(holder, (this.filed.get(holder) ?? new Map<string, unknown>()).set(name, value));
    };
    addTo(this.layouts.get(fields.layout)!.byKey, fields.keyOf(pattern, file), this.size++);
  }

  /** One list for each layout, in rising order. */
  candidatesFor(args: readonly unknown[]): number[][] {
    return Array.from(this.layouts.values(), ({ fields, byKey }) => byKey.get(fields.keyOf(args, this.check)) ?? []);
  }

  private readonly check: Watcher = (holder, name, value) => {
    const fields = this.filed.get(holder);
    if (fields?.has(name) && !Object.is(fields.get(name), value)) this.isStale = true;
  };
}

/** The stubs of one method, of which the newest that fits a call answers it. */
export class PatternList<Item extends Entry> {
  readonly items: Item[] = [];
  private index?: PatternIndex;

  find(args: readonly unknown[], fits: (item: Item, args: readonly unknown[]) => boolean): Item | undefined {
    const { items } = this;
    const candidates = items.length > MAX_UNINDEXED ? this.lookUp(args) : undefined;
    if (candidates) return this.newestAmong(candidates, args, fits);
    for (let position = items.length - 1; position >= 0; position--)
      if (fits(items[position]!, args)) return items[position];
    return undefined;
  }

  private lookUp(args: readonly unknown[]): number[][] | undefined {
    const index = (this.index ??= new PatternIndex());
    if (index.isStale) return undefined;
    while (index.size < this.items.length) index.add(this.items[index.size]!.args);
    const candidates = index.candidatesFor(args);
    return index.isStale ? undefined : candidates;
  }

  private newestAmong(
    lists: number[][],
    args: readonly unknown[],
    fits: (item: Item, args: readonly unknown[]) => boolean,
  ): Item | undefined {
    const left = lists.map((list) => list.length);
    const nextOf = (list: number): number => lists[list]?.[left[list]! - 1] ?? -1;
    for (;;) {
      let newest = 0;
      for (let list = 1; list < lists.length; list++) if (nextOf(list) > nextOf(newest)) newest = list;
      const item = this.items[nextOf(newest)];
      if (!item || fits(item, args)) return item;
      left[newest]!--;
    }
  }
}
