import type { ErrorInfo } from '../../events/events';

/** Two lines such as `- Expected  - 1` and `+ Received  + 1`, an empty one, and the lines of the diff. */
const DIFF = /^ *- \w.*\n *\+ \w.*\n\n((?:(?:[-+ ](?: .*)?|@@.*)(?:\n|$))+)/m;
/** As in `Expected length: 2` and `Received length: 3`. `Expected: > 2` states a condition and no value. */
const PAIR = /^(?:Expected|Snapshot)( [\w ]+)?: +(?![<>]=? |not )(.*)\nReceived\1: +(.*)$/m;
/** Stands in the place of a value that prints as the expected one does. */
export const PRINTS_ALIKE = /^Received[\w ]*: +serializes to the same string$/m;

/** Reads the two sides of a comparison back from a message in the manner of Jest's. */
export function sidesInMessage(message: string): ErrorInfo['sides'] {
  const lines = DIFF.exec(message)?.[1]!.trimEnd().split('\n');
  if (lines) {
    const without = (mark: string): string =>
      lines.flatMap((line) => (line[0] === mark ? [] : line[0] === '@' ? '…' : line.slice(2))).join('\n');
    return { expected: without('+'), actual: without('-') };
  }
  const [, , expected, actual] = PAIR.exec(message) ?? [];
  if (expected === actual) return undefined;
  return { expected: expected!, actual: PRINTS_ALIKE.test(message) ? expected! : actual! };
}
