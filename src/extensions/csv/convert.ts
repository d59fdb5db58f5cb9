import type { DeclaredParameter, TypeAlternative } from '../../annotations/source-facts';
import type { DetailedRow } from '../../api/extension';
import { arrayAlternativeOf } from '../rows/declared-arrays';
import { CellRefusal, type Cell, type Notation } from './cells';
import { readDateCell } from './dates';
import { readBigintCell, readNumberCell } from './numbers';

export interface Conversion extends Notation {
  readonly nullValues?: readonly string[];
  /** The file has no other way to write an empty cell than as `""`. */
  readonly quotesEveryCell?: boolean;
}

const NO_TYPE: readonly TypeAlternative[] = [{ kind: 'primitive', name: 'unknown' }];

/** What the cell at a position may be. A rest parameter gives the types of its items to those that follow. */
export function cellTypesAt(parameters: readonly DeclaredParameter[], position: number): readonly TypeAlternative[] {
  const parameter = parameterAt(parameters, position);
  const type = parameter?.rest ? arrayAlternativeOf(parameter.type)?.arguments[0] : parameter?.type;
  return type?.union ?? NO_TYPE;
}

function parameterAt(parameters: readonly DeclaredParameter[], position: number): DeclaredParameter | undefined {
  const last = parameters.at(-1);
  if (!last?.rest || position < parameters.length - 1) return parameters[position];
  const items = arrayAlternativeOf(last.type)?.properties ?? [];
  const offset = position - (parameters.length - 1);
  const item = parameterAt(items, offset);
  return item ? { ...item, name: `${last.name}[${offset}]` } : last;
}

export function hasCellType(types: readonly TypeAlternative[], ...names: string[]): boolean {
  return types.some((type) => (type.kind === 'primitive' || type.kind === 'named') && names.includes(type.name));
}

function takesText(types: readonly TypeAlternative[]): boolean {
  return hasCellType(types, 'string', 'String', 'unknown', 'any');
}

function readBoolean(text: string): boolean | undefined {
  return /^(?:true|false)$/i.test(text) ? text.length === 4 : undefined;
}

const READERS = new Map<string, (text: string, notation: Notation) => unknown>([
  ['boolean', readBoolean],
  ['number', readNumberCell],
  ['bigint', readBigintCell],
  ['Date', readDateCell],
  ['Boolean', readBoolean],
  ['Number', readNumberCell],
  ['BigInt', readBigintCell],
]);

/** Gives `undefined` where the text is nothing like the type. */
function readAs(type: TypeAlternative, text: string, notation: Notation): unknown {
  if (type.kind === 'primitive' || type.kind === 'named') return READERS.get(type.name)?.(text.trim(), notation);
  if (type.kind === 'enum' && Object.hasOwn(type.members, text)) return type.members[text];
  const values = type.kind === 'enum' ? Object.values(type.members) : type.kind === 'literal' ? [type.value] : [];
  return values.find(
    (value) => value === (typeof value === 'string' ? text : READERS.get(typeof value)!(text, notation)),
  );
}

function describeType(type: TypeAlternative): string[] {
  if (type.kind === 'literal') return [JSON.stringify(type.value)];
  if (type.kind === 'enum') return Object.keys(type.members);
  if (hasCellType([type], 'boolean', 'Boolean')) return ['true', 'false'];
  if (hasCellType([type], 'Date')) return ['a date such as 2025-04-03'];
  if (hasCellType([type], 'bigint', 'BigInt')) return ['a whole number'];
  return hasCellType([type], 'number', 'Number') ? ['a number'] : [];
}

function convertEmpty(types: readonly TypeAlternative[], isOptional: boolean): unknown {
  if (hasCellType(types, 'null')) return null;
  if (isOptional || hasCellType(types, 'undefined')) return undefined;
  return takesText(types) ? null : new CellRefusal('is empty. Fill it in, or add `| null` to the type');
}

/** Some programs quote every cell, an empty one too. That is an empty string only where the type has one. */
function isEmpty(
  cell: string,
  types: readonly TypeAlternative[],
  { nullValues, quotesEveryCell }: Conversion,
): boolean {
  if (nullValues?.includes(cell)) return true;
  if (cell !== '') return false;
  if (quotesEveryCell && hasCellType(types, 'null')) return true;
  return !takesText(types) && types.every((type) => readAs(type, cell, {}) === undefined);
}

function convertText(text: string, types: readonly TypeAlternative[], notation: Notation): unknown {
  const readings = types.map((type) => readAs(type, text, notation)).filter((reading) => reading !== undefined);
  const value = readings.find((reading) => !(reading instanceof CellRefusal));
  // Where text is allowed too, nothing may be lost: 007 stays text for `string | number`.
  if (takesText(types)) return value !== undefined && String(value) === text ? value : text;
  if (readings.length > 0) return value ?? readings[0];
  if (/^null$/i.test(text) && hasCellType(types, 'null')) return null;
  if (text === 'undefined' && hasCellType(types, 'undefined')) return undefined;
  const wanted = types.flatMap(describeType);
  if (wanted.length > 0) return new CellRefusal(`is not ${wanted.join(' or ')}. Correct the cell or the type`);
  return new CellRefusal('cannot be converted to that type. Take it as a string, or use @MethodSource');
}

/** Converts cells by the declared types of their parameters. `place` names the row in a message. */
export function convertCells(
  cells: readonly Cell[],
  parameters: readonly DeclaredParameter[],
  conversion: Conversion,
  place: string,
): DetailedRow {
  const args = cells.map((cell, position) => {
    const types = cellTypesAt(parameters, position);
    if (cell !== null && !isEmpty(cell, types, conversion)) return convertText(cell, types, conversion);
    return convertEmpty(types, parameterAt(parameters, position)?.optional ?? false);
  });
  const shown = cells.map(String);
  const position = args.findIndex((value) => value instanceof CellRefusal);
  if (position < 0) return { args, shown, place };
  const { name, type } = parameterAt(parameters, position)!;
  const cell = !cells[position] ? 'cell' : `cell ${JSON.stringify(cells[position]!.slice(0, 100))}`;
  const { reason } = args[position] as CellRefusal;
  const error = new TypeError(`${place}: for the parameter \`${name}: ${type?.text}\`, the ${cell} ${reason}.`);
  return { args: cells, shown, error };
}
