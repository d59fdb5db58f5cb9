import type { NewPlugin, Plugin } from 'pretty-format';

/** Jest printed like this before its version 29. */
const OLD_FORMAT = { escapeString: true, printBasicPrototype: true };

const FORMAT = { escapeRegex: true, escapeString: false, printBasicPrototype: false, printFunctionName: false };

interface MockFunction {
  readonly _isMockFunction?: boolean;
  readonly mock: { calls: unknown[]; results: unknown[] };
  getMockName(): string;
}

export const mockFunctions: NewPlugin = {
  test: (value: MockFunction | undefined) => value?._isMockFunction === true,
  serialize(value: MockFunction, config, indentation, depth, refs, print) {
    const name = value.getMockName();
    const title = name === 'jest.fn()' || name === 'vi.fn()' ? '[MockFunction]' : `[MockFunction ${name}]`;
    if (value.mock.calls.length === 0) return title;
    const inner = indentation + config.indent;
    const members = (['calls', 'results'] as const).map(
      (key) => `${config.spacingOuter}${inner}"${key}": ${print(value.mock[key], config, inner, depth, refs)},`,
    );
    return `${title} {${members.join('')}${config.spacingOuter}${indentation}}`;
  },
};

/** What the configuration and the file have said about printing. */
export interface Printing {
  readonly serializers: readonly Plugin[];
  readonly options: object;
}

/** The text as it is stored: one of several lines starts and ends with a line break. */
export function framed(text: string): string {
  return text.includes('\n') ? `\n${text}\n` : text;
}

export function textsOf(value: unknown, { serializers, options }: Printing, isOld: boolean): string[] {
  return (isOld ? [{ ...OLD_FORMAT, ...options }, options] : [options]).map((one) =>
    serialize(value, serializers, one),
  );
}

function serialize(value: unknown, serializers: readonly Plugin[], options: object): string {
  const { format, plugins: own } = require('pretty-format') as typeof import('pretty-format');
  const forPages = [own.ReactTestComponent, own.ReactElement, own.DOMElement, own.DOMCollection];
  const plugins = [...serializers, ...forPages, own.Immutable, mockFunctions, own.AsymmetricMatcher];
  return framed(format(value, { ...FORMAT, ...options, plugins }).replace(/\r\n?/g, '\n'));
}

/** A snapshot of a string may hold any text, so it is no evidence. */
export function isInOldFormat(stored: string): boolean {
  return !/^\n?"/.test(stored) && /(?:^ *|": |=> |=\{)(?:Object \{\}?|Array \[\]?),?$/m.test(stored);
}

/** Takes off what an inline snapshot was indented by to fit its source. */
export function dedent(inline: string): string {
  const [first, ...rest] = inline.split('\n');
  const last = rest.pop();
  const margin = /^[^\S\n]*(?=\S)/m.exec(inline)?.[0];
  const isBlock = rest.length > 0 && `${first}${last}`.trim() === '';
  if (!margin || !isBlock || rest.some((line) => line !== '' && !line.startsWith(margin))) return inline;
  return [first, ...rest.map((line) => line.slice(margin.length)), ''].join('\n');
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A copy of `value` in which the matchers stand in place of what they matched. */
export function withProperties(value: unknown, properties: unknown): unknown {
  if (Array.isArray(value) && Array.isArray(properties))
    return value.map((item, index) => (index in properties ? withElement(item, properties[index]) : item) as unknown);
  if (!isRecord(value) || !isRecord(properties)) return value;
  const merged = { ...value };
  for (const [key, wanted] of Object.entries(properties)) {
    const isNested = Array.isArray(wanted) || (isRecord(wanted) && !wanted.$$typeof && key in value);
    merged[key] = isNested ? withProperties(value[key], wanted) : wanted;
  }
  return merged;
}

/** In an array, Jest spreads any other matcher into the object that it matched. Its files hold the result. */
function withElement(item: unknown, wanted: unknown): unknown {
  const isAny = isRecord(wanted) && wanted.$$typeof && /^Any(?:thing)?$/.test(wanted.constructor.name);
  const isNested = (Array.isArray(item) && Array.isArray(wanted)) || (isRecord(item) && !isAny);
  return isNested ? withProperties(item, wanted) : wanted;
}
