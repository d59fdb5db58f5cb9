import { inspect } from 'node:util';
import type { MemberName } from '../annotations/types';
import { describeCallSite } from './call-site';
import { deepEquals } from './equality';
import { isMatcher } from './matchers';
import { argumentsOf, type Call, type MockState } from './mock-state';

const MAX_LISTED = 10;

export interface CallPattern {
  readonly mock: MockState;
  readonly method: MemberName;
  readonly args: readonly unknown[];
}

/** Replaces `expect`'s matchers, which print as their insides, by their descriptions. */
function readable(value: unknown, depth = 0): unknown {
  if (isMatcher(value)) {
    const { sample } = value as { sample?: unknown };
    const description = sample === undefined ? String(value) : `${String(value)}(${showValue(sample)})`;
    return { [inspect.custom]: () => description };
  }
  if (depth > 8 || typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => readable(item, depth + 1));
  if (Object.getPrototypeOf(value) !== Object.prototype || inspect.custom in value) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, readable(item, depth + 1)]));
}

function showValue(value: unknown): string {
  if (value instanceof Error) return `[${String(value)}]`;
  const text = inspect(readable(value), { depth: 4, breakLength: Infinity, compact: true, maxStringLength: 200 });
  return text.length > 400 ? `${text.slice(0, 400)}…` : text;
}

export function showMethod({ mock, method }: Pick<CallPattern, 'mock' | 'method'>): string {
  return method === '' ? mock.name : `${mock.name}.${String(method)}`;
}

export function showPattern(pattern: CallPattern): string {
  return `${showMethod(pattern)}(${pattern.args.map(showValue).join(', ')})`;
}

export function listCalls(calls: readonly Call[]): string[] {
  const lines = calls.slice(0, MAX_LISTED).map((call) => {
    const place = describeCallSite(call.site);
    return `  ${showPattern({ ...call, args: argumentsOf(call) })}${place ? `  at ${place}` : ''}`;
  });
  return calls.length > MAX_LISTED ? [...lines, `  and ${calls.length - MAX_LISTED} more`] : lines;
}

/** A matcher that is satisfied is shown as the value that it matched, so that the diff marks only what is wrong. */
function withMatchesFilled(wanted: unknown, actual: unknown, depth = 0): unknown {
  if (deepEquals(wanted, actual)) return actual;
  if (depth > 8 || isMatcher(wanted) || Object(wanted) !== wanted || Object(actual) !== actual) return wanted;
  const fill = (item: unknown, key: string | number): unknown =>
    withMatchesFilled(item, Reflect.get(actual as object, key), depth + 1);
  if (Array.isArray(wanted)) return wanted.map(fill);
  if (Object.getPrototypeOf(wanted) !== Object.prototype) return wanted;
  return Object.fromEntries(Object.entries(wanted as object).map(([key, item]) => [key, fill(item, key)]));
}

function linesOf(args: readonly unknown[]): string[] {
  const options = { depth: 8, compact: false, sorted: true, maxStringLength: 1000 };
  return args.flatMap((value) => inspect(readable(value), options).split('\n')).map((line) => line.replace(/,$/, ''));
}

function diffAgainst(wanted: readonly unknown[], call: Call): string[] {
  const { diffArrays } = require('diff') as typeof import('diff');
  const actual = argumentsOf(call);
  const filled = withMatchesFilled([...wanted], actual) as unknown[];
  const changes = diffArrays(linesOf(filled), linesOf(actual), { maxEditLength: 500 }) ?? [];
  return changes.flatMap(({ added, removed, value }) =>
    value.map((line) => `${added ? '+' : removed ? '-' : ' '} ${line}`),
  );
}

/** The difference between the wanted arguments and those of the call that comes nearest. */
export function diffNearest({ args }: CallPattern, calls: readonly Call[]): string[] {
  const distance = (lines: readonly string[]): number => lines.filter((line) => !line.startsWith(' ')).length;
  const diffs = calls.slice(0, 200).map((call) => diffAgainst(args, call));
  const [nearest] = diffs.filter((lines) => distance(lines) > 0).sort((a, b) => distance(a) - distance(b));
  if (!nearest) return [];
  return [
    '',
    calls.length > 1 ? 'Arguments of the nearest call:' : 'Arguments:',
    '- Expected',
    '+ Received',
    '',
    ...nearest.slice(0, 200),
  ];
}
