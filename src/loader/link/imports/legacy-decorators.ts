// What `experimentalDecorators` means at run time, for code that oxc compiled.
type Decorator = (target: object, key?: PropertyKey, detail?: unknown) => unknown;

/**
 * With a key, `descriptor` is `null` for a method or an accessor, and `undefined` for a field.
 * The annotation kit tells a decorator's call by the name of this function, which is the one that tsc gives it.
 */
export function __decorate(
  decorators: readonly (Decorator | undefined)[],
  target: object,
  key?: PropertyKey,
  descriptor?: null,
): unknown {
  const isClass = key === undefined;
  let result: unknown = isClass
    ? target
    : descriptor === null
      ? Object.getOwnPropertyDescriptor(target, key)
      : undefined;
  for (let index = decorators.length - 1; index >= 0; index--) {
    const decorator = decorators[index];
    if (decorator) result = (isClass ? decorator(result as object) : decorator(target, key, result)) || result;
  }
  if (!isClass && result) Object.defineProperty(target, key, result);
  return result;
}

export function decorateParameter(index: number, decorator: Decorator): Decorator {
  return (target, key) => void decorator(target, key, index);
}

/** As in tsc's output, nothing is recorded unless a library such as reflect-metadata is loaded. */
export function designMetadata(entries: Record<string, unknown>): Decorator {
  const { metadata } = Reflect as { metadata?: (key: string, value: unknown) => Decorator };
  const decorators =
    typeof metadata !== 'function'
      ? []
      : Object.keys(entries).map((key) => metadata.call(Reflect, `design:${key}`, entries[key]));
  return (target, key) => decorators.reverse().forEach((decorator) => decorator(target, key));
}
