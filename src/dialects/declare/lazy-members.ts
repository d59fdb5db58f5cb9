/** Made when it is first read, since a file uses few of the names, and modifiers combine without end. */
export function defineLazily(holder: object, name: string, create: () => unknown): void {
  const keep = (value: unknown): unknown => {
    Object.defineProperty(holder, name, { value, writable: true, enumerable: true, configurable: true });
    return value;
  };
  Object.defineProperty(holder, name, { get: () => keep(create()), set: keep, enumerable: true, configurable: true });
}
