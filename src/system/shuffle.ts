/** The same order for the same seed and key, so that a run can be repeated, and resumed in another worker. */
export function shuffled<Item>(items: readonly Item[], seed: number, key: string): Item[] {
  let state = seed >>> 0;
  for (const character of key) state = Math.imul(state ^ character.codePointAt(0)!, 0x01000193);
  const nextFraction = (): number => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
  return items
    .map((item) => ({ item, rank: nextFraction() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
