function editDistance(from: string, to: string): number {
  let costs = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let row = 0; row < from.length; row++) {
    const next = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = costs[column]! + (from[row] === to[column] ? 0 : 1);
      next.push(Math.min(replace, costs[column + 1]! + 1, next[column]! + 1));
    }
    costs = next;
  }
  return costs[to.length]!;
}

export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const simplify = (text: string): string => text.slice(0, 200).toLowerCase().replace(/[-_]/g, '');
  const ranked = Array.from(candidates, (name) => ({ name, distance: editDistance(simplify(word), simplify(name)) }));
  return ranked.sort((left, right) => left.distance - right.distance)[0]?.name;
}

export function didYouMean(word: string, candidates: Iterable<string>): string {
  const name = nearest(word, candidates);
  return name === undefined ? '' : ` Did you mean '${name}'?`;
}
