import { createProxy } from '../../annotations/proxy';
import type { MemberName } from '../../annotations/types';
import type { CallPattern } from '../messages/describe-calls';
import type { MockState } from '../recording/mock-state';

/** Looks like the mock, but a call on it only says which call is meant, as in `verify(mock).save(order)`. */
export function patternProxy<Mocked>(
  state: MockState,
  use: (pattern: CallPattern) => void,
  onRead?: (method: string) => void,
): Mocked {
  const describe = (method: MemberName, args: unknown[]): void => use({ ...state.route(method), args });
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
