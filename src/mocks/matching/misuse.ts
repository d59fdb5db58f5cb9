import { whenExpectLoads } from '../../api/assertions/expect';
import { isMock } from '../marks';
import { isLiteralObject, isMatcher, RestMatcher } from './argument-matcher';
import { RecordingCaptor } from './captor';
import { any, anyArgs, argThat } from './matchers';
import { isObject } from './snapshot';

const MAX_SEARCHED = 10_000;

/** The functions that make matchers, each with how it is written. */
const makers = new Map<unknown, string>([
  [any, 'any()'],
  [anyArgs, '...anyArgs()'],
  [argThat, 'argThat(predicate)'],
]);

whenExpectLoads((expect) => {
  const names = [
    'any',
    'anything',
    'arrayContaining',
    'objectContaining',
    'stringContaining',
    'stringMatching',
  ] as const;
  for (const name of names) makers.set(expect[name], `expect.${name}(${name === 'anything' ? '' : '...'})`);
});

function faultOf(value: unknown): string | undefined {
  const written = makers.get(value) ?? RecordingCaptor.usageOf(value);
  if (written) return `A matcher is not called, so it matches nothing. Write ${written}.`;
  return value instanceof RestMatcher
    ? 'anyArgs() must be spread, as the last argument: method(...anyArgs()).'
    : undefined;
}

/** Runs no getter. */
function partsOf(value: object): unknown[] {
  if (isMatcher(value)) return [(value as { sample?: unknown }).sample];
  if (isMock(value) || ArrayBuffer.isView(value)) return [];
  if (Array.isArray(value)) return value;
  if (value.constructor === Map || value.constructor === Set) return [...(value as Set<unknown>)];
  const fields = Object.keys(value).map((name) => Object.getOwnPropertyDescriptor(value, name)?.value as unknown);
  // An instance may be a live object, which leads to the test, its captors and every module.
  return isLiteralObject(value) ? fields : fields.filter((field) => makers.has(field));
}

/** Refuses the arguments of a stub or a verification if a matcher among them is written so that it cannot work. */
export function checkMatchers(args: readonly unknown[]): void {
  const values = new Set(args.at(-1) instanceof RestMatcher ? args.slice(0, -1) : args);
  for (const value of values) {
    const fault = faultOf(value);
    if (fault) throw new TypeError(fault);
    if (!isObject(value) || values.size > MAX_SEARCHED) continue;
    for (const part of partsOf(value)) if (Object(part) === part) values.add(part);
  }
}
