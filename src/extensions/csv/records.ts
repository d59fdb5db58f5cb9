import type { Options } from 'csv-parse/sync';
import { MAX_ROWS } from '../../api/tests';
import { countFilled, type Cell, type CsvRecord } from './cells';
import { HEADER_RANGE } from './header';

export interface CsvText {
  readonly text: string;
  /** The file, for messages. */
  readonly name: string;
}

/** Telling `""` from nothing slows the parser several times over, so it is done only where the text has both quotes. */
const keepQuotedEmpty: Options['cast'] = (value, { quoting }) => (value === '' && !quoting ? null : value);

function parseWith(text: string, options: Options): CsvRecord[] {
  const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  const cast = text.includes('""') && keepQuotedEmpty;
  const parsed = parse(text, { ...options, cast, record_delimiter: '\n', relax_column_count: true, trim: true });
  let line = 1;
  return (parsed as Cell[][]).flatMap((values) => {
    const record = { cells: cast ? values : values.map((value) => value || null), line: line++ };
    for (const value of values) if (value?.includes('\n')) line += value.split('\n').length - 1;
    return countFilled(record.cells) > 0 ? [record] : [];
  });
}

/** Allows a quote within a cell, as in `5" pipe`, unless a stray one may have swallowed the lines after it. */
function parseLeniently(text: string, options: Options): CsvRecord[] | undefined {
  try {
    const records = parseWith(text, { ...options, relax_quotes: true });
    const swallows = (cell: Cell): boolean => cell !== null && cell.includes('\n') && cell.includes('"');
    return records.some(({ cells }) => cells.some(swallows)) ? undefined : records;
  } catch {
    return undefined;
  }
}

/** The records that are not empty, among the first `limit`. */
export function parseCsvRecords({ text, name }: CsvText, delimiter: string, limit?: number): CsvRecord[] {
  const options: Options = { delimiter, to: limit };
  try {
    return parseWith(text, options);
  } catch (error) {
    const records = parseLeniently(text, options);
    if (records) return records;
    const { records: readable } = error as { records?: number };
    if (readable === undefined) throw error;
    // The parser names the line where it gave up, which can be far below the quote.
    const last = readable > 0 ? parseWith(text, { delimiter, to: readable }).at(-1) : undefined;
    const line = last ? last.line + last.cells.join('').split('\n').length : 1;
    // eslint-disable-next-line preserve-caught-error -- the parser's own message points to the wrong line
    throw new SyntaxError(
      `${name}:${line} has a quote that is not closed where its cell ends. Close it, and write "" for a quote within a cell.`,
    );
  }
}

/** The engine has the last word on the limit, but parsing a million rows just to hear it takes many seconds. */
export function refuseHugeTable({ text, name }: CsvText): void {
  const most = MAX_ROWS + HEADER_RANGE;
  if (text.length < 2 * most) return;
  const filledRecord = /(?:"[^"]*"|[^\s,;|])(?:"[^"]*"|[^\n])*/g;
  for (let count = 0; filledRecord.test(text); count++) {
    if (count < most) continue;
    throw new RangeError(
      `${name} has more than ${MAX_ROWS.toLocaleString('en-US')} rows, which is the limit. Split it.`,
    );
  }
}

/** Whether the program that wrote the file put quotes around every cell, whatever it holds. */
export function quotesEveryCell({ text }: CsvText, delimiter: string): boolean {
  if (!text.includes('""') || !text.trimStart().startsWith('"')) return false;
  const lines = text.replace(/(?:"[^"]*")+/g, '"').split('\n');
  return lines.every((line) => line === '' || line.split(delimiter).every((cell) => cell === '"'));
}
