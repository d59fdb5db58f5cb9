import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { MapParts } from '../compile/output';
import type { ColumnShifts } from '../compile/edits';
import { lastIndexAtMost } from '../../system/lines';

/** A generated column with its original line and column. All count from 0. */
export type Mapping = [generatedColumn: number, source: 0, line: number, column: number];

type Codec = typeof import('@jridgewell/sourcemap-codec');

let library: Codec | undefined;
const codec = (): Codec => (library ??= require('@jridgewell/sourcemap-codec') as Codec);

function shiftsByLine(shifts: ColumnShifts): Map<number, [column: number, amount: number][]> {
  const byLine = new Map<number, [number, number][]>();
  for (let index = 0; index < shifts.length; index += 3) {
    const [line, column, amount] = shifts.slice(index, index + 3) as [number, number, number];
    if (!byLine.get(line)?.push([column, amount])) byLine.set(line, [[column, amount]]);
  }
  return byLine;
}

function columnAfterEdits(column: number, shifts: readonly [number, number][] = []): number {
  return Math.max(
    0,
    shifts.reduce((moved, [from, amount]) => (column >= from ? moved + amount : moved), column),
  );
}

/** Gives nothing for a column within inserted text. */
function columnBeforeInsertions(column: number, insertions: readonly [number, number][] = []): number | undefined {
  let original = column;
  for (const [at, length] of insertions) {
    if (original < at) break;
    if (original < at + length) return undefined;
    original -= length;
  }
  return original;
}

/** For each line of the code that runs, counted from 1, the source's line where it starts. It costs far less than a map. */
export function originalLinesOf(json: string): number[] {
  const body = codec().decode((JSON.parse(json) as MapParts).mappings);
  return [1, 1, ...body.map((segments) => (segments[0]?.[2] ?? 0) + 1)];
}

/** Maps the code that runs back to the user's source. */
export class SourceMap {
  readonly lines: Mapping[][];

  constructor(json: string) {
    const { mappings, sourceShifts, outputShifts } = JSON.parse(json) as MapParts;
    const [before, after] = [shiftsByLine(sourceShifts), shiftsByLine(outputShifts)];
    const correct = (segment: SourceMapSegment, generatedLine: number): Mapping[] => {
      if (segment.length === 1) return [];
      const column = columnBeforeInsertions(segment[3], before.get(segment[2]));
      return column === undefined
        ? []
        : [[columnAfterEdits(segment[0], after.get(generatedLine)), 0, segment[2], column]];
    };
    const body = codec()
      .decode(mappings)
      .map((segments, line) => segments.flatMap((segment) => correct(segment, line)).sort((a, b) => a[0] - b[0]));
    this.lines = [[], ...body];
  }

  /** Takes and gives positions that count from 1, as stack frames do. Helpers of the compiler have none. */
  originalPosition(line: number, column: number): { line: number; column: number } | undefined {
    const mappings = this.lines[line - 1] ?? [];
    const mapping =
      mappings[
        Math.max(
          0,
          lastIndexAtMost(mappings.length, (i) => mappings[i]![0], column - 1),
        )
      ];
    return mapping && { line: mapping[2] + 1, column: mapping[3] + 1 };
  }

  asComment(sourceUrl: string, source: string): string {
    const map = { version: 3, sources: [sourceUrl], sourcesContent: [source], names: [] };
    const json = JSON.stringify({ ...map, mappings: codec().encode(this.lines) });
    return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString('base64')}`;
  }
}
