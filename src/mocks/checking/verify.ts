import { argumentsOf, type Call } from '../recording/call-log';
import { captureCallSite, MockFailure } from '../recording/call-site';
import { listCalls, showMethod, showPattern, type CallPattern } from '../messages/describe-calls';
import { diffNearest } from '../messages/diff-calls';
import { argumentsMatch, commitCaptures } from '../matching/equality';
import { latest, type MockState } from '../recording/mock-state';
import { describeMode, times, type VerificationMode } from './modes';
import { patternProxy } from './pattern-proxy';
import { stateOf } from '../registry';
import { mustBeFinished } from './session';

function matches({ mock, method, args }: CallPattern, call: Call): boolean {
  return call.mock === mock && call.method === method && argumentsMatch(args, argumentsOf(call));
}

function accepts({ least, most }: VerificationMode, count: number): boolean {
  return least <= count && count <= most;
}

function markVerified(pattern: CallPattern, calls: readonly Call[]): void {
  for (const call of calls) {
    call.verified = true;
    if (matches(pattern, call)) commitCaptures();
  }
}

function countFailure(pattern: CallPattern, mode: VerificationMode, found: readonly Call[]): MockFailure {
  const { mock, method } = pattern;
  const sameMethod = mock.calls.filter((call) => call.method === method);
  const heading = [
    `Wanted ${describeMode(mode)}, but found ${found.length || 'none'}:`,
    `  ${showPattern(pattern)}`,
    '',
  ];
  if (sameMethod.length === 0) {
    const others = mock.calls.length > 0 ? [`Other calls on ${mock.name}:`, ...listCalls(mock.calls)] : [];
    return new MockFailure([...heading, `${showMethod(pattern)} was never called.`, ...others].join('\n'));
  }
  const isTooMany = found.length > mode.most;
  const missed = sameMethod.filter((call) => !matches(pattern, call));
  const details = isTooMany
    ? ['The matching calls:', ...listCalls(found)]
    : [`Calls of ${showMethod(pattern)}:`, ...listCalls(sameMethod), ...diffNearest(pattern, missed)];
  return new MockFailure([...heading, ...details].join('\n'));
}

function startVerifying<Mocked>(
  mock: Mocked,
  mode: VerificationMode,
  caller: CallableFunction,
  check: (pattern: CallPattern) => void,
): Mocked {
  const state = stateOf(mock, 'verify(orders).save(order)');
  if (typeof mode?.least !== 'number') {
    throw new TypeError('The second argument of verify must be times(n), never(), atLeast(n) or atMost(n).');
  }
  let methodRead: string | undefined;
  const describe = (): string => {
    const start = `verify(${state.name})`;
    return methodRead
      ? `${start}.${methodRead} checked nothing, because it lacks its parentheses. Write ${start}.${methodRead}(arguments).`
      : `${start} checked nothing. Follow it with a call, as in ${start}.method(arguments).`;
  };
  const finish = mustBeFinished(describe, captureCallSite(caller));
  const use = (pattern: CallPattern): void => {
    finish();
    latest.mock = undefined;
    check(pattern);
  };
  return patternProxy(state, use, (name) => (methodRead = name));
}

/**
 * Checks that the call written after it was made: once, unless `mode` says otherwise.
 *
 * @example
 * verify(orders, times(2)).save(any());
 */
export function verify<Mocked>(mock: Mocked, mode: VerificationMode = times(1)): Mocked {
  return startVerifying(mock, mode, verify, (pattern) => {
    const found = pattern.mock.calls.filter((call) => matches(pattern, call));
    if (!accepts(mode, found.length)) throw countFailure(pattern, mode, found);
    markVerified(pattern, found);
  });
}

function callsOn(states: readonly MockState[]): Call[] {
  return [...new Set(states.flatMap(({ interactions }) => interactions))].sort((a, b) => a.sequence - b.sequence);
}

function statesOf(mocks: readonly unknown[], usage: string): MockState[] {
  if (mocks.length === 0) throw new TypeError(`No mock was given. Name one or more, as in ${usage}.`);
  return mocks.map((mock) => stateOf(mock, usage));
}

/** NestJS calls these on every provider that has them, and a mock has every method. */
const CONTAINER_HOOK = /^(?:onModule(?:Init|Destroy)|onApplication(?:Bootstrap|Shutdown)|beforeApplicationShutdown)$/;

function refuseLeftovers(unverified: readonly Call[]): void {
  const calls = unverified.filter(({ method }) => !CONTAINER_HOOK.test(String(method)));
  if (calls.length === 0) return;
  throw new MockFailure([`Wanted no more interactions, but found ${calls.length}:`, ...listCalls(calls)].join('\n'));
}

/** Fails if any call on these mocks was neither verified nor answered by a strict stub, which checks it already. */
export function verifyNoMoreInteractions(...mocks: [unknown, ...unknown[]]): void {
  const calls = callsOn(statesOf(mocks, 'verifyNoMoreInteractions(orders)'));
  refuseLeftovers(
    calls.filter(
      ({ verified, answeredBy, mock }) => !verified && (!answeredBy || answeredBy.lenient || mock.isLenient),
    ),
  );
}

export interface InOrder {
  /** Like `verify`, but sees only the calls after the last one that it verified. */
  verify<Mocked>(mock: Mocked, mode?: VerificationMode): Mocked;
  /** Fails if there is any call after the last one that it verified. */
  verifyNoMoreInteractions(): void;
}

/** As in Mockito: the first unbroken run of matching calls if that is exactly enough, and otherwise all of them. */
function chooseInOrder(pattern: CallPattern, mode: VerificationMode, later: readonly Call[]): Call[] {
  const found = later.filter((call) => matches(pattern, call));
  const start = later.indexOf(found[0]!);
  const run = found.filter((call, index) => later[start + index] === call);
  return mode.least === mode.most && run.length === mode.least ? run : found;
}

/**
 * Verifies the order of calls, across mocks.
 *
 * @example
 * const order = inOrder(payments, orders);
 * order.verify(payments).charge(100);
 * order.verify(orders).save(any());
 */
export function inOrder(...mocks: [unknown, ...unknown[]]): InOrder {
  const states = statesOf(mocks, 'inOrder(payments, orders)');
  let previous: Call | undefined;
  const laterCalls = (): Call[] => callsOn(states).filter(({ sequence }) => sequence > (previous?.sequence ?? 0));

  function verifyNext<Mocked>(mock: Mocked, mode: VerificationMode = times(1)): Mocked {
    const state = stateOf(mock, 'order.verify(orders).save(order)');
    if (!states.some(({ family }) => family.includes(state)))
      throw new TypeError(`${state.name} was not passed to inOrder(...). Add it there.`);
    return startVerifying(mock, mode, verifyNext, (pattern) => {
      const found = chooseInOrder(pattern, mode, laterCalls());
      if (!accepts(mode, found.length)) {
        if (!previous || !pattern.mock.calls.some((call) => matches(pattern, call)))
          throw countFailure(pattern, mode, found);
        const heading = `Wanted ${describeMode(mode)} in order, but found ${found.length || 'none'}:`;
        const lines = [heading, `  ${showPattern(pattern)}`, 'after:', ...listCalls([previous]), '', 'The real order:'];
        throw new MockFailure([...lines, ...listCalls(callsOn(states))].join('\n'));
      }
      markVerified(pattern, found);
      previous = found.at(-1) ?? previous;
    });
  }
  return { verify: verifyNext, verifyNoMoreInteractions: () => refuseLeftovers(laterCalls()) };
}
