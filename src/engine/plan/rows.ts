import { firstValuesIn } from '../../annotations/reflect';
import type { DetailedRow, Extension, Row, RowContext } from '../../api/extension';
import { MAX_ROWS, ParameterizedTest, RepeatedTest } from '../../api/marks/tests';
import type { TestInfo } from '../../events/events';
import { rowInfoOf } from '../../events/rows';
import { collectMoreOften } from '../../system/v8-flags';
import { fillPattern, nameRow, showArgument } from './row-names';
import { usesOf, type Case, type TestNode } from './tree';

/** From this many rows of one method on, they are most of the heap. */
const MANY_ROWS = 100_000;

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
  cases: Case[],
  pattern = firstValuesIn(usesOf(test), ParameterizedTest)?.pattern,
): Promise<void> {
  const caseOf = caseMakerFor(test, pattern);
  const add = (row: Row): void => {
    if (cases.push(caseOf(row, cases.length + 1)) > MAX_ROWS) throw tooMany(test, 'rows');
    if (cases.length === MANY_ROWS) collectMoreOften();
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

function arityError({ key, name, source }: TestNode, place: string, count: number): Error | undefined {
  const parameters = typeof key === 'symbol' ? undefined : source?.facts.parameters;
  if (!parameters) return undefined;
  const least = parameters.findLastIndex(({ optional, rest }) => !optional && !rest) + 1;
  const most = parameters.at(-1)?.rest ? Infinity : parameters.length;
  if (count >= least && count <= most) return undefined;
  const takes =
    count < least && least < most ? `at least ${least}` : count > most && least < most ? `at most ${most}` : least;
  const signature = `${name}(${parameters.map((parameter) => parameter.name || '{ ... }').join(', ')})`;
  const values = `${count} ${count === 1 ? 'value' : 'values'}`;
  const taker = key === 'constructor' ? 'constructor' : 'method';
  return new TypeError(`${place} has ${values}, but ${signature} takes ${takes}. Make the row and the ${taker} agree.`);
}

export function repetitionsOf(test: TestNode): Case[] {
  const { count, pattern } = firstValuesIn(usesOf(test), RepeatedTest)!;
  if (count >= MANY_ROWS) collectMoreOften();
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
    return { index: position + 1, name, args: [repetition] };
  });
}

/** A case keeps no more of its row than it needs, since there can be a million. */
function caseMakerFor(test: TestNode, pattern: string | undefined): (row: Row, index: number) => Case {
  const parameterNames = test.source?.facts.parameters?.map(({ name }) => name) ?? [];
  return (row, index) => {
    const details = detailsOf(row, index);
    const { args, shown = args, place, skip } = details;
    const naming = { index, shown: shown.map(showArgument), displayName: test.info.name, parameterNames };
    const name = details.name ?? nameRow(pattern, naming);
    const error = details.error ?? arityError(test, place ?? `Row ${index}`, args.length);
    return error === undefined && skip === undefined ? { index, name, args } : { index, name, args, skip, error };
  };
}

export function infoOfCase({ info }: TestNode, { index, name }: Pick<Case, 'index' | 'name'>): TestInfo {
  return index === 0 ? info : rowInfoOf(info, index, name);
}

/** A tight `@Timeout` on the method is meant for each row, not for reading all of them. */
export function rowTimeout({ timeout, parent }: TestNode): number {
  return timeout === 0 || parent.timeout === 0 ? 0 : Math.max(timeout, parent.timeout);
}
