/** Whether each wanted item can have an actual one of its own. The first that fits will not do, where matchers overlap. */
export function canPair<Item>(
  wanted: readonly Item[],
  actual: readonly Item[],
  fits: (wanted: Item, actual: Item) => boolean,
): boolean {
  const takenBy = new Map<number, number>();
  const place = (index: number, tried: Set<number>): boolean => {
    // The search starts at the item's own position, because the two are mostly in the same order.
    for (let step = 0; step < actual.length; step++) {
      const position = (index + step) % actual.length;
      if (tried.has(position) || !fits(wanted[index]!, actual[position]!)) continue;
      tried.add(position);
      const rival = takenBy.get(position);
      if (rival !== undefined && !place(rival, tried)) continue;
      takenBy.set(position, index);
      return true;
    }
    return false;
  };
  return wanted.length === actual.length && wanted.every((_, index) => place(index, new Set()));
}
