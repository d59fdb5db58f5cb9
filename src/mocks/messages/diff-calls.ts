import { originalOf } from '../matching/snapshot';
import type { Call, CallPattern } from '../recording/calls';
import { listCalls, MAX_LISTED } from './describe-calls';
import { argumentsMatch, deepEquals } from '../matching/equality';
import { isLiteralObject, isMatcher } from '../matching/argument-matcher';
import { linesOfValue } from './show-value';

const MAX_COMPARED_CALLS = 200;
const LINES_AROUND_A_CHANGE = 8;
const MAX_LINES = 200;

/** A matcher that is satisfied is shown as the value that it matched, so that the diff marks only what is wrong. */
function withMatchesFilled(wanted: unknown, actual: unknown, depth = 0): unknown {
  if (deepEquals(wanted, actual)) return actual;
  if (depth > 8 || Object(actual) !== actual) return wanted;
  const fill = (item: unknown, key: string | number): unknown =>
    withMatchesFilled(item, Reflect.get(actual as object, key), depth + 1);
  const fillFields = (fields: object): object =>
    Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, fill(item, key)]));
  if (isMatcher(wanted)) {
    const { sample } = wanted as { sample?: object };
    return String(wanted) === 'ObjectContaining' ? { ...(actual as object), ...fillFields(sample!) } : wanted;
  }
  if (Array.isArray(wanted)) return wanted.map(fill);
  return isLiteralObject(wanted) ? fillFields(wanted) : wanted;
}

function diffAgainst(wanted: readonly unknown[], call: Call): string[] {
  const { diffArrays } = require('diff') as typeof import('diff');
  const actual = call.args;
  return Array.from({ length: Math.max(wanted.length, actual.length) }).flatMap((_, index) => {
    const before = index < wanted.length ? linesOfValue(withMatchesFilled(wanted[index], actual[index])) : [];
    const after = index < actual.length ? linesOfValue(actual[index]) : [];
    const changes = diffArrays(before, after, { maxEditLength: 200 });
    if (!changes) return [...before.map((line) => `- ${line}`), ...after.map((line) => `+ ${line}`)];
    return changes.flatMap(({ added, removed, value }) =>
      value.map((line) => `${added ? '+' : removed ? '-' : ' '} ${line}`),
    );
  });
}

function isChange(line: string): boolean {
  return !line.startsWith(' ');
}

function aroundChanges(lines: readonly string[]): string[] {
  const isShown = lines.map((_, index) =>
    lines.slice(Math.max(0, index - LINES_AROUND_A_CHANGE), index + LINES_AROUND_A_CHANGE + 1).some(isChange),
  );
  const shown = lines.flatMap((line, index) => (isShown[index] ? [line] : isShown[index - 1] === false ? [] : ['  …']));
  return shown.length > MAX_LINES ? [...shown.slice(0, MAX_LINES), '  …'] : shown;
}

/** Why the call that comes nearest to the wanted one is not it. None of `calls` matches. */
export function diffNearest({ args }: CallPattern, calls: readonly Call[]): string[] {
  const [nearest] = calls
    .slice(0, MAX_COMPARED_CALLS)
    .map((call) => ({ call, lines: diffAgainst(args, call) }))
    .map((diff) => ({ ...diff, distance: diff.lines.filter(isChange).length }))
    .sort((a, b) => a.distance - b.distance);
  if (!nearest) return [];
  const { call, lines, distance } = nearest;
  if (distance === 0) {
    const reason = 'a function, a promise or a mock equals only itself, and an instance only one of the same class';
    return ['', `The arguments print alike but are not equal: ${reason}. Try any(Class) or a captor.`];
  }
  const isUnlisted = calls.indexOf(call) >= MAX_LISTED;
  return [
    ...(isUnlisted ? ['', 'The nearest call:', ...listCalls([call])] : []),
    '',
    calls.length > 1 ? 'Arguments of the nearest call:' : 'Arguments:',
    '- Expected',
    '+ Received',
    '',
    ...aroundChanges(lines),
    ...(argumentsMatch(args, call.args.map(originalOf))
      ? ['', 'An argument changed after the call. It counts as it was then.']
      : []),
  ];
}
