import { dirname, relative, resolve, sep } from 'node:path';
import type { DetailedRow, RowContext } from '../../api/extension';
import { demand, type Factory } from '../../api/marks/test-annotation';
import { defineRowSource } from '../rows/define-row-source';
import { choiceRule, demandOptions, type OptionRules } from '../options';
import { decodeCsv } from './decode';
import { detectDelimiter, sampleWith } from './delimiter';
import { CSV_RULES, type CsvOptions } from './inline-source';
import { parseCsvRecords, quotesEveryCell, type CsvText } from './records';
import { refuseHugeFile } from './row-limit';
import { arrangerFor, rowsOfTable } from './table';
import { disk } from '../../system/real-fs';

/** Each of these is found from the file unless it is stated. */
export interface CsvFileOptions extends CsvOptions {
  /** `true` for a header that does not name the parameters; `false` to take every line as a row. */
  readonly header?: boolean;
  /** A label that `TextDecoder` knows, such as `'windows-1251'`. */
  readonly encoding?: string;
  /** Lines at the top to pass over unread. */
  readonly numLinesToSkip?: number;
}

interface CsvFile {
  readonly path: string;
  readonly options: CsvFileOptions;
}

function isEncoding(label: unknown): boolean {
  try {
    return Boolean(new TextDecoder(label as string));
  } catch {
    return false;
  }
}

const RULES: OptionRules<CsvFileOptions> = {
  ...CSV_RULES,
  header: choiceRule(true, false),
  encoding: [isEncoding, "the name of an encoding, such as 'utf-16le' or 'windows-1252',"],
  numLinesToSkip: [(count) => Number.isInteger(count) && (count as number) >= 0, 'a whole number'],
};

function reading<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const cause = code === 'ENOENT' ? 'there is no such file' : code === 'EISDIR' ? 'it is a folder' : code;
    // eslint-disable-next-line preserve-caught-error -- the message holds all that the cause would say
    throw new Error(`@CsvFileSource cannot read ${name}: ${cause}. Give its path from the folder of the test file.`);
  }
}

/** The line breaks stay, so that messages give the lines of the file. */
function blankLines(text: string, count: number): string {
  return text.replace(new RegExp(`^(?:[^\\n]*\\n?){0,${count}}`), (lines) => lines.replace(/[^\n]/g, ''));
}

function readFileRows({ path, options }: CsvFile, context: RowContext): Iterable<DetailedRow> {
  const { parameters, settings } = context;
  const file = resolve(dirname(context.file), path);
  const name = relative(settings.root, file).replaceAll(sep, '/');
  context.dependsOn(file);

  const open = (text: string): { source: CsvText; delimiter: string; hasSepLine: boolean } => {
    // Excel's way for a file to state its own delimiter.
    const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
    const source = { name, text: blankLines(text, Math.max(options.numLinesToSkip ?? 0, declared ? 1 : 0)) };
    const delimiter = options.delimiter ?? declared ?? detectDelimiter(source, parameters, options);
    return { source, delimiter, hasSepLine: declared !== undefined && !options.numLinesToSkip };
  };
  const countHeadings = (top: string): number => {
    const { source, delimiter, hasSepLine } = open(top);
    const records = sampleWith(source, delimiter);
    const arrange = arrangerFor(records, parameters, options.header, name);
    return Number(hasSepLine) + records.filter((record, position) => !arrange(record, position)).length;
  };
  reading(name, () => refuseHugeFile(file, name, options, countHeadings));

  const { source, delimiter } = open(
    decodeCsv(
      reading(name, () => disk.readFileSync(file)),
      options.encoding,
      name,
    ),
  );
  const layout = { ...options, delimiter, quotesEveryCell: quotesEveryCell(source, delimiter) };
  return rowsOfTable(parseCsvRecords(source, delimiter), parameters, layout, name);
}

/**
 * Gives a `@ParameterizedTest` the rows of a CSV file, whose path is relative to the test file. A header that names
 * the parameters, the delimiter and the encoding are found without options.
 *
 * @example
 * @CsvFileSource('./prices.csv')
 */
export const CsvFileSource: Factory<'class' | 'method', CsvFile, [path: string, options?: CsvFileOptions]> =
  defineRowSource('CsvFileSource', {
    read(path: string, options: CsvFileOptions = {}) {
      demand(typeof path === 'string' && path !== '', "needs a path, as in @CsvFileSource('./prices.csv').");
      return { path, options: demandOptions(options, RULES) };
    },
    rows: readFileRows,
  });
