import { withUsualFlags } from '../../system/v8-flags';

/** These have setters that other parts of Node rely on, and are watched by value. */
export const EAGER_GLOBALS = ['Buffer', 'process', 'performance'] as const;

/**
 * Node loads globals such as `Response` and `crypto` when they are first read, and reading them all would slow every
 * start. This tells `onFirstRead` of each before the reader has it, and keeps a mere read from changing `globalThis`.
 */
export function interceptLazyGlobals(onFirstRead: (value: unknown) => void): void {
  const { defineProperty, getOwnPropertyDescriptor } = Object;
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    const { get, set, enumerable, configurable } = getOwnPropertyDescriptor(globalThis, name)!;
    if (!get || !configurable || (EAGER_GLOBALS as readonly string[]).includes(name)) continue;
    let value: unknown;
    const read = (): unknown => {
      if (value !== undefined) return value;
      const current = getOwnPropertyDescriptor(globalThis, name);
      value = withUsualFlags(() => get.call(globalThis));
      if (current) defineProperty(globalThis, name, current);
      onFirstRead(value);
      return value;
    };
    const write = (to: unknown): void =>
      void defineProperty(globalThis, name, { value: to, enumerable, configurable, writable: true });
    defineProperty(globalThis, name, { get: read, set: set && write });
  }
}
