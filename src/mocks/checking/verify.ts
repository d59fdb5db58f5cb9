import { captureCallSite, MockFailure } from '../call-site';
import { commitCaptures } from '../matching/equality';
import { listCalls, showMethod, showPattern } from '../messages/describe-calls';
import { diffNearest } from '../messages/diff-calls';
import type { Call } from '../recording/calls';
import { latest, revisionOfCalls, type MockState } from '../recording/mock-state';
import { stateOf } from '../recording/registry';
import { callsMatching, doubtAbout, matches } from './finding-calls';
import { describeMode, times, type VerificationMode } from './modes';
import { checkPattern, patternProxy, type Pattern } from './pattern-proxy';
import type { Described } from './pattern-types';
import { mustBeFinished } from './session';

function accepts({ least, most }: VerificationMode, count: number): boolean {
  return least <= count && count <= most;
}

function markVerified(pattern: Pattern, calls: readonly Call[]): void {
  for (const call of calls) {
    call.verified = true;
    if (matches(pattern, call)) commitCaptures();
  }
}

function countFailure(pattern: Pattern, mode: VerificationMode, found: readonly Call[]): MockFailure {
  const { mock, method } = pattern;
  const sameMethod = mock.callsOf(method);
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

/** A verification that found nothing and is content with that may have been looking for the wrong thing. */
function refuseDoubt(pattern: Pattern, mode: VerificationMode, calls: readonly Call[]): void {
  const doubt = doubtAbout(pattern, calls, mode.most);
  if (doubt)
    throw new MockFailure([`Wanted ${describeMode(mode)}:`, `  ${showPattern(pattern)}`, '', doubt].join('\n'));
}

function startVerifying<Mocked>(
  mock: Mocked,
  mode: VerificationMode,
  caller: CallableFunction,
  check: (pattern: Pattern) => void,
): Described<Mocked> {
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
  const site = captureCallSite(caller);
  const finish = mustBeFinished(describe, site);
  const use = (pattern: Pattern): void => {
    finish();
    latest.mock = undefined;
    checkPattern(pattern);
    check(pattern);
  };
  return patternProxy(state, site, use, (name) => (methodRead = name));
}

/**
 * Checks that the call written after it was made: once, unless `mode` says otherwise.
 *
 * @example
 * verify(orders, times(2)).save(any());
 */
export function verify<Mocked>(mock: Mocked, mode: VerificationMode = times(1)): Described<Mocked> {
  return startVerifying(mock, mode, verify, (pattern) => {
    const found = callsMatching(pattern);
    if (!accepts(mode, found.length)) throw countFailure(pattern, mode, found);
    if (found.length === 0) refuseDoubt(pattern, mode, pattern.mock.callsOf(pattern.method));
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

function refuseLeftovers(unverified: readonly Call[], wanted = 'no more interactions'): void {
  const calls = unverified.filter(({ method }) => !CONTAINER_HOOK.test(String(method)));
  if (calls.length === 0) return;
  throw new MockFailure([`Wanted ${wanted}, but found ${calls.length}:`, ...listCalls(calls)].join('\n'));
}

/** Fails if any of these mocks was called at all. */
export function verifyNoInteractions(...mocks: [unknown, ...unknown[]]): void {
  refuseLeftovers(callsOn(statesOf(mocks, 'verifyNoInteractions(orders)')), 'no interactions');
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
  verify<Mocked>(mock: Mocked, mode?: VerificationMode): Described<Mocked>;
  /** Fails if there is any call after the last one that it verified. */
  verifyNoMoreInteractions(): void;
}

/** As in Mockito: the first unbroken run of matching calls if that is exactly enough, and otherwise all of them. */
function chooseInOrder(pattern: Pattern, mode: VerificationMode, calls: readonly Call[], from: number): Call[] {
  const matchesAt = (position: number): boolean => position < calls.length && matches(pattern, calls[position]!);
  let start = from;
  while (start < calls.length && !matchesAt(start)) start++;
  let end = start;
  while (matchesAt(end)) end++;
  const run = calls.slice(start, end);
  if (mode.least === mode.most && run.length === mode.least) return run;
  return [...run, ...calls.slice(end).filter((call) => matches(pattern, call))];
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
  /** The place in the timeline after `previous`. */
  let next = 0;
  let known = { calls: [] as Call[], revision: -1 };
  const timeline = (): Call[] => {
    if (known.revision !== revisionOfCalls()) {
      known = { calls: callsOn(states), revision: revisionOfCalls() };
      next = known.calls.findLastIndex(({ sequence }) => sequence <= (previous?.sequence ?? 0)) + 1;
    }
    return known.calls;
  };
  const laterCalls = (): Call[] => timeline().slice(next);

  function verifyNext<Mocked>(mock: Mocked, mode: VerificationMode = times(1)): Described<Mocked> {
    const state = stateOf(mock, 'order.verify(orders).save(order)');
    if (!states.some((passed) => passed === state || passed.family.includes(state)))
      throw new TypeError(`${state.name} was not passed to inOrder(...). Add it there.`);
    return startVerifying(mock, mode, verifyNext, (pattern) => {
      const found = chooseInOrder(pattern, mode, timeline(), next);
      if (!accepts(mode, found.length)) {
        if (!previous || callsMatching(pattern).length === 0) throw countFailure(pattern, mode, found);
        const heading = `Wanted ${describeMode(mode)} in order, but found ${found.length || 'none'}:`;
        const lines = [heading, `  ${showPattern(pattern)}`, 'after:', ...listCalls([previous]), '', 'The real order:'];
        throw new MockFailure([...lines, ...listCalls(callsOn(states))].join('\n'));
      }
      if (found.length === 0) refuseDoubt(pattern, mode, laterCalls());
      markVerified(pattern, found);
      previous = found.at(-1) ?? previous;
      if (found.length > 0) next = timeline().indexOf(previous!, next) + 1;
    });
  }
  return { verify: verifyNext, verifyNoMoreInteractions: () => refuseLeftovers(laterCalls()) };
}
