import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Shard } from '../../events/events';
import { partsOf } from '../../events/shards';
import { checksum } from '../../system/files';
import { readEvents } from '../event-file';
import { keyOf, type Selection } from '../files/find-files';
import type { Settings } from '../options/settings';

/** Without carriage returns, so that a Windows checkout divides the files as any other does. */
function sizeOf(path: string): number {
  return readFileSync(path, 'latin1').replaceAll('\r', '').length;
}

function weightsOf(selections: readonly Selection[], { root, durations }: Settings): number[] {
  const recorded = new Map<string, number>();
  for (const path of durations) {
    for (const event of readEvents(path, root)) {
      if (event.type === 'file-finished')
        recorded.set(keyOf(event), Math.max(event.durationMs, recorded.get(keyOf(event)) ?? 0));
    }
  }
  const durationOf = (selection: Selection): number | undefined =>
    recorded.get(keyOf(selection)) ?? recorded.get(selection.file);
  const known = selections.flatMap((selection) => durationOf(selection) ?? []).sort((left, right) => left - right);
  const typical = known[known.length >> 1];
  return selections.map((selection) =>
    typical === undefined ? sizeOf(resolve(root, selection.file)) : (durationOf(selection) ?? typical),
  );
}

const fingerprint = (value: unknown): string => checksum(JSON.stringify(value)).toString(36);

/** The heaviest file goes first, to the lightest shard. `selections` are in order of name, which settles ties. */
export function takeShard(
  selections: readonly Selection[],
  shard: Shard,
  settings: Settings,
): { selections: Selection[]; suite: string } {
  const weights = weightsOf(selections, settings);
  const loads = new Array<number>(Math.min(shard.count, selections.length)).fill(0);
  const shardOf = new Array<number>(selections.length);
  for (const position of [...weights.keys()].sort((left, right) => weights[right]! - weights[left]!)) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest]! += weights[position]! + 1;
    shardOf[position] = lightest + 1;
  }
  const parts = selections.map((selection) => ({ ...selection, project: selection.project.name }));
  const filters = settings.projects.flatMap(
    ({
      worker: {
        engine: { tags, excludeTags, grep },
      },
    }) => [tags, excludeTags, grep.length > 1 ? grep : grep[0]],
  );
  return {
    selections: selections.filter((_, position) => partsOf(shard).includes(shardOf[position]!)),
    // Shards that disagree on the files, the filters or the division have left something out between them.
    suite: fingerprint([parts, ...filters, shardOf]),
  };
}
