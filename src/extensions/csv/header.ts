import type { DeclaredParameter } from '../../annotations/source-facts';
import { countFilled, type Cell, type CsvRecord } from './cells';

/** How many records from the top the header may stand. */
export const HEADER_RANGE = 20;

/** `Unit price`, `unit_price` and `unitPrice` are one name. */
function foldName(name: Cell): string {
  return (name ?? '')
    .normalize('NFC')
    .replace(/[^\p{L}\p{N}]/gu, '')
    .toLowerCase();
}

function columnsNamed(cells: readonly Cell[], { name }: DeclaredParameter): number[] {
  const columnsWhere = (matches: (cell: Cell) => boolean): number[] =>
    cells.flatMap((cell, column) => (cell && name && matches(cell) ? [column] : []));
  const exact = columnsWhere((cell) => cell === name);
  return exact.length > 0 ? exact : columnsWhere((cell) => foldName(cell) === foldName(name));
}

/** The first record that names every required parameter. */
export function findNamingHeader(
  records: readonly CsvRecord[],
  parameters: readonly DeclaredParameter[],
): CsvRecord | undefined {
  if (parameters.some(({ rest }) => rest)) return undefined;
  return records.slice(0, HEADER_RANGE).find(({ cells }) => {
    const isNamed = (parameter: DeclaredParameter): boolean => columnsNamed(cells, parameter).length > 0;
    return parameters.some(isNamed) && parameters.every((parameter) => parameter.optional || isNamed(parameter));
  });
}

/** What a record lacks that names several parameters, and so is meant as a header. */
export function namesMissingFrom({ cells }: CsvRecord, parameters: readonly DeclaredParameter[]): string[] {
  const missing = parameters.filter((parameter) => columnsNamed(cells, parameter).length === 0);
  return parameters.length - missing.length < 2 ? [] : missing.map(({ name }) => name);
}

/** The column of each parameter, or -1 for an optional one that has none. */
export function columnsByName({ cells }: CsvRecord, parameters: readonly DeclaredParameter[], place: string): number[] {
  const columns = parameters.map((parameter) => {
    const [column = -1, second] = columnsNamed(cells, parameter);
    if (second !== undefined) throw new Error(`${place}: two columns are named ${parameter.name}. Rename one.`);
    return column;
  });
  const unnamed = parameters[columns.indexOf(-1)];
  const unused = cells.find((cell, column) => cell !== null && !columns.includes(column));
  if (!unnamed || unused === undefined) return columns;
  throw new Error(
    `${place}: no column is named ${unnamed.name}, and no parameter is named ${JSON.stringify(unused)}. ` +
      'Make the header and the method agree.',
  );
}

/** The first record that is more than a title. Its columns are taken in order, so it must not suggest another. */
export function findStatedHeader(
  records: readonly CsvRecord[],
  parameters: readonly DeclaredParameter[],
  name: string,
): CsvRecord | undefined {
  const header = records.find(({ cells }) => countFilled(cells) >= Math.min(2, parameters.length)) ?? records[0];
  const moved = parameters.find((parameter, position) =>
    columnsNamed(header?.cells ?? [], parameter).some((column) => column !== position),
  );
  if (!moved) return header;
  throw new Error(
    `${name}:${header!.line}: the header names only some parameters, and has ${moved.name} in another place than ` +
      'the method. Name every parameter, or put the columns in their order.',
  );
}

/** A title or a note fills a cell or two. */
export function isTitleAbove(header: CsvRecord, { cells }: CsvRecord): boolean {
  return countFilled(cells) <= Math.min(2, countFilled(header.cells) - 1) || cells[0]?.startsWith('#') === true;
}
