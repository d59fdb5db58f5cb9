import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Shard } from '../../events/events';
import { partsOf } from '../../events/shards';
import { checksum } from '../../system/files';
import type { FileSelection } from '../../worker/channel/messages';
import { readEvents } from '../event-file';
import type { Settings } from '../options/settings';

/** Without carriage returns, so that a Windows checkout divides the files as any other does. */
function sizeOf(path: string): number {
  return readFileSync(path, 'latin1').replaceAll('\r', '').length;
}

function weightsOf(files: readonly string[], { root, durations }: Settings): number[] {
  const recorded = new Map<string, number>();
  for (const path of durations) {
    for (const event of readEvents(path, root)) {
      if (event.type === 'file-finished')
        recorded.set(event.file, Math.max(event.durationMs, recorded.get(event.file) ?? 0));
    }
  }
  const known = files.flatMap((file) => recorded.get(file) ?? []).sort((left, right) => left - right);
  const typical = known[known.length >> 1];
  return files.map((file) => (typical === undefined ? sizeOf(resolve(root, file)) : (recorded.get(file) ?? typical)));
}

const fingerprint = (value: unknown): string => checksum(JSON.stringify(value)).toString(36);

/** The heaviest file goes first, to the lightest shard. `selections` are in order of name, which settles ties. */
export function takeShard(
  selections: readonly FileSelection[],
  shard: Shard,
  settings: Settings,
): { selections: FileSelection[]; suite: string } {
  const weights = weightsOf(
    selections.map(({ file }) => file),
    settings,
  );
  const loads = new Array<number>(Math.min(shard.count, selections.length)).fill(0);
  const shardOf = new Array<number>(selections.length);
  for (const position of [...weights.keys()].sort((left, right) => weights[right]! - weights[left]!)) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest]! += weights[position]! + 1;
    shardOf[position] = lightest + 1;
  }
  const { tags, excludeTags, grep } = settings.projects[0]!.worker.engine;
  return {
    selections: selections.filter((_, position) => partsOf(shard).includes(shardOf[position]!)),
    // Shards that disagree on the files, the filters or the division have left something out between them.
    suite: fingerprint([selections, tags, excludeTags, grep.length > 1 ? grep : grep[0], shardOf]),
  };
}
