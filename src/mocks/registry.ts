import { inspect } from 'node:util';
import type { MockState } from './mock-state';

export const mockStates = new WeakMap<object, MockState>();

export function isMock(value: unknown): boolean {
  return mockStates.has(value as object);
}

/** `usage` shows how the caller is meant to be called. */
export function stateOf(value: unknown, usage: string): MockState {
  const state = mockStates.get(value as object);
  if (state) return state;
  const given = inspect(value, { depth: 0, breakLength: Infinity });
  throw new TypeError(`Expected a mock or a spy, but got ${given}. Pass the mock itself, as in ${usage}.`);
}
