import { inspect, type InspectOptions } from 'node:util';
import { isMock } from '../marks';
import { ArgumentMatcher, isLiteralObject, isMatcher } from '../matching/argument-matcher';
import { classOf, hidesState, type PrivateFields } from '../matching/hidden-state';
import { isObject, originalOf, privateFieldsOf } from '../matching/snapshot';

const MAX_DEPTH = 8;

/** Such as `expect.not.objectContaining({ id: 1 })`, which by itself prints as its insides. */
function describeMatcher(matcher: object): string {
  if (matcher instanceof ArgumentMatcher) return String(matcher);
  if (!('$$typeof' in matcher)) return inspect(matcher, { depth: 1, breakLength: Infinity });
  const { sample, inverse } = matcher as { sample?: unknown; inverse?: boolean };
  const title = String(matcher).replace(/^not\.|Not(?=[A-Z])|^Number(?=.*CloseTo)/g, '');
  const argument = sample === undefined ? '' : typeof sample === 'function' ? sample.name : showValue(sample);
  return `expect.${inverse ? 'not.' : ''}${title.charAt(0).toLowerCase()}${title.slice(1)}(${argument})`;
}

function printedAs(text: string): object {
  return { [inspect.custom]: () => text };
}

/** Such as `Money { currency: 'EUR', #cents: 5 }`. */
function printedWithFields(title: string, fields: readonly (readonly [string, unknown])[]): object {
  const print = (_: number, options: InspectOptions): string => {
    const body = inspect(Object.fromEntries(fields), options);
    return `${title} ${body.replace(/'(#[\w$]+)':/g, '$1:')}`;
  };
  return fields.length === 0 ? printedAs(title) : { [inspect.custom]: print };
}

function titleOf(error: Error): string {
  const className = classOf(error)?.name ?? error.name;
  return error.name === 'Error' ? `[${className}${error.message ? `: ${error.message}` : ''}]` : `[${String(error)}]`;
}

/** Replaces matchers by their descriptions, and shows of errors and of `#private` fields what is compared. */
function readable(value: unknown, parents: readonly unknown[]): unknown {
  if (isMatcher(value)) return printedAs(describeMatcher(value));
  if (parents.includes(value)) return printedAs('[Circular]');
  if (!isObject(value) || parents.length > MAX_DEPTH || isMock(value)) return value;
  const inner = (item: unknown): unknown => readable(item, [...parents, value]);
  const readableFields = (...more: PrivateFields): [string, unknown][] =>
    [...Object.entries(value), ...more].map(([name, item]) => [name, inner(item)]);
  if (value instanceof Error) {
    const held = ['cause', 'errors']
      .filter((name) => name in value)
      .map((name) => [name, Reflect.get(value, name) as unknown] as const);
    const fields = readableFields(...held, ...privateFieldsOf(value));
    return printedWithFields(
      titleOf(value),
      fields.filter(([name]) => !['name', 'message', 'stack'].includes(name)),
    );
  }
  if (Array.isArray(value)) return value.map(inner);
  if (inspect.custom in value) return hidesState(value) ? originalOf(value) : value;
  if (isLiteralObject(value)) return { ...value, ...Object.fromEntries(readableFields()) };
  const hidden = privateFieldsOf(value);
  return hidden.length > 0 ? printedWithFields(classOf(value)!.name, readableFields(...hidden)) : value;
}

function print(value: unknown, options: InspectOptions): string {
  try {
    return inspect(readable(value, []), options);
  } catch {
    // A getter that throws must not hide the failure that is being described.
    return inspect(value, { ...options, customInspect: false });
  }
}

/** On one line, cut short if need be. */
export function showValue(value: unknown): string {
  const text = print(value, { depth: 4, breakLength: Infinity, compact: true, maxStringLength: 200 });
  return text.length > 400 ? `${text.slice(0, 400)}…` : text;
}

/** With a line for each field, to be compared. */
export function linesOfValue(value: unknown): string[] {
  const options = { depth: MAX_DEPTH, compact: false, sorted: true, maxArrayLength: 1000 };
  return print(value, options).replace(/,$/gm, '').split('\n');
}
