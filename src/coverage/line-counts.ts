import type { FileCoverage, Range } from 'istanbul-lib-coverage';
import { commentsOf } from '../loader/compile/instrument/ignore-hints';
import { readSource } from '../system/files';
import { Lines } from '../system/lines';
import type { Provider } from './measured-file';

interface Piece {
  readonly start: number;
  readonly end: number;
  /** None for a piece whose own lines do not count. */
  readonly count?: number;
}

/** Outer ones come first, so the last piece around a place tells how often that ran. */
function piecesOf({ data }: FileCoverage, lines: Lines): Piece[] {
  const pieceOf = ({ start, end }: Range, count?: number): Piece => ({
    start: lines.offsetOf(start.line - 1, start.column),
    end: lines.offsetOf(end.line - 1, end.column),
    count,
  });
  const inOrder = (a: Piece, b: Piece): number => a.start - b.start || b.end - a.end;
  const statements = Object.entries(data.statementMap).map(([key, range]) => pieceOf(range, data.s[key]!));
  const operands = Object.entries(data.branchMap).flatMap(([key, { type, locations }]) =>
    type.endsWith('-expr') ? locations.map((range, index) => pieceOf(range, data.b[key]![index]!)) : [],
  );
  const functions = Object.values(data.fnMap).map(({ decl, loc }) => pieceOf({ start: decl.start, end: loc.end }));
  const [isStatement, isFunction] = [new Set(statements), new Set(functions)];
  const pieces = [...statements, ...operands, ...functions].sort(inOrder);
  // The lines of an `if` or a `try` run as its parts do. Those of a call with a callback run when it does.
  const compound = new Set<Piece>();
  const around: Piece[] = [];
  for (const piece of pieces) {
    while (around.length > 0 && around.at(-1)!.end <= piece.start) around.pop();
    if (isStatement.has(piece)) {
      const holders = around.slice(around.findLastIndex((outer) => isFunction.has(outer)) + 1);
      for (const holder of holders) compound.add(holder);
    }
    around.push(piece);
  }
  return pieces.map((piece) => (compound.has(piece) ? { ...piece, count: undefined } : piece));
}

function byLineFeeds(counts: ReadonlyMap<number, number>, lines: Lines, fed: Lines): Map<number, number> {
  const joined = new Map<number, number>();
  for (const [line, count] of counts) {
    const own = fed.lineAt(lines.offsetOf(line - 1, 0)) + 1;
    joined.set(own, Math.max(count, joined.get(own) ?? 0));
  }
  return joined;
}

/**
 * How often each line with code ran. The reports know only the line on which a statement starts, but an edit to one of
 * its other lines is no less in need of a test.
 */
export function countLines(file: FileCoverage, provider: Provider): Map<number, number> {
  const source = readSource(file.path);
  // JavaScript also ends a line at a lone carriage return and at Unicode's separators. git and c8 do not.
  const fed = new Lines(source.replace(/[\r\u2028\u2029]/g, ' '));
  const [lines, characters] = [provider === 'v8' ? fed : new Lines(source), source.split('')];
  for (const { start, end } of commentsOf(file.path, source)) characters.fill(' ', start, end);
  const code = characters.join('');
  const firstWordOf = (line: number): number | undefined => {
    const start = lines.offsetOf(line - 1, 0);
    const column = code.slice(start, lines.offsetOf(line, 0)).search(/[\p{L}\p{N}_$]/u);
    return column < 0 ? undefined : start + column;
  };

  const counts = new Map<number, number>();
  for (const { start, end, count } of piecesOf(file, lines)) {
    for (let line = lines.lineAt(start) + 1; line <= lines.lineAt(end) + 1; line++) {
      const word = firstWordOf(line) ?? -1;
      if (word < start || word >= end) continue;
      if (count === undefined) counts.delete(line);
      else counts.set(line, count);
    }
  }
  for (const [line, count] of Object.entries(file.getLineCoverage()))
    if (firstWordOf(Number(line)) !== undefined) counts.set(Number(line), count);
  return byLineFeeds(counts, lines, fed);
}
