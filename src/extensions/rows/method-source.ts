import { getAnnotation } from '../../annotations/reflect';
import type { DeclaredParameter } from '../../annotations/source-facts';
import type { AnyClass } from '../../annotations/types';
import type { Row, RowContext } from '../../api/extension';
import { TestInstance } from '../../api/marks/structure';
import { demand, type Factory } from '../../api/marks/test-annotation';
import { arrayDepthOf } from './declared-arrays';
import { defineRowSource } from './define-row-source';

type Items = Iterable<unknown> | AsyncIterable<unknown>;
type Supplier = string | (() => Items | Promise<Items>);

/** Every class has a `name` and a `length`, which supply nothing. */
function hasStatic(testClass: AnyClass, name: string): boolean {
  return ['function', 'object'].includes(typeof Reflect.get(testClass, name));
}

function checkSupplier(supplier: Supplier, testClass: AnyClass): string | undefined {
  if (typeof supplier !== 'string' || hasStatic(testClass, supplier)) return undefined;
  const subject = `@MethodSource('${supplier}')`;
  if (!(supplier in testClass.prototype)) {
    return `${subject} names no method of ${testClass.name}.\nAdd \`static ${supplier}()\`, or correct the name.`;
  }
  if (getAnnotation(TestInstance, testClass)?.value === 'per-class') return undefined;
  return `${subject} names a method that is not static.\nMake it static, or mark ${testClass.name} with @TestInstance('per-class').`;
}

function callSupplier(supplier: Supplier, { testClass, instance }: RowContext): unknown {
  if (typeof supplier === 'function') return supplier.call(testClass);
  const owner = hasStatic(testClass, supplier) ? testClass : instance;
  if (!owner) throw new TypeError(`@MethodSource('${supplier}') is read before there is an instance. Make it static.`);
  const member: unknown = Reflect.get(owner, supplier);
  return typeof member === 'function' ? member.call(owner) : member;
}

function isNestedDeeper(value: unknown, depth: number): boolean {
  return Array.isArray(value) && (depth === 0 || isNestedDeeper(value[0], depth - 1));
}

/** For `sums(values: number[])`, both `[1, 2]` and `[[1, 2]]` mean one argument. */
function rowMakerFor(parameters: readonly DeclaredParameter[]): (item: unknown) => Row {
  const depth = parameters.length === 1 && !parameters[0]!.rest ? arrayDepthOf(parameters[0]!.type) : 0;
  const wrapsArgument = (item: unknown[]): boolean => item.length === 1 && isNestedDeeper(item, depth);
  return (item) => (Array.isArray(item) && (depth === 0 || wrapsArgument(item)) ? item : [item]);
}

function* mapItems(items: Iterable<unknown>, toRow: (item: unknown) => Row): Iterable<Row> {
  for (const item of items) yield toRow(item);
}

/** An async generator would cost several promises for each item, which delays the refusal of an endless source. */
function mapAsyncItems(items: AsyncIterable<unknown>, toRow: (item: unknown) => Row): AsyncIterable<Row> {
  const source = items[Symbol.asyncIterator]();
  const mapStep = (step: IteratorResult<unknown>): IteratorResult<Row> =>
    step.done ? step : { value: toRow(step.value) };
  const iterator: AsyncIterator<Row> = {
    next: () => Promise.resolve(source.next()).then(mapStep),
    return: async () => ({ done: true, value: await source.return?.() }),
  };
  return { [Symbol.asyncIterator]: () => iterator };
}

/**
 * Gives a `@ParameterizedTest` the rows that a static method or a function returns or yields, at once or async.
 * An array is a list of arguments; anything else is one argument.
 *
 * @example
 * @MethodSource(() => [[1, 2, 3], [2, 2, 4]])
 */
export const MethodSource: Factory<'class' | 'method', { supplier: Supplier }, [supplier: Supplier]> = defineRowSource(
  'MethodSource',
  {
    callsFunction: true,
    read(supplier: Supplier) {
      const isSupplier = typeof supplier === 'function' || (typeof supplier === 'string' && supplier !== '');
      demand(isSupplier, "needs a static method's name or a function, as in @MethodSource('prices').");
      return { supplier };
    },
    check: ({ supplier }, testClass) => checkSupplier(supplier, testClass),
    async rows({ supplier }, context) {
      const items = await callSupplier(supplier, context);
      const toRow = rowMakerFor(context.parameters);
      if (typeof items === 'object' && items !== null) {
        if (Symbol.iterator in items) return mapItems(items as Iterable<unknown>, toRow);
        if (Symbol.asyncIterator in items) return mapAsyncItems(items as AsyncIterable<unknown>, toRow);
      }
      const subject = typeof supplier === 'string' ? `@MethodSource('${supplier}')` : 'The function of @MethodSource';
      const given = items === undefined || items === null ? String(items) : `a value of type ${typeof items}`;
      throw new TypeError(`${subject} gave ${given}. Return an array of rows, or yield them.`);
    },
  },
);
