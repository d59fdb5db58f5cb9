import { isMatcher } from '../matching/argument-matcher';
import { argumentsMatch, argumentsMatchButForChanges } from '../matching/equality';
import { listCalls } from '../messages/describe-calls';
import type { Call } from '../recording/calls';
import type { Pattern } from './pattern-proxy';

function isOfMethod({ mock, method }: Pattern, call: Call): boolean {
  return call.mock === mock && call.method === method;
}

export function matches(pattern: Pattern, call: Call): boolean {
  return isOfMethod(pattern, call) && argumentsMatch(pattern.args, call.args);
}

export function callsMatching(pattern: Pattern): Call[] {
  return pattern.mock.candidatesFor(pattern.method, pattern.args).filter((call) => matches(pattern, call));
}

/** Plain values alone spell out one exact call, and so does a trailing `undefined`. */
function mayBeCutShort(args: readonly unknown[]): boolean {
  return args.length === 0 || (args.at(-1) !== undefined && args.some(isMatcher));
}

/**
 * None of `calls` matches the pattern. Says so if more than `allowed` of them miss it only for a reason that its
 * writer is unlikely to have meant.
 */
export function doubtAbout(pattern: Pattern, calls: readonly Call[], allowed: number): string | undefined {
  const { args } = pattern;
  const isShort = mayBeCutShort(args);
  const near = calls.filter(
    (call) =>
      isOfMethod(pattern, call) &&
      argumentsMatchButForChanges(args, isShort ? call.args.slice(0, args.length) : call.args),
  );
  if (near.length <= allowed) return undefined;
  const hasMoreArguments = near.some((call) => call.args.slice(args.length).some((extra) => extra !== undefined));
  const [reason, remedy] = hasMoreArguments
    ? [
        'These calls differ from it only in having more arguments:',
        'To mean any arguments, end with ...anyArgs(). To mean exactly these and no more, end with undefined.',
      ]
    : [
        'These calls passed that very object, which was changed afterwards:',
        'To mean the object as it is now, pass a copy or a literal.',
      ];
  return [reason, ...listCalls(near), '', remedy].join('\n');
}
