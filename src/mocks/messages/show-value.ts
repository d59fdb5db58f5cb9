import { inspect, type InspectOptions } from 'node:util';
import { ArgumentMatcher, isLiteralObject, isMatcher } from '../matching/matchers';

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

/** Replaces matchers by their descriptions, and errors by their messages, which are what is compared. */
function readable(value: unknown, parents: readonly unknown[]): unknown {
  const printedAs = (text: string): object => ({ [inspect.custom]: () => text });
  if (isMatcher(value)) return printedAs(describeMatcher(value));
  if (value instanceof Error) return printedAs(`[${String(value)}]`);
  if (parents.includes(value)) return printedAs('[Circular]');
  if (parents.length > MAX_DEPTH) return value;
  const inner = (item: unknown): unknown => readable(item, [...parents, value]);
  if (Array.isArray(value)) return value.map(inner);
  if (!isLiteralObject(value) || inspect.custom in value) return value;
  return { ...value, ...Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)])) };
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
