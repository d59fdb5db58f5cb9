/** Two neighbours that are swapped count as one edit. */
function editDistance(from: string, to: string): number {
  let [earlier, costs]: [number[], number[]] = [[], Array.from({ length: to.length + 1 }, (_, index) => index)];
  for (let row = 0; row < from.length; row++) {
    const next = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = costs[column]! + (from[row] === to[column] ? 0 : 1);
      const isSwap = row > 0 && column > 0 && from[row] === to[column - 1] && from[row - 1] === to[column];
      next.push(
        Math.min(replace, costs[column + 1]! + 1, next[column]! + 1, isSwap ? earlier[column - 1]! + 1 : Infinity),
      );
    }
    [earlier, costs] = [costs, next];
  }
  return costs[to.length]!;
}

const simplify = (text: string): string => text.slice(0, 200).toLowerCase().replace(/[-_]/g, '');

/** A slip of the hand, with at most a third of the letters wrong; or the start of the other. */
function isNear(word: string, name: string, distance: number): boolean {
  const [shorter, longer] = word.length < name.length ? [word, name] : [name, word];
  return 3 * distance <= longer.length || (shorter.length >= 3 && longer.startsWith(shorter));
}

/** Nothing where no candidate is near. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const ranked = Array.from(candidates, (name) => ({ name, distance: editDistance(simplify(word), simplify(name)) }));
  const near = ranked.filter(({ name, distance }) => isNear(simplify(word), simplify(name), distance));
  return near.sort((left, right) => left.distance - right.distance)[0]?.name;
}

export function didYouMean(word: string, candidates: Iterable<string>): string {
  const name = nearest(word, candidates);
  return name === undefined ? '' : ` Did you mean '${name}'?`;
}
