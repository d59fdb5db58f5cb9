import type { FileCounts, FileCoverage } from '../events/events';
import { isCountedByProbes, type MeasuredFile } from './measured-file';
import { addCounts } from './v8/add-counts';

function joined<Item, Sum>(items: readonly Item[], keyOf: (item: Item) => string, join: (same: Item[]) => Sum): Sum[] {
  const byKey = new Map<string, Item[]>();
  for (const item of items) if (!byKey.get(keyOf(item))?.push(item)) byKey.set(keyOf(item), [item]);
  return Array.from(byKey.values(), join);
}

function summed<Item extends { count: number }>(same: Item[]): Item {
  return { ...same[0]!, count: same.reduce((sum, { count }) => sum + count, 0) };
}

/** By their places, since the runs may be those of different releases. */
function addProbeCounts(entries: FileCounts[]): FileCounts {
  const bySpan = <Item extends { span?: number[]; count: number }>(items: Item[]): Item[] =>
    joined(items, ({ span }) => String(span), summed);
  return {
    ...entries[0]!,
    statements: bySpan(entries.flatMap(({ statements }) => statements)),
    functions: joined(
      entries.flatMap(({ functions }) => functions),
      ({ body }) => String(body),
      summed,
    ),
    branches: joined(
      entries.flatMap(({ branches }) => branches),
      ({ kind, span }) => kind + String(span),
      (same) => ({ ...same[0]!, paths: bySpan(same.flatMap(({ paths }) => paths)) }),
    ),
  };
}

function addUp(entries: MeasuredFile[]): MeasuredFile {
  const first = entries[0]!;
  if (entries.length === 1) return first;
  if (isCountedByProbes(first)) return addProbeCounts(entries as FileCounts[]);
  return { ...first, functions: addCounts((entries as FileCoverage[]).map(({ functions }) => functions)) };
}

/** One entry for each file, from the entries of several runs with one provider. */
export function mergeCoverage(files: readonly MeasuredFile[]): MeasuredFile[] {
  return joined(files, ({ file }) => file, addUp);
}
