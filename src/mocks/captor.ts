import { asItWas, pendingCaptures } from './equality';
import { ArgumentMatcher } from './matchers';
import { snapshotOf } from './snapshot';

export interface ArgumentCaptor<Value> {
  /** Stands for an argument in `verify` or `when`, and keeps what was passed there. */
  capture(): Value;
  /** The last captured argument. */
  readonly value: Value;
  readonly values: Value[];
}

export function createCaptor<Value>(name: string): ArgumentCaptor<Value> {
  const captured: (() => Value)[] = [];
  const keep = (actual: unknown): boolean => {
    pendingCaptures.push(() => {
      const copy = snapshotOf(actual);
      const read = (): Value => asItWas(actual, copy) as Value;
      captured.push(read);
      return () => void captured.splice(captured.indexOf(read), 1);
    });
    return true;
  };
  return {
    capture: () => new ArgumentMatcher(`${name}.capture()`, keep) as Value,
    get values() {
      return captured.map((read) => read());
    },
    get value() {
      if (captured.length > 0) return captured.at(-1)!();
      throw new Error(`${name} has captured nothing. First pass ${name}.capture() as an argument in verify(...).`);
    },
  };
}
