import { inspect, stripVTControlCharacters, types } from 'node:util';
import { CheckFailure } from '../../api/assertions/assert-all';
import type { ErrorInfo, SourceLocation } from '../../events/events';
import { PRINTS_ALIKE, sidesInMessage } from './message-sides';
import { remedyForTypeError } from './remedies';
import { isInProject, readFrames, type FrameRules } from './stack-frames';

const MAX_TEXT = 64 * 1024;
const MAX_DEPTH = 10;
/** Errors that hold each other would otherwise be described along every path. */
const MAX_ERRORS = 200;
const MAX_MEMBERS = 50;

/** Something that was thrown, and what was running then. */
export interface Failure {
  readonly error: unknown;
  /** Follows the message, where the error did not simply come out of the code that was running. */
  readonly remark?: string;
  readonly during?: string;
  /** The place to show if the error has no frame in the project. */
  readonly location: SourceLocation;
}

interface Rules extends FrameRules {
  readonly withSides?: boolean;
}

/** Anything can be thrown, so every read of it may throw in turn. */
function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function property(value: unknown, name: string): unknown {
  return attempt(() => (value as Record<string, unknown>)[name]);
}

function bounded(text: string): string {
  return text.length > MAX_TEXT
    ? `${text.slice(0, MAX_TEXT)}\n[${text.length - MAX_TEXT} more characters were cut]`
    : text;
}

function show(value: unknown, options: Parameters<typeof inspect>[1] = {}): string {
  return bounded(attempt(() => inspect(value, { depth: 6, ...options })) ?? `[${typeof value} that cannot be shown]`);
}

function isErrorLike(value: unknown): boolean {
  return types.isNativeError(value) || attempt(() => value instanceof Error) === true;
}

function typeOf(error: unknown): string {
  const name = property(error, 'name');
  const className = property(property(error, 'constructor'), 'name');
  if (typeof name === 'string' && name !== 'Error' && name !== '') return name;
  return typeof className === 'string' && className !== '' ? className : 'Error';
}

function isAssertion(error: unknown, type: string): boolean {
  return (
    /Assertion/.test(type) ||
    attempt(() => error instanceof CheckFailure) === true ||
    property(error, 'matcherResult') !== undefined ||
    property(error, 'code') === 'ERR_ASSERTION'
  );
}

function showSides(expected: unknown, actual: unknown, mayBeAlike = false): ErrorInfo['sides'] {
  const sides =
    typeof expected === 'string' && typeof actual === 'string' && `${expected}${actual}`.includes('\n')
      ? [bounded(expected), bounded(actual)]
      : [expected, actual].map((side) => show(side, { depth: 20, compact: false, sorted: true, maxArrayLength: 1000 }));
  return sides[0] === sides[1] && !mayBeAlike ? undefined : { expected: sides[0]!, actual: sides[1]! };
}

function comparedValuesOf(error: unknown): ErrorInfo['sides'] {
  const [expected, actual] = [property(error, 'expected'), property(error, 'actual')];
  const isEquality = /^(?:strictEqual|deepStrictEqual|deepEqual|==)$/.test(String(property(error, 'operator')));
  if (!isEquality || property(error, 'showDiff') === false) return undefined;
  return property(error, 'operator') === '==' && expected === true ? undefined : showSides(expected, actual);
}

function comparisonOf(error: unknown, message: string): ErrorInfo['comparison'] {
  return /^\+ actual - expected$/m.test(message) ? undefined : comparedValuesOf(error);
}

/** The values are whole, where a message may show only a part. Many matchers keep no values, though. */
function sidesOf(error: unknown, message: string): ErrorInfo['sides'] {
  const result = property(error, 'matcherResult') as Record<string, unknown> | undefined;
  if (result?.pass) return undefined;
  const hasValues = result !== undefined && 'expected' in result && 'actual' in result;
  const values = hasValues
    ? showSides(result.expected, result.actual, PRINTS_ALIKE.test(message))
    : comparedValuesOf(error);
  // A matcher such as `expect.any()` prints unlike the value that it accepted. The message's diff allows for that.
  return values && !values.expected.includes('asymmetricMatch') ? values : sidesInMessage(message);
}

/** `assert(x)` quotes the file at the position of the compiled call, which is some other part of the source. */
function correctQuotedSource(error: unknown, message: string): string {
  const isQuote =
    property(error, 'generatedMessage') === true && /^The expression evaluated to a falsy|^\S+ == true$/.test(message);
  return isQuote ? `The expression evaluated to a falsy value: ${show(property(error, 'actual'))}` : message;
}

/** V8 quotes compiled code in messages such as "x is not a function". There an import reads `_file$1.exports.x`. */
function withImportsAsWritten(message: string): string {
  const owner = String.raw`(?:_\w+\$\d+\$*\.(?:exports|namespace)|__annotExports)`;
  return message.replace(new RegExp(String.raw`\(0 ?, ?${owner}\.([\w$]+)\)|\b${owner}\.([\w$]+)`, 'g'), '$1$2');
}

function describeValue(value: unknown, rules: Rules, seen: readonly unknown[], count = { errors: 0 }): ErrorInfo {
  if (!isErrorLike(value)) {
    const type = value === null ? 'null' : typeof value;
    const message = typeof value === 'string' && value !== '' ? bounded(value) : `${show(value)} was thrown`;
    return { type, message, assertion: false, frames: [] };
  }
  const type = typeOf(value);
  const rawMessage = property(value, 'message');
  const text =
    typeof rawMessage === 'string' ? rawMessage : rawMessage === undefined ? '(unreadable message)' : show(rawMessage);
  const stack = property(value, 'stack');
  const frames = typeof stack === 'string' ? readFrames(stack, text, rules) : [];
  const assertion = isAssertion(value, type);
  const message = bounded(
    assertion
      ? correctQuotedSource(value, stripVTControlCharacters(text)).trimEnd()
      : type === 'TypeError'
        ? withImportsAsWritten(text) + remedyForTypeError(text)
        : text,
  );
  const { file, line, column } = frames.find(isInProject) ?? {};
  const info: ErrorInfo = { type, message, assertion, frames };
  if (file !== undefined) info.location = { file, line: line!, column };
  if (assertion) info.comparison = attempt(() => comparisonOf(value, message));
  if (assertion && rules.withSides) info.sides = info.comparison ?? attempt(() => sidesOf(value, message));

  if (++count.errors > MAX_ERRORS) return info;
  const path = [...seen, value];
  const isNew = (inner: unknown): boolean => inner !== undefined && !path.includes(inner) && path.length < MAX_DEPTH;
  const cause = property(value, 'cause');
  if (isNew(cause)) info.cause = describeValue(cause, rules, path, count);
  const members = membersOf(value, type).filter(isNew);
  if (members.length > 0)
    info.members = members.slice(0, MAX_MEMBERS).map((member) => describeValue(member, rules, path, count));
  if (members.length > MAX_MEMBERS) info.message += `\n[${members.length - MAX_MEMBERS} more errors were cut]`;
  return info;
}

function membersOf(error: unknown, type: string): unknown[] {
  if (type === 'SuppressedError') return [property(error, 'suppressed'), property(error, 'error')];
  const members = property(error, 'errors');
  return attempt(() => (Array.isArray(members) ? [...(members as unknown[])] : [])) ?? [];
}

/** Turns anything that was thrown into plain data. It never throws itself. */
export function describeFailure({ error, remark, during, location }: Failure, rules: Rules): ErrorInfo {
  const info: ErrorInfo = attempt(() => describeValue(error, rules, [])) ?? {
    type: typeof error,
    message: show(error),
    assertion: false,
    frames: [],
  };
  const message = remark ? `${info.message}\n${remark}` : info.message;
  return { ...info, message, location: info.location ?? location, during };
}
