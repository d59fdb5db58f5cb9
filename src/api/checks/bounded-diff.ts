// Jest's diff takes time with the square of the values' size, and has no option to limit it. Its matchers look the two
// functions up on each use, so they are replaced by ones that show only the first differences of large values.
import type { Tester } from '@jest/expect-utils';
import { differencesIn, isLarge, type Difference, type Equals } from './differences';

interface MatcherUtils {
  diff(expected: unknown, received: unknown, options?: object): string | null;
  printDiffOrStringify(expected: unknown, received: unknown, ...labelsAndExpand: [string, string, boolean]): string;
  stringify(value: unknown): string;
}

const MAX_DIFFERENCES = 10;
const MAX_SHOWN_LENGTH = 1000;

function equalityOf(isStrict: boolean): Equals {
  const { equals, iterableEquality, typeEquality } =
    require('@jest/expect-utils') as typeof import('@jest/expect-utils');
  const registry = Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as { customEqualityTesters: Tester[] };
  const testers = [...registry.customEqualityTesters, iterableEquality, ...(isStrict ? [typeEquality] : [])];
  return (left, right) => Object.is(left, right) || equals(left, right, testers, isStrict);
}

/** One more than are shown, if there are so many. */
function firstDifferences(expected: unknown, received: unknown): Difference[] {
  const equals = equalityOf(equalityOf(false)(received, expected));
  const found: Difference[] = [];
  for (const difference of differencesIn({ place: '', expected, received }, equals)) {
    if (found.push(difference) > MAX_DIFFERENCES) break;
  }
  return found;
}

export function boundDiffs(): void {
  const path = require.resolve('jest-matcher-utils', { paths: [require.resolve('expect')] });
  const utils = require(path) as MatcherUtils;
  const { diff, printDiffOrStringify, stringify } = utils;

  const showBriefly = (value: unknown): string => {
    const text = stringify(value);
    return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
  };
  const showDifference = ({ place, expected, received }: Difference): string[] => {
    const isDiffable = [expected, received].every((side) => typeof side === 'object' && side && !isLarge(side));
    const lines = isDiffable ? printDiffOrStringify(expected, received, 'Expected', 'Received', false).split('\n') : [];
    // A diff starts with two lines of legend and an empty one.
    const body = lines.length > 3 ? lines.slice(3) : [`- ${showBriefly(expected)}`, `+ ${showBriefly(received)}`];
    return place === '' ? body : [`@@ ${place.trim()} @@`, ...body];
  };
  const showCut = (expected: unknown, received: unknown, labels = ['Expected', 'Received']): string => {
    const differences = firstDifferences(expected, received);
    const kept =
      differences.length > MAX_DIFFERENCES ? `the first ${MAX_DIFFERENCES} differences` : 'where they differ';
    return [
      `- ${labels[0]}`,
      `+ ${labels[1]}`,
      '',
      ...differences.slice(0, MAX_DIFFERENCES).flatMap(showDifference),
      '',
      `The values are large, so the diff was cut to ${kept}.`,
    ].join('\n');
  };
  /** Text of few lines is still cheap to compare line by line. */
  const isDiffableByLine = (text: unknown): boolean =>
    typeof text === 'string' && text.includes('\n') && !isLarge([text]);

  utils.diff = (expected, received, options) =>
    [expected, received].some((side) => isLarge([side]))
      ? showCut(expected, received)
      : diff(expected, received, options);
  utils.printDiffOrStringify = (expected, received, expectedLabel, receivedLabel, expand) => {
    const sides = [expected, received];
    const isOneKind = typeof expected === typeof received && expected !== null && received !== null;
    if (!isOneKind || !sides.some(isLarge))
      return printDiffOrStringify(expected, received, expectedLabel, receivedLabel, expand);
    const options = {
      aAnnotation: expectedLabel,
      bAnnotation: receivedLabel,
      expand: false,
      includeChangeCounts: true,
    };
    return sides.every(isDiffableByLine)
      ? diff(expected, received, options)!
      : showCut(expected, received, [expectedLabel, receivedLabel]);
  };
}
