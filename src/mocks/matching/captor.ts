import { asItWas, pendingCaptures } from './equality';
import { ArgumentMatcher } from './argument-matcher';
import { originalOf, snapshotOf } from './snapshot';

export interface ArgumentCaptor<Value> {
  /** Stands for an argument in `verify` or `when`, and keeps what was passed there. */
  capture(): Value;
  /** The last captured argument. */
  readonly value: Value;
  readonly values: Value[];
}

const captorsByCapture = new WeakMap<object, RecordingCaptor<unknown>>();

/** Its getters are on the prototype, where a printer that walks the test's fields does not run them. */
export class RecordingCaptor<Value> implements ArgumentCaptor<Value> {
  private readonly captured: (() => Value)[] = [];

  constructor(private readonly name: string) {
    captorsByCapture.set(this.capture, this);
  }

  readonly capture = (): Value => {
    const keepIfCallMatches = (actual: unknown): boolean => pendingCaptures.push(() => this.keep(actual)) > 0;
    return new ArgumentMatcher(`${this.name}.capture()`, keepIfCallMatches) as Value;
  };

  /** How it should have been written, if the value is a captor or its `capture` that was not called. */
  static usageOf(value: unknown): string | undefined {
    const captor = value instanceof RecordingCaptor ? value : captorsByCapture.get(value as object);
    return captor && `${captor.name}.capture()`;
  }

  get values(): Value[] {
    return this.captured.map((read) => read());
  }

  get value(): Value {
    const { captured, name } = this;
    if (captured.length > 0) return captured.at(-1)!();
    throw new Error(`${name} has captured nothing. First pass ${name}.capture() as an argument in verify(...).`);
  }

  private keep(actual: unknown): () => void {
    const copy = originalOf(actual) === actual ? snapshotOf(actual) : actual;
    const read = (): Value => asItWas(copy) as Value;
    this.captured.push(read);
    return () => void this.captured.splice(this.captured.lastIndexOf(read), 1);
  }
}
