import type { DeclaredParameter, TypeAlternative } from '../../annotations/source-facts';
import type { AnnotationType } from '../../annotations/types';
import { demand, type Marker } from '../../api/marks/test-annotation';
import { defineRowSource, type SourceOf } from './define-row-source';

/** Any value. Spelled out, so that arrays written in place are inferred as mutable ones, at every depth. */
type Literal = NonNullable<unknown> | null | undefined | Literal[] | LiteralObject;
type LiteralObject = { [key: string]: Literal };

/**
 * Gives a `@ParameterizedTest` one row for each value. An array is one argument.
 *
 * @example
 * @ValueSource('racecar', 'level')
 */
export const ValueSource: AnnotationType<{ values: readonly unknown[] }> &
  (<const Values extends Literal[]>(...values: Values) => SourceOf<Values[number]>) = defineRowSource('ValueSource', {
  read(...values: unknown[]) {
    demand(values.length > 0, 'needs one or more values, as in @ValueSource(1, 2).');
    return { values };
  },
  rows: ({ values }) => values.map((value) => [value]),
});

/** Gives a `@ParameterizedTest` one row that holds `null`. */
export const NullSource: SourceOf<null> & (() => SourceOf<null>) = defineRowSource('NullSource', {
  rows: () => [[null]],
});

function emptyValueOf(type: TypeAlternative): unknown {
  if (type.kind === 'object') return {};
  if (type.kind !== 'primitive' && type.kind !== 'named') return undefined;
  const name = type.name.replace(/^Readonly(?=.)/, '');
  if (name === 'string') return '';
  if (name === 'Array' || name === 'Iterable') return [];
  if (name === 'Set') return new Set();
  if (name === 'Map') return new Map();
  const needsNothing = type.kind === 'named' && type.callable === false && type.properties.every((p) => p.optional);
  return needsNothing || ['object', 'Record', 'Partial'].includes(name) ? {} : undefined;
}

function emptyValuesOf([first]: readonly DeclaredParameter[]): unknown[] {
  return first?.type?.union.map(emptyValueOf).filter((value) => value !== undefined) ?? [];
}

/** Gives a `@ParameterizedTest` the empty string, array, `Set`, `Map` or object, by the parameter's declared type. */
export const EmptySource: Marker<'class' | 'method'> = defineRowSource('EmptySource', {
  check(_values, _testClass, parameters) {
    if (emptyValuesOf(parameters).length > 0) return undefined;
    const [first] = parameters;
    const subject = first?.type ? `\`${first.name}: ${first.type.text}\`` : 'a parameter without a declared type';
    return `@EmptySource knows no empty value for ${subject}.\nDeclare a string, an array, a Set, a Map or a Record, or use @ValueSource.`;
  },
  rows: (_values, { parameters }) => emptyValuesOf(parameters).map((value) => [value]),
});
