import { firstValuesIn } from '../annotations/reflect';
import type { DetailedRow, Extension, Row, RowContext } from '../api/extension';
import { MAX_ROWS, ParameterizedTest, RepeatedTest } from '../api/tests';
import type { TestInfo } from '../events/events';
import { fillPattern, nameRow, showArgument } from './row-names';
import type { Case, TestNode } from './tree';

export function childInfo({ info }: TestNode, index: number, name: string): TestInfo {
  // Spelled out, because a copy made by spreading is slow to make and takes twice the room.
  const { kind, file, className, method, suites, location, tags, useCases } = info;
  return {
    id: `${info.id}[${index}]`,
    kind,
    file,
    className,
    method,
    suites,
    name,
    location,
    tags,
    useCases,
    group: info.name,
  };
}

export function tooMany(test: TestNode, what: string): Error {
  const limit = MAX_ROWS.toLocaleString('en-US');
  return new RangeError(
    `${test.name}() has more than ${limit} ${what}, which is the limit. Check that its source ends.`,
  );
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return Symbol.asyncIterator in Object(value);
}

/** Adds the rows of one source to those of the sources before it. */
export async function collectRows(
  test: TestNode,
  extension: Extension,
  context: RowContext,
  rows: Row[],
): Promise<void> {
  const add = (row: Row): void => {
    if (rows.push(row) > MAX_ROWS) throw tooMany(test, 'rows');
  };
  const source = await extension.rows!(context);
  if (isAsyncIterable(source)) for await (const row of source) add(row);
  else for (const row of source) add(row);
}

function detailsOf(row: Row, index: number): DetailedRow {
  if (Array.isArray(row)) return { args: row };
  if (Array.isArray((row as DetailedRow | undefined)?.args)) return row as DetailedRow;
  return { args: [row], error: new TypeError(`Row ${index} is not a list of arguments. Wrap it in [ ].`) };
}

function arityError({ member, name, source }: TestNode, place: string, count: number): Error | undefined {
  const parameters = typeof member.name === 'symbol' ? undefined : source?.facts.parameters;
  if (!parameters) return undefined;
  const least = parameters.findLastIndex(({ optional, rest }) => !optional && !rest) + 1;
  const most = parameters.at(-1)?.rest ? Infinity : parameters.length;
  if (count >= least && count <= most) return undefined;
  const takes =
    count < least && least < most ? `at least ${least}` : count > most && least < most ? `at most ${most}` : least;
  const signature = `${name}(${parameters.map((parameter) => parameter.name || '{ ... }').join(', ')})`;
  const values = `${count} ${count === 1 ? 'value' : 'values'}`;
  return new TypeError(`${place} has ${values}, but ${signature} takes ${takes}. Make the row and the method agree.`);
}

function repetitionsOf(test: TestNode): Case[] {
  const { count, pattern } = firstValuesIn(test.member.uses, RepeatedTest)!;
  return Array.from({ length: count }, (_, position) => {
    const repetition = { currentRepetition: position + 1, totalRepetitions: count };
    const values = new Map<string, unknown>([
      ...Object.entries(repetition),
      ['index', position + 1],
      ['displayName', test.info.name],
    ]);
    const name = fillPattern(pattern ?? 'repetition {currentRepetition} of {totalRepetitions}', (key) =>
      values.get(key)?.toString(),
    );
    return { info: childInfo(test, position + 1, name), args: [repetition] };
  });
}

/** The invocations of a parameterized or repeated test. */
export function casesOf(test: TestNode, rows: readonly Row[]): Case[] {
  if (test.kind === 'RepeatedTest') return repetitionsOf(test);
  if (rows.length === 0) throw new Error(`The sources of ${test.name}() gave no rows. Give it at least one.`);
  const { pattern } = firstValuesIn(test.member.uses, ParameterizedTest)!;
  const parameterNames = test.source?.facts.parameters?.map(({ name }) => name) ?? [];
  return rows.map((row, position) => {
    const index = position + 1;
    const { args, shown = args, name, place, error, skip } = detailsOf(row, index);
    const naming = { index, shown: shown.map(showArgument), displayName: test.info.name, parameterNames };
    const info = childInfo(test, index, name ?? nameRow(pattern, naming));
    return { info, args, skip, error: error ?? arityError(test, place ?? `Row ${index}`, args.length) };
  });
}
