import type { Shard } from './events';

export function partsOf({ index, also = [] }: Shard): number[] {
  return [index, ...also];
}

export function describeShard(shard: Shard): string {
  return `shard${shard.also ? 's' : ''} ${partsOf(shard).join(', ')} of ${shard.count}`;
}
