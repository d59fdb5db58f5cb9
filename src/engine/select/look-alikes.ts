// Some ids rest on a position, so after an edit the id of a test that failed may be that of its neighbour.
import { parseRowId } from '../../events/rows';
import type { TestNode } from '../plan/tree';
import { IdSet } from './id-set';

/** Without the number of a repeated title, and that of a class's row. */
const withoutPositions = (id: string): string => id.replace(/~\d+(?=[.[]|$)|\[\d+](?=\.|$)/g, '');

/** The ids that differ from this one by one in one number, as those of `it.each` with `%#` do. */
function neighboursOf(id: string): string[] {
  return [...id.matchAll(/\d+/g)].flatMap(({ 0: digits, index }) =>
    [-1, 1].map((step) => id.slice(0, index) + (Number(digits) + step) + id.slice(index + digits.length)),
  );
}

const seriesOf = ({ info, location }: TestNode): string => `${location.line} ${info.id.replace(/\d+/g, '#')}`;

/** The ids of the other tests that may be the ones which these ids stood for in an earlier run. */
export function findLookAlikes(ids: readonly string[], tests: readonly TestNode[]): string[] {
  const exact = new IdSet(ids);
  const alike = new IdSet(ids.map((id) => withoutPositions(parseRowId(id)?.methodId ?? id)));
  const declared = new Map(tests.map((test) => [test.info.id, test]));
  const numbered = new Set<string>();
  for (const test of ids.flatMap((id) => declared.get(id) ?? [])) {
    const neighbours = test.member ? [] : neighboursOf(test.info.id).flatMap((id) => declared.get(id) ?? []);
    if (neighbours.some((other) => seriesOf(other) === seriesOf(test))) numbered.add(seriesOf(test));
  }
  return tests
    .filter((test) => alike.covers(withoutPositions(test.info.id)) || numbered.has(seriesOf(test)))
    .map(({ info }) => info.id)
    .filter((id) => !exact.reachesInto(id));
}
