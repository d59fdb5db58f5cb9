// Built-in objects whose content is in no field.
import { types } from 'node:util';
import { canPair } from './pairing';
import { isObject } from './snapshot';

type Equal = (wanted: unknown, actual: unknown) => boolean;

/** With `same content`, the object's own fields are still to be compared. */
type Verdict = 'equal' | 'different' | 'same content';

function bytesOf(value: ArrayBufferLike | ArrayBufferView): Buffer {
  return ArrayBuffer.isView(value) ? Buffer.from(value.buffer, value.byteOffset, value.byteLength) : Buffer.from(value);
}

/** A set is taken as a map from each member to itself. */
function entriesMatch(wanted: Map<unknown, unknown> | Set<unknown>, actual: typeof wanted, equal: Equal): boolean {
  if (wanted.size !== actual.size) return false;
  const isMap = types.isMap(wanted);
  const isAlike = (key: unknown): boolean => !isObject(key) && wanted.has(key) && actual.has(key);
  const [left, right] = [wanted, actual].map((side) => [...side.entries()].filter(([key]) => !isAlike(key)));
  if (!left!.every(([key]) => isObject(key))) return false;
  for (const [key, value] of isMap ? wanted : [])
    if (isAlike(key) && !equal(value, (actual as Map<unknown, unknown>).get(key))) return false;
  return canPair(left!, right!, (a, b) => (isMap ? equal(a, b) : equal(a[0], b[0])));
}

function errorsMatch(wanted: Error, actual: Error, equal: Equal): boolean {
  const partsOf = (error: Error): unknown[] => [
    error.name,
    error.message,
    ...['cause', 'errors'].map((name) => (name in error ? (Reflect.get(error, name) as unknown) : undefined)),
  ];
  return equal(partsOf(wanted), partsOf(actual));
}

function valueMatches(wanted: object, actual: object, equal: Equal): boolean | undefined {
  if (types.isDate(wanted) || types.isBoxedPrimitive(wanted)) return Object.is(wanted.valueOf(), actual.valueOf());
  if (wanted instanceof Float32Array || wanted instanceof Float64Array)
    return equal([...wanted], [...(actual as Float64Array)]);
  if (ArrayBuffer.isView(wanted) || types.isAnyArrayBuffer(wanted))
    return bytesOf(wanted).equals(bytesOf(actual as Buffer));
  if (wanted instanceof WeakRef) return equal(wanted.deref(), (actual as WeakRef<object>).deref());
  const tag = Object.prototype.toString.call(wanted).slice(8, -1);
  if (/^(?:RegExp|URL|Intl\.Locale|Temporal\..*)$/.test(tag)) return String(wanted) === String(actual);
  if (/^(?:URLSearchParams|Headers|FormData)$/.test(tag))
    return equal([...(wanted as Headers)], [...(actual as Headers)]);
  const node = wanted as { nodeType?: unknown; isEqualNode?(other: object): boolean };
  return typeof node.nodeType === 'number' ? node.isEqualNode?.(actual) : undefined;
}

/** Takes two objects of one kind. Gives `undefined` if that is none of the built-in kinds. */
export function compareBuiltIns(wanted: object, actual: object, equal: Equal): Verdict | undefined {
  if (wanted instanceof Error || types.isNativeError(wanted))
    return errorsMatch(wanted, actual as Error, equal) ? 'same content' : 'different';
  if (wanted instanceof Map || wanted instanceof Set || types.isMap(wanted) || types.isSet(wanted))
    return entriesMatch(wanted as Set<unknown>, actual as Set<unknown>, equal) ? 'same content' : 'different';
  const matches = valueMatches(wanted, actual, equal);
  return matches === undefined ? undefined : matches ? 'equal' : 'different';
}
