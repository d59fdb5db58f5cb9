import type { DeclaredParameter } from '../../annotations/source-facts';
import type { DetailedRow } from '../../api/extension';
import { withoutPadding, type Cell, type CsvRecord } from './cells';
import { convertCells, type Conversion } from './convert';
import {
  columnsByName,
  findNamingHeader,
  findStatedHeader,
  HEADER_RANGE,
  isTitleAbove,
  namesMissingFrom,
} from './header';
import { detectNotation } from './notation';

export interface TableOptions extends Conversion {
  readonly header?: boolean;
  readonly delimiter: string;
}

/** A record with its cells in the order of the parameters, or with the reason why it has no such order. */
interface Arranged extends CsvRecord {
  readonly fault?: string;
}

function arrangeByName(record: CsvRecord, header: CsvRecord, columns: readonly number[]): Arranged {
  const width = header.cells.findLastIndex((cell) => cell !== null) + 1;
  const { length } = withoutPadding(record.cells, width);
  if (length === width)
    return { line: record.line, cells: columns.map((column): Cell => record.cells[column] ?? null) };
  const remedy = length > width ? 'Put quotes around a cell that holds the delimiter.' : 'Add what is missing.';
  return {
    ...record,
    fault: `has ${length} ${length === 1 ? 'cell' : 'cells'}, but the header has ${width}. ${remedy}`,
  };
}

/** A title that holds the delimiter is as wide as a row, but has words where a row has its numbers and dates. */
function couldBeRow({ cells, fault }: Arranged, parameters: readonly DeclaredParameter[]): boolean {
  const notations = [
    { decimal: '.', dateOrder: 'month-first' },
    { decimal: ',', dateOrder: 'day-first' },
    { decimal: '.', dateOrder: 'day-first' },
  ] as const;
  return !fault && notations.some((notation) => !convertCells(cells, parameters, notation, '').error);
}

/** Gives the function that arranges a record, or gives nothing for the header and its title. */
export function arrangerFor(
  records: readonly CsvRecord[],
  parameters: readonly DeclaredParameter[],
  hasHeader: boolean | undefined,
  name: string,
): (record: CsvRecord, position: number) => Arranged | undefined {
  const naming = hasHeader === false ? undefined : findNamingHeader(records, parameters);
  const header = naming ?? (hasHeader ? findStatedHeader(records, parameters, name) : undefined);
  const columns = naming && columnsByName(naming, parameters, `${name}:${naming.line}`);
  const width = parameters.at(-1)?.rest || parameters.length === 0 ? Infinity : parameters.length;
  const arrangeOne = (record: CsvRecord): Arranged =>
    columns
      ? arrangeByName(record, naming, columns)
      : { line: record.line, cells: withoutPadding(record.cells, width) };

  return (record, position) => {
    if (header && record.line <= header.line) {
      if (record === header || isTitleAbove(header, record) || !couldBeRow(arrangeOne(record), parameters))
        return undefined;
      const remedy = 'Move it below, pass { numLinesToSkip }, or pass { header: false }.';
      return { ...record, fault: `stands above the header on line ${header.line}. ${remedy}` };
    }
    const mayBeHeader = !header && hasHeader === undefined && position < HEADER_RANGE;
    const missing = mayBeHeader ? namesMissingFrom(record, parameters) : [];
    if (missing.length === 0) return arrangeOne(record);
    const remedy = 'Name every parameter, or pass { header: true } to take the columns in order.';
    return { ...record, fault: `looks like a header, but no column is named ${missing.join(' or ')}. ${remedy}` };
  };
}

/** Every record but the header and its title becomes a row, if need be one that fails. It empties `records`. */
export function* rowsOfTable(
  records: CsvRecord[],
  parameters: readonly DeclaredParameter[],
  options: TableOptions,
  name: string,
): Generator<DetailedRow> {
  const arrange = arrangerFor(records, parameters, options.header, name);
  function* soundCells(): Generator<readonly Cell[]> {
    for (const [position, record] of records.entries()) {
      const arranged = arrange(record, position);
      if (arranged && !arranged.fault) yield arranged.cells;
    }
  }
  const conversion = { ...detectNotation(soundCells(), parameters, options.delimiter), ...options };
  const toRow = ({ cells, line, fault }: Arranged, isFirst: boolean): DetailedRow => {
    if (fault) return { args: cells, error: new Error(`${name}:${line} ${fault}`) };
    const row = convertCells(cells, parameters, conversion, `${name}:${line}`);
    if (!row.error || !isFirst || options.header !== undefined) return row;
    const names = parameters.map((parameter) => parameter.name).join(', ');
    const hint = `If this line is a header, name its columns ${names}, or pass { header: true }.`;
    return { ...row, error: new TypeError(`${row.error.message}\n${hint}`) };
  };

  let hasRows = false;
  // Each record is let go as it becomes a row, so that a large file is not held twice.
  records.reverse();
  for (let position = 0; records.length > 0; position++) {
    const arranged = arrange(records.pop()!, position);
    if (arranged) yield toRow(arranged, position === 0);
    hasRows ||= arranged !== undefined;
  }
  if (!hasRows) throw new Error(`${name} has no rows. Add at least one.`);
}
