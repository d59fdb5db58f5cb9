/** Lets a subclass add its private fields to any object. */
export class Adopter {
  constructor(target: object) {
    return target;
  }
}

export interface Mark<Value> {
  /** An object can get each mark once. */
  put(target: object, value: Value): void;
  read(target: unknown): Value | undefined;
}

/** Attaches a value to an object in a private field. A WeakMap would do, but the collector is slow to free its entries. */
export function createMark<Value>(): Mark<Value> {
  return class Marked extends Adopter {
    readonly #value: Value;

    constructor(target: object, value: Value) {
      super(target);
      this.#value = value;
    }

    static put(target: object, value: Value): void {
      new Marked(target, value);
    }

    static read(target: unknown): Value | undefined {
      return Object(target) === target && #value in (target as object) ? (target as Marked).#value : undefined;
    }
  };
}

export const mockMark = createMark<object>();

export function isMock(value: unknown): boolean {
  return mockMark.read(value) !== undefined;
}
