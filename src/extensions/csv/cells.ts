/** An empty cell without quotes is `null`. */
export type Cell = string | null;

export interface CsvRecord {
  readonly cells: readonly Cell[];
  /** Where it starts, counted from 1. */
  readonly line: number;
}

/** How the numbers and dates of a table are written, as far as that is known. */
export interface Notation {
  readonly decimal?: '.' | ',';
  readonly dateOrder?: 'day-first' | 'month-first';
}

/** Says why a cell that looks like a value of its type is none. It completes the sentence "The cell ...". */
export class CellRefusal {
  constructor(readonly reason: string) {}
}

export function countFilled(cells: readonly Cell[]): number {
  return cells.reduce((count, cell) => count + Number(cell !== null), 0);
}

/** Spreadsheets pad each line to the width of the widest. */
export function withoutPadding(cells: readonly Cell[], width: number): readonly Cell[] {
  return cells.length > width && countFilled(cells.slice(width)) === 0 ? cells.slice(0, width) : cells;
}
