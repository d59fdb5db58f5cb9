// From what a test holds, a mock or one of its methods, to the record behind it.
import { inspect } from 'node:util';
import type { MemberName } from '../../annotations/types';
import { createMark, mockMark } from '../marks';
import type { MockState } from './mock-state';

export const methodMark = createMark<{ mock: MockState; method: MemberName }>();

/** The objects that `spyOn` has changed. They are spies only for a while, and still compare as what they are. */
export const spiedInPlace = new WeakMap<object, MockState>();

export function register<Mocked extends object>(mock: Mocked, state: MockState): Mocked {
  mockMark.put(mock, state);
  return mock;
}

export function findState(value: unknown): MockState | undefined {
  return (mockMark.read(value) as MockState | undefined) ?? spiedInPlace.get(value as object);
}

/** `usage` shows how the caller is meant to be called. */
export function stateOf(value: unknown, usage: string): MockState {
  const state = findState(value);
  if (state) return state;
  const given = inspect(value, { depth: 0, breakLength: Infinity });
  throw new TypeError(`Expected a mock or a spy, but got ${given}. Pass the mock itself, as in ${usage}.`);
}
