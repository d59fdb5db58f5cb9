import type { Options } from 'csv-parse/sync';
import { countFilled, type Cell, type CsvRecord } from './cells';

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
  const records: CsvRecord[] = [];
  let line = 1;
  // One by one, since the parser's own lists have room for many more cells than they hold.
  const keep = (values: Cell[]): void => {
    const record = { cells: values.map((value) => (cast ? value : value || null)), line: line++ };
    for (const value of values) if (value?.includes('\n')) line += value.split('\n').length - 1;
    if (countFilled(record.cells) > 0) records.push(record);
  };
  parse(text, {
    ...options,
    cast,
    record_delimiter: '\n',
    relax_column_count: true,
    trim: true,
    on_record: (values) => void keep(values),
  });
  return records;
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

/** Whether the program that wrote the file put quotes around every cell, whatever it holds. */
export function quotesEveryCell({ text }: CsvText, delimiter: string): boolean {
  if (!text.includes('""') || !text.trimStart().startsWith('"')) return false;
  const lines = text.replace(/(?:"[^"]*")+/g, '"').split('\n');
  return lines.every((line) => line === '' || line.split(delimiter).every((cell) => cell === '"'));
}
