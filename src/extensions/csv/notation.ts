import type { DeclaredParameter } from '../../annotations/source-facts';
import type { Cell, Notation } from './cells';
import { cellTypesAt, hasCellType } from './convert';
import { dateOrderShownBy } from './dates';
import { decimalMarkShownBy } from './numbers';

/**
 * Learns how a file writes numbers and dates from the cells that leave no doubt. Where they disagree, or there are
 * none, a cell such as 03/04/2025 stays ambiguous.
 */
export function detectNotation(
  rows: Iterable<readonly Cell[]>,
  parameters: readonly DeclaredParameter[],
  delimiter: string,
): Notation {
  const marks = new Set<Notation['decimal']>();
  const orders = new Set<Notation['dateOrder']>();
  const punctuation = new Set<string>();
  for (const cells of rows) {
    for (const [position, cell] of cells.entries()) {
      if (cell === null || !/\d[-/.,]|[.,]\d/.test(cell)) continue;
      const types = cellTypesAt(parameters, position);
      if (hasCellType(types, 'Date')) orders.add(dateOrderShownBy(cell));
      if (!hasCellType(types, 'number', 'bigint', 'Number', 'BigInt')) continue;
      marks.add(decimalMarkShownBy(cell));
      for (const mark of ['.', ',']) if (cell.includes(mark)) punctuation.add(mark);
    }
  }
  marks.delete(undefined);
  orders.delete(undefined);
  // Spreadsheets write semicolons exactly where the comma is the decimal mark.
  const [usual, other] = delimiter === ';' ? ([',', '.'] as const) : (['.', ','] as const);
  if (marks.size === 0 && !punctuation.has(other)) marks.add(usual);
  return {
    decimal: marks.size === 1 ? [...marks][0] : undefined,
    dateOrder: orders.size === 1 ? [...orders][0] : undefined,
  };
}
