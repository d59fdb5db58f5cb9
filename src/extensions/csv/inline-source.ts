import { isPlainObject } from '../../annotations/members';
import type { DetailedRow, RowContext } from '../../api/extension';
import { demand, type Factory } from '../../api/marks/test-annotation';
import { defineRowSource } from '../rows/define-row-source';
import { choiceRule, demandOptions, isListOfText, type OptionRules } from '../options';
import type { Cell } from './cells';
import { convertCells, type Conversion } from './convert';

export interface CsvOptions extends Omit<Conversion, 'quotesEveryCell'> {
  readonly delimiter?: string;
}

export const CSV_RULES: OptionRules<CsvOptions> = {
  delimiter: [(text) => typeof text === 'string' && /^[^\r\n"']+$/.test(text), 'text without quotes or line breaks'],
  nullValues: [isListOfText, "a list such as ['N/A']"],
  decimal: choiceRule('.', ','),
  dateOrder: choiceRule('day-first', 'month-first'),
};

interface InlineRow {
  readonly cells: Cell[];
  readonly text: string;
  readonly hasOpenQuote: boolean;
}

/** csv-parse knows one kind of quote at a time, and loading it would cost more than these few rows do. */
function* splitRows(block: string, delimiter: string): Generator<InlineRow> {
  const escaped = delimiter.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const blanks = `(?:(?!${escaped})[^\\S\\n])*`;
  const cellPattern = `${blanks}(?:'((?:[^']|'')*)'${blanks}|"((?:[^"]|"")*)"${blanks}|([^\\n]*?))(${escaped}|\\n)`;
  let row = { cells: [] as Cell[], text: '', hasOpenQuote: false };
  for (const [text, single, double, bare, end] of `${block}\n`.matchAll(new RegExp(cellPattern, 'gy'))) {
    row.cells.push(single?.replaceAll("''", "'") ?? double?.replaceAll('""', '"') ?? (bare!.trim() || null));
    row.text += text;
    row.hasOpenQuote ||= /^(?:'[^']*|"[^"]*)$/.test(bare ?? '');
    if (end !== '\n') continue;
    if (row.cells.length > 1 || row.cells[0] !== null) yield row;
    row = { cells: [], text: '', hasOpenQuote: false };
  }
}

interface InlineTable {
  readonly rows: readonly string[];
  readonly options: CsvOptions;
}

function* readInlineRows({ rows, options }: InlineTable, { parameters }: RowContext): Generator<DetailedRow> {
  const conversion = { decimal: '.', ...options } as const;
  for (const block of rows) {
    for (const { cells, text, hasOpenQuote } of splitRows(block, options.delimiter ?? ',')) {
      const place = `The row \`${text.trim()}\``;
      if (!hasOpenQuote) yield convertCells(cells, parameters, conversion, place);
      else yield { args: cells, error: new SyntaxError(`${place} opens a quote that it does not close. Close it.`) };
    }
  }
}

type CsvArguments = [...rows: string[]] | [options: CsvOptions, ...rows: string[]];

/**
 * Gives a `@ParameterizedTest` one row for each line. Cells are converted by the parameters' declared types.
 *
 * @example
 * @CsvSource('apple, 1', "'lemon, lime', 2")
 */
export const CsvSource: Factory<'class' | 'method', InlineTable, CsvArguments> = defineRowSource('CsvSource', {
  read(...args: CsvArguments) {
    const hasOptions = isPlainObject(args[0]);
    const rows = args.slice(hasOptions ? 1 : 0) as string[];
    demand(rows.length > 0 && isListOfText(rows), "needs rows of text, as in @CsvSource('a, 1', 'b, 2').");
    demand(
      rows.every((row) => row.trim() !== ''),
      `has a blank row. Remove it, or write "''" for an empty string.`,
    );
    return { rows, options: hasOptions ? demandOptions(args[0] as CsvOptions, CSV_RULES) : {} };
  },
  rows: readInlineRows,
});
