// Among many stubs or calls, those that could match are looked up by a few of their plain values, and not searched.
import { types } from 'node:util';
import { isMock } from '../marks';
import { isMatcher } from './argument-matcher';
import { hasCustomTesters } from './expect-testers';
import { classOf } from './hidden-state';
import { isObject } from './snapshot';

/** Up to here, a search is faster. */
export const MAX_UNINDEXED = 24;
const MAX_FIELDS = 16;
const MAX_VISITED = 64;

type Path = readonly string[];

/** Is told of each field on the way to a value. */
export type Watcher = (holder: object, name: string, value: unknown) => void;

function read(args: readonly unknown[], path: Path, watch?: Watcher): unknown {
  let value: unknown = args;
  for (const name of path) {
    if (isMatcher(value)) value = sampleOf(value);
    if (!isObject(value)) return undefined;
    const holder = value;
    value = Reflect.get(holder, name);
    watch?.(holder, name, value);
  }
  if (!isObject(value) || !types.isDate(value)) return value;
  watch?.(value, 'time', value.getTime());
  return value.getTime();
}

function sampleOf(matcher: object): unknown {
  return String(matcher) === 'ObjectContaining' ? (matcher as { sample: unknown }).sample : undefined;
}

/** Whether whatever equals it has the same fields. */
function isComparedByFields(value: object): boolean {
  if (!classOf(value)) return !isMock(value);
  const isOrdinary = Object.prototype.toString.call(value) === '[object Object]' && !(Symbol.iterator in value);
  return isOrdinary && !isMock(value) && !hasCustomTesters();
}

/** The places in a pattern that hold plain values. A call can match only if it has the same values there. */
export class KeyFields {
  private readonly paths: Path[] = [];
  /** The same for two patterns that have their values in the same places. */
  readonly layout: string;

  constructor(pattern: readonly unknown[]) {
    const queue: [unknown, Path][] = [[pattern, []]];
    for (const [found, path] of queue) {
      const value = isMatcher(found) ? sampleOf(found) : found;
      if (value === undefined || this.paths.length >= MAX_FIELDS) continue;
      if (!isObject(value) || types.isDate(value)) this.paths.push(path);
      else if (isComparedByFields(value))
        for (const name of Object.keys(value).slice(0, MAX_VISITED - queue.length))
          queue.push([Reflect.get(value, name), [...path, name]]);
    }
    this.layout = this.paths.join(' ');
  }

  /** Unequal values can have the same key. */
  keyOf(args: readonly unknown[], watch?: Watcher): string {
    let key = '';
    for (const path of this.paths) {
      const value = read(args, path, watch);
      key += Object(value) === value ? ' ' : `${String(value)} `;
    }
    return key;
  }
}

export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
