import { Landmarks } from './landmarks';
import type { FunctionCounts } from './add-counts';
import { parseSource } from '../source-file';

/** V8 knows nothing of a file that was never loaded. These are its functions and branches, each with a count of 0. */
export function countsOfUnloaded(path: string, source: string): FunctionCounts[] {
  const { unclaimedFunctions, alternatives } = new Landmarks(parseSource(path, source).program, source);
  const never = (functionName: string, startOffset: number, endOffset: number): FunctionCounts => ({
    functionName,
    isBlockCoverage: true,
    ranges: [{ startOffset, endOffset, count: 0 }],
  });
  return [
    never('', 0, source.length + 1),
    ...unclaimedFunctions.map(({ name, ownStart, end }, index) => never(name ?? `(anonymous_${index})`, ownStart, end)),
    ...alternatives.map(({ start, end }) => never('', start, end)),
  ];
}
