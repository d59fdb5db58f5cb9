import { inspect } from 'node:util';
import type { MockState } from './recording/mock-state';

class Adopter {
  constructor(target: object) {
    return target;
  }
}

/** Adds a private field to a mock. A WeakMap would do, but the collector is slow to free its entries. */
class Registered extends Adopter {
  readonly #state: MockState;

  constructor(mock: object, state: MockState) {
    super(mock);
    this.#state = state;
  }

  static stateOf(value: unknown): MockState | undefined {
    return Object(value) === value && #state in (value as object) ? (value as Registered).#state : undefined;
  }
}

export function register<Mocked extends object>(mock: Mocked, state: MockState): Mocked {
  new Registered(mock, state);
  return mock;
}

export const findState = Registered.stateOf;

export function isMock(value: unknown): boolean {
  return findState(value) !== undefined;
}

/** `usage` shows how the caller is meant to be called. */
export function stateOf(value: unknown, usage: string): MockState {
  const state = findState(value);
  if (state) return state;
  const given = inspect(value, { depth: 0, breakLength: Infinity });
  throw new TypeError(`Expected a mock or a spy, but got ${given}. Pass the mock itself, as in ${usage}.`);
}
