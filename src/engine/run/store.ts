import { closerOf } from '../../api/closing';
import type { Store } from '../../api/extension';

export class ScopedStore implements Store {
  private values?: Map<unknown, unknown>;
  private readonly closers: (() => unknown)[] = [];

  constructor(private readonly parent?: ScopedStore) {}

  get<Value>(key: unknown): Value | undefined {
    return this.values?.has(key) ? (this.values.get(key) as Value) : this.parent?.get(key);
  }

  set(key: unknown, value: unknown): void {
    const isNew = !this.values || ![...this.values.values()].includes(value);
    (this.values ??= new Map()).set(key, value);
    const close = isNew && closerOf(value);
    if (close) this.onClose(close);
  }

  getOrCreate<Value>(key: unknown, create: () => Value): Value {
    if (!this.has(key)) this.set(key, create());
    return this.get(key)!;
  }

  onClose(close: () => unknown): void {
    this.closers.push(close);
  }

  get hasClosers(): boolean {
    return this.closers.length > 0;
  }

  /** The next thing to close, last one first. */
  takeCloser(): (() => unknown) | undefined {
    return this.closers.pop();
  }

  private has(key: unknown): boolean {
    return this.values?.has(key) === true || this.parent?.has(key) === true;
  }
}
