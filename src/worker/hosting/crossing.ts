// Carries a resource's value, or its error, from one process to another.
import { inspect, types } from 'node:util';
import type { ResourceAnswer, SentError } from '../channel/messages';

const MAX_CAUSES = 5;
const KEPT_PROTOTYPES: unknown[] = [null, ...[Object, Array, Map, Set, Date, RegExp].map(({ prototype }) => prototype)];

const v8 = (): typeof import('node:v8') => require('node:v8') as typeof import('node:v8');

function partsOf(value: object, path: string): [unknown, string][] {
  if (types.isMap(value) || types.isSet(value))
    return [...value.entries()].flat().map((part) => [part, `an entry of ${path}`]);
  return Object.entries(value).map(([key, part]) => [
    part,
    Array.isArray(value) ? `${path}[${key}]` : `${path}.${key}`,
  ]);
}

/** V8 would refuse a function without saying where it is, and would strip an instance of its methods without a word. */
function findObstacle(whole: unknown): string | undefined {
  const paths = new Map([[whole, 'value']]);
  for (const [value, path] of paths) {
    if (typeof value === 'function' || typeof value === 'symbol') return `${path} is a ${typeof value}`;
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || types.isArrayBuffer(value))
      continue;
    if (types.isProxy(value)) return `${path} is a proxy`;
    if (!KEPT_PROTOTYPES.includes(Object.getPrototypeOf(value)))
      return `${path} is an instance of ${value.constructor?.name || 'a class'}`;
    for (const [part, partPath] of partsOf(value, path)) if (!paths.has(part)) paths.set(part, partPath);
  }
  return undefined;
}

export function packValue(value: unknown): string {
  const obstacle = findObstacle(value);
  if (obstacle === undefined) return v8().serialize(value).toString('base64');
  throw new TypeError(
    `Its value cannot be sent to the tests, which run in other processes: ${obstacle}.\n` +
      'Return plain data, such as a URL as text, and connect to it in the test class.',
  );
}

export function packError(error: unknown, depth = 0): SentError {
  if (!(error instanceof Error)) return { message: typeof error === 'string' ? error : inspect(error), frames: '' };
  const frames = String(error.stack).match(/\n\s+at .*/g) ?? [];
  // A refused connection to `localhost` is an AggregateError with no message of its own.
  const inner: unknown = error.cause ?? (error as Partial<AggregateError>).errors?.[0];
  const cause = inner === undefined || depth >= MAX_CAUSES ? undefined : packError(inner, depth + 1);
  return { message: String(error.message) || (cause?.message ?? error.name), frames: frames.join(''), cause };
}

function unpackError({ message, frames, cause }: SentError): Error {
  const error = new Error(message, cause && { cause: unpackError(cause) });
  return Object.assign(error, { stack: `Error: ${message}${frames}` });
}

/** Gives a new copy of the value, or throws the error. */
export function unpackAnswer(answer: ResourceAnswer): unknown {
  if ('error' in answer) throw unpackError(answer.error);
  return v8().deserialize(Buffer.from(answer.value, 'base64'));
}
