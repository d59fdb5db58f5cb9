import { types } from 'node:util';
import type { MatcherContext, SyncExpectationResult } from 'expect';
import type { CallSite } from '../records';
import type { FileSnapshots, Mismatch } from './file-snapshots';
import { dedent, withProperties } from './serialize';

export type MatcherName = `to${'Match' | 'ThrowErrorMatching'}${'' | 'Inline'}Snapshot`;

export interface MatcherCall {
  readonly name: MatcherName;
  readonly context: MatcherContext;
  readonly received: unknown;
  readonly args: readonly unknown[];
  /** The place in the project from which the matcher was called. */
  locate(): Pick<CallSite, 'path' | 'line' | 'column'> | undefined;
}

const PASSED = { pass: true, message: () => '' } as const;

function misuse({ name, context }: MatcherCall, complaint: string): Error {
  const { utils, isNot, promise } = context;
  return new Error(utils.matcherErrorMessage(utils.matcherHint(name, undefined, '', { isNot, promise }), complaint));
}

/** `text` is the hint, or the inline snapshot. */
function readArguments(call: MatcherCall): { properties?: object; text?: string } {
  const { name, args, context } = call;
  const hasProperties =
    name.startsWith('toMatch') && typeof args[0] !== 'string' && args.some((arg) => arg !== undefined);
  const [properties, text] = hasProperties ? args : [undefined, args[0]];
  if (hasProperties && (typeof properties !== 'object' || properties === null))
    throw misuse(call, `The properties must be an object, but are ${context.utils.stringify(properties)}.`);
  if (text !== undefined && typeof text !== 'string') {
    const what = name.includes('Inline') ? 'snapshot' : 'hint';
    throw misuse(call, `The ${what} must be a string, but is ${context.utils.stringify(text)}.`);
  }
  return { properties: properties as object | undefined, text };
}

function thrownBy(call: MatcherCall): unknown {
  if (call.context.promise) return call.received;
  if (typeof call.received !== 'function')
    throw misuse(call, `The received value must be a function, but is ${call.context.utils.stringify(call.received)}.`);
  try {
    call.received();
  } catch (error) {
    if (error !== undefined) return error;
  }
  throw misuse(call, 'Received function did not throw');
}

function messageWithCauses(thrown: unknown): unknown {
  let { message } = Object(thrown) as { message?: unknown };
  const seen = new Set<unknown>();
  for (let error = Object(thrown) as Error; !seen.has(error); error = error.cause as Error) {
    seen.add(error);
    const { cause } = error;
    const isError = types.isNativeError(cause) || cause instanceof Error;
    if (isError || typeof cause === 'string') message = `${String(message)}\nCause: ${isError ? cause.message : cause}`;
    if (!isError) break;
  }
  return message;
}

function explain({ utils }: MatcherContext, { expected, actual, isRepeated }: Mismatch): string {
  const bare = (text: string): string => text.replace(/^\n(.*)\n$/s, '$1');
  if (expected === undefined) {
    return `There is no such snapshot, and none is written on CI. Run the test locally, and commit the snapshot.\n\nReceived: ${actual}`;
  }
  const remedy = isRepeated
    ? 'This call ran before with another value, and an inline snapshot holds only one. Use toMatchSnapshot().'
    : 'If the change is right, update the snapshot with -u.';
  const sides = [bare(expected), bare(actual)] as const;
  const options = { aAnnotation: 'Snapshot', bAnnotation: 'Received', expand: false };
  const diff = sides.some((side) => side.includes('\n'))
    ? utils.diff(...sides, options)
    : `Snapshot: ${sides[0]}\nReceived: ${sides[1]}`;
  return `${diff}\n\n${remedy}`;
}

export function matchSnapshot(snapshots: FileSnapshots, call: MatcherCall): SyncExpectationResult {
  const { name, context } = call;
  const { utils, promise } = context;
  if (context.isNot) throw misuse(call, 'Snapshot matchers cannot be used with not.');
  const isInline = name.includes('Inline');
  const { properties, text } = readArguments(call);
  let value = name.startsWith('toThrow') ? messageWithCauses(thrownBy(call)) : call.received;
  if (properties && (typeof value !== 'object' || value === null))
    throw misuse(call, `With properties, the received value must be an object, but is ${utils.stringify(value)}.`);

  const turn = snapshots.takeTurn(isInline ? undefined : text);
  const fail = (detail: () => string): SyncExpectationResult => {
    // The test goes on, so that one run shows all of its snapshots that differ.
    if (turn.mayGoOn) context.dontThrow();
    const heading = utils.matcherHint(name, undefined, '', { promise });
    return { pass: false, message: () => `${heading}\n\nSnapshot name: \`${turn.key}\`\n\n${detail()}` };
  };
  if (properties) {
    if (!context.equals(value, properties, [utils.iterableEquality, utils.subsetEquality]))
      return fail(() => utils.printDiffOrStringify(properties, value, 'Expected properties', 'Received value', false));
    value = withProperties(value, properties);
  }
  const locate = (): CallSite => {
    const place = call.locate();
    if (place) return { ...place, matcher: name, hasProperties: properties !== undefined };
    throw misuse(call, 'Cannot tell where this matcher was called. Use toMatchSnapshot(), which needs no place.');
  };
  const mismatch = isInline
    ? snapshots.matchInline(turn, value, text === undefined ? text : dedent(text), locate)
    : snapshots.matchStored(turn, value);
  return mismatch ? fail(() => explain(context, mismatch)) : PASSED;
}
