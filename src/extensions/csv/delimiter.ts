import type { DeclaredParameter } from '../../annotations/source-facts';
import { countFilled, withoutPadding, type CsvRecord } from './cells';
import { cellTypesAt, hasCellType } from './convert';
import { columnsByName, findNamingHeader } from './header';
import { parseCsvRecords, type CsvText } from './records';
import type { TableOptions } from './table';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLED_RECORDS = 100;
/** For a file of one column: the unit separator, which no text holds. */
const NO_DELIMITER = '\x1f';
const LINE_WITH_DECIMAL_COMMA = /^[ \t]*[-+−]?\d[\d.'’ \u00a0\u202f]*,\d+(?:e[-+]?\d+)?[ \t]*$/im;

export function sampleWith(source: CsvText, delimiter: string): CsvRecord[] {
  try {
    return parseCsvRecords(source, delimiter, SAMPLED_RECORDS);
  } catch {
    // Quotes make sense only with the right delimiter. A fault that is real comes up again in the full reading.
    return [];
  }
}

/** A header that names the parameters decides. Otherwise, each record that fits the method counts. */
function rate(records: readonly CsvRecord[], parameters: readonly DeclaredParameter[]): number {
  const header = findNamingHeader(records, parameters);
  if (header) return SAMPLED_RECORDS + header.cells.length;
  const least = parameters.filter(({ optional, rest }) => !optional && !rest).length;
  const most = parameters.at(-1)?.rest ? Infinity : parameters.length;
  const widths = records.map(({ cells }) => withoutPadding(cells, most).length);
  return widths.filter((width) => width >= least && width <= most && (width > 1 || most === 1)).length;
}

function hasOnlyDecimalCommas(records: readonly CsvRecord[]): boolean {
  return records.every(({ cells }) => cells.every((cell) => !cell?.includes(',') || /^[-+]?[\d.]+,\d+$/.test(cell)));
}

/** A spreadsheet writes no delimiter in a file of one column, and so sees no need to quote `1,5`. */
function isColumnOfNumbers(source: CsvText, parameters: readonly DeclaredParameter[], hasHeader?: boolean): boolean {
  const records = sampleWith(source, ',');
  const naming = hasHeader === false ? undefined : findNamingHeader(records, parameters);
  const header = naming ?? (hasHeader ? records[0] : undefined);
  const isOneColumn = header ? countFilled(header.cells) === 1 : parameters.length === 1 && !parameters[0]!.rest;
  if (!isOneColumn || !LINE_WITH_DECIMAL_COMMA.test(source.text)) return false;
  const position = naming ? columnsByName(naming, parameters, `${source.name}:${naming.line}`).indexOf(0) : 0;
  // Words with commas between them, at the top, head several columns.
  const hasWideHeader = !header && /^\s*"?\p{L}[^\n]*,/u.test(source.text);
  return !hasWideHeader && hasCellType(cellTypesAt(parameters, position), 'number', 'Number');
}

export function detectDelimiter(
  source: CsvText,
  parameters: readonly DeclaredParameter[],
  { header, decimal }: Omit<TableOptions, 'delimiter'>,
): string {
  const delimiter = likeliestDelimiter(source, parameters);
  return delimiter === ',' && decimal !== '.' && isColumnOfNumbers(source, parameters, header)
    ? NO_DELIMITER
    : delimiter;
}

function likeliestDelimiter(source: CsvText, parameters: readonly DeclaredParameter[]): string {
  const readings = DELIMITERS.filter((delimiter) => delimiter === ',' || source.text.includes(delimiter))
    .map((delimiter) => ({ delimiter, records: sampleWith(source, delimiter) }))
    .map((reading) => ({ ...reading, splits: reading.records.some(({ cells }) => cells.length > 1) }))
    .filter(({ delimiter, splits }) => splits || delimiter === ',')
    .map((reading) => ({ ...reading, rating: rate(reading.records, parameters) }))
    .sort((a, b) => b.rating - a.rating || Number(b.splits) - Number(a.splits));
  const [best, next] = [readings[0]!, readings[1]];
  if (!next?.splits || next.rating < best.rating || best.rating === 0) return best.delimiter;
  if (best.delimiter === ',' && hasOnlyDecimalCommas(next.records)) return next.delimiter;
  const [one, other] = [best, next].map(({ delimiter }) => JSON.stringify(delimiter));
  throw new Error(`The delimiter of ${source.name} is ambiguous: both ${one} and ${other} fit. Pass { delimiter }.`);
}
