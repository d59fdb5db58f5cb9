import { createProxy } from '../../annotations/proxy';
import type { MemberName } from '../../annotations/types';
import { captureOuterSite, isBetween, placeOf, type CallSite } from '../call-site';
import { checkMatchers } from '../matching/misuse';
import type { CallPattern } from '../recording/calls';
import type { Link, MockState } from '../recording/mock-state';

export type Pattern = CallPattern<MockState>;

export function checkPattern({ mock, method, args }: Pattern): void {
  mock.behaviour.checkMethod?.(method);
  checkMatchers(args);
}

/**
 * In `verify(db.query()).count()`, the call of `query` is the test's way to name a mock, and no interaction. Such calls
 * are known by their place in the source, between the start of the expression and its last call.
 */
export function takeBackChain(
  mock: MockState,
  last: Link | undefined,
  start: CallSite,
  end: CallSite | undefined,
): void {
  let link = last;
  for (; link && isBetween(placeOf(start), placeOf(link.site), placeOf(end)); link = link.previous)
    link.mock.takeBack(link.sequence);
  if (link !== last) mock.reachedBy = undefined;
}

/** Looks like the mock, but a call on it only says which call is meant, as in `verify(mock).save(order)`. */
export function patternProxy<Mocked>(
  state: MockState,
  start: CallSite,
  use: (pattern: Pattern) => void,
  onRead?: (method: string) => void,
): Mocked {
  const { link } = state;
  const describe = (method: MemberName, args: unknown[]): void => {
    if (link) takeBackChain(state, link, start, captureOuterSite());
    use({ ...state.route(method), args });
  };
  const methods = createProxy<Record<MemberName, unknown>>(null, ({ name, args }) => describe(name, args));
  return new Proxy(function () {}.bind(undefined), {
    get(_, name) {
      if (methods[name]) onRead?.(String(name));
      return methods[name];
    },
    apply: (_, __, args: unknown[]) => describe('', args),
    construct: (_, args: unknown[]) => (describe('', args), {}),
  }) as Mocked;
}
