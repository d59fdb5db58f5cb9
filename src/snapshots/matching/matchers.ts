import { types } from 'node:util';
import type { MatcherContext, SyncExpectationResult } from 'expect';
import type { CallSite } from '../records';
import type { Mismatch } from './changes';
import type { FileSnapshots } from './file-snapshots';
import { remedyFor } from './remedies';
import { asInJest29, mayDifferInJest29 } from './jest-29';
import { dedent, textsOf, withProperties } from './serialize';

export type MatcherName = `to${'Match' | 'ThrowErrorMatching'}${'' | 'Inline'}Snapshot`;

export interface MatcherCall {
  readonly name: MatcherName;
  readonly context: MatcherContext;
  readonly received: unknown;
  readonly args: readonly unknown[];
  /** Its stack leads to the caller. */
  origin(): Error;
  /** The place in the project from which the matcher was called. */
  locate(): Pick<CallSite, 'path' | 'line' | 'column' | 'textThatRan'> | undefined;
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

function explain({ utils }: MatcherContext, mismatch: Mismatch): string {
  const { expected, actual } = mismatch;
  const bare = (text: string): string => text.replace(/^\n(.*)\n$/s, '$1');
  const remedy = remedyFor(mismatch);
  if (expected === undefined) return `${remedy}\n\nReceived: ${actual}`;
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
  const thrown = name.startsWith('toThrow') ? (Object(thrownBy(call)) as Error) : undefined;
  let value = thrown ? messageWithCauses(thrown) : call.received;
  if (properties && (typeof value !== 'object' || value === null))
    throw misuse(call, `With properties, the received value must be an object, but is ${utils.stringify(value)}.`);

  const turn = snapshots.takeTurn(isInline ? undefined : text);
  const describe = (detail: string, key = snapshots.keyOf(turn)): string =>
    `${utils.matcherHint(name, undefined, '', { promise })}\n\nSnapshot name: \`${key}\`\n\n${detail}`;
  const fail = (message: () => string): SyncExpectationResult => {
    // The test goes on, so that one run shows all of its snapshots that differ.
    if (turn.take && !turn.take.attempt.expectsFailure) context.dontThrow();
    return { pass: false, message };
  };
  if (properties) {
    if (!context.equals(value, properties, [utils.iterableEquality, utils.subsetEquality]))
      return fail(() =>
        describe(utils.printDiffOrStringify(properties, value, 'Expected properties', 'Received value', false)),
      );
    value = withProperties(value, properties);
  }
  const locate = (): CallSite => {
    const place = call.locate();
    if (place)
      return { ...place, matcher: name, hasProperties: properties !== undefined, hasSnapshot: text !== undefined };
    throw misuse(call, 'Cannot tell where this matcher was called. Use toMatchSnapshot(), which needs no place.');
  };
  const messageOf = (found: Mismatch): string => describe(explain(context, found), found.key);
  // Only among tests of one title can the verdict come after the call has returned.
  const origin = turn.test.group.members.length > 1 || turn.test.followsUnknown ? call.origin() : undefined;
  const blame = (found: Mismatch): Error => {
    const error = Object.assign(new Error(messageOf(found)), { name: 'AssertionError' });
    return Object.assign(error, { stack: `${String(error)}${origin?.stack?.replace(/^.*/, '') ?? ''}` });
  };
  const print = (isOld: boolean): string[] => {
    const { printing, isForJest29 } = snapshots;
    const texts = textsOf(value, printing, isOld);
    const mayDiffer = thrown ? value !== thrown.message : mayDifferInJest29(texts[0]!);
    if (!mayDiffer || !(isForJest29 || (!isInline && snapshots.isFromJest29))) return texts;
    const earlier = textsOf(thrown ? thrown.message : value, asInJest29(printing), isOld);
    return isForJest29 ? [...earlier, ...texts] : [...texts, ...earlier];
  };
  const mismatch = isInline
    ? snapshots.matchInline(turn, print, text === undefined ? text : dedent(text), locate)
    : snapshots.matchStored(turn, print, blame);
  return mismatch ? fail(() => messageOf(mismatch)) : PASSED;
}
