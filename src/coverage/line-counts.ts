import type { FileCoverage, Range } from 'istanbul-lib-coverage';
import { commentsOf } from '../loader/compile/instrument/ignore-hints';
import { readSource } from '../system/files';
import { Lines } from '../system/lines';

interface Piece {
  readonly start: number;
  readonly end: number;
  readonly count: number;
}

/** The statements and the operands that hold no other statement, outer ones first. */
function innermostPieces({ data }: FileCoverage, lines: Lines): Piece[] {
  const pieceOf = ({ start, end }: Range, count: number): Piece => ({
    start: lines.offsetOf(start.line - 1, start.column),
    end: lines.offsetOf(end.line - 1, end.column),
    count,
  });
  const inOrder = (a: Piece, b: Piece): number => a.start - b.start || b.end - a.end;
  const statements = Object.entries(data.statementMap).map(([key, range]) => pieceOf(range, data.s[key]!));
  const operands = Object.entries(data.branchMap).flatMap(([key, { type, locations }]) =>
    type.endsWith('-expr') ? locations.map((range, index) => pieceOf(range, data.b[key]![index]!)) : [],
  );
  const isStatement = new Set(statements);
  const pieces = [...statements, ...operands].sort(inOrder);
  let nextStatement = Infinity;
  const kept = pieces.reverse().filter((piece) => {
    const holdsOne = nextStatement < piece.end;
    if (isStatement.has(piece)) nextStatement = piece.start;
    return !holdsOne;
  });
  return kept.reverse();
}

/**
 * How often each line with code ran. The reports know only the line on which a statement starts, but an edit to one of
 * its other lines is no less in need of a test.
 */
export function countLines(file: FileCoverage): Map<number, number> {
  const source = readSource(file.path);
  const [lines, characters] = [new Lines(source), source.split('')];
  for (const { start, end } of commentsOf(file.path, source)) characters.fill(' ', start, end);
  const code = characters.join('');
  const firstWordOf = (line: number): number | undefined => {
    const start = lines.offsetOf(line - 1, 0);
    const column = code.slice(start, lines.offsetOf(line, 0)).search(/[\p{L}\p{N}_$]/u);
    return column < 0 ? undefined : start + column;
  };

  const counts = new Map<number, number>();
  for (const { start, end, count } of innermostPieces(file, lines)) {
    for (let line = lines.lineAt(start) + 1; line <= lines.lineAt(end) + 1; line++) {
      const word = firstWordOf(line) ?? -1;
      if (word >= start && word < end) counts.set(line, count);
    }
  }
  for (const [line, count] of Object.entries(file.getLineCoverage()))
    if (firstWordOf(Number(line)) !== undefined) counts.set(Number(line), count);
  return counts;
}
