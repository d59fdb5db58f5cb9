import { withUsualFlags } from '../../system/v8-flags';

const { apply, defineProperty, getOwnPropertyDescriptor } = Reflect;

/**
 * Node loads members such as `Response` and `process.stdin` when they are first read, and reading them all would slow
 * every start. This calls `onFirstUse` before the reader or writer goes on, and keeps a mere read from changing the
 * owner. `isSetting`: the value lives behind the accessors, where comparing properties cannot see it.
 */
export function interceptFirstUse(
  owner: object,
  key: string,
  { get, set, enumerable }: PropertyDescriptor,
  onFirstUse: (value: unknown, isSetting: boolean) => void,
): void {
  let isUsed = false;
  /** Set where Node's getter puts the value in its own place. */
  let loaded: { value: unknown } | undefined;

  const use = (): void => {
    const before = getOwnPropertyDescriptor(owner, key);
    // Node's getter may itself write and read the member.
    isUsed = true;
    let value: unknown;
    try {
      value = withUsualFlags(() => apply(get!, owner, []));
    } catch (error) {
      isUsed = false;
      throw error;
    }
    const after = getOwnPropertyDescriptor(owner, key);
    if (before && (before.get !== after?.get || before.value !== after?.value)) {
      loaded = { value };
      defineProperty(owner, key, before);
    }
    onFirstUse(value, !loaded);
  };

  function read(this: unknown): unknown {
    if (!isUsed) use();
    return loaded ? loaded.value : apply(get!, this, []);
  }

  function write(this: object, value: unknown): void {
    if (!isUsed) use();
    if (loaded) defineProperty(this, key, { value, enumerable, configurable: true, writable: true });
    else apply(set!, this, [value]);
  }

  defineProperty(owner, key, { get: read, set: set && write });
}
