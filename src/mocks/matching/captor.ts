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

/** Its getters are on the prototype, where a printer that walks the test's fields does not run them. */
export class RecordingCaptor<Value> implements ArgumentCaptor<Value> {
  private readonly captured: (() => Value)[] = [];

  constructor(private readonly name: string) {}

  readonly capture = (): Value => {
    const keepIfCallMatches = (actual: unknown): boolean => pendingCaptures.push(() => this.keep(actual)) > 0;
    return new ArgumentMatcher(`${this.name}.capture()`, keepIfCallMatches) as Value;
  };

  get values(): Value[] {
    return this.captured.map((read) => read());
  }

  get value(): Value {
    const { captured, name } = this;
    if (captured.length > 0) return captured.at(-1)!();
    throw new Error(`${name} has captured nothing. First pass ${name}.capture() as an argument in verify(...).`);
  }

  private keep(actual: unknown): () => void {
    const copy = snapshotOf(actual);
    const read = (): Value => asItWas(actual, copy) as Value;
    this.captured.push(read);
    return () => void this.captured.splice(this.captured.indexOf(read), 1);
  }
}
