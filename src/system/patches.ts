// Every change that the runner makes to a built-in's member is made here. None is dropped silently: a patch that does
// not take would leave a guarantee unkept.
const { apply, construct, defineProperty, get, getOwnPropertyDescriptor } = Reflect;

type Method = (...args: unknown[]) => unknown;

/** `proceed` makes the real call, with `args` as they are by then. */
export type Around<Self = unknown> = (proceed: () => unknown, args: unknown[], self: Self) => unknown;

/** Takes a patch off, unless somebody else has patched over it. */
export type Unpatch = () => void;

/** Puts `value` in a member's place, and keeps its attributes. */
export function replaceMember(owner: object, name: string, value: unknown): Unpatch {
  const put = (to: unknown): boolean =>
    getOwnPropertyDescriptor(owner, name)?.writable
      ? defineProperty(owner, name, { value: to })
      : Reflect.set(owner, name, to);
  const before: unknown = get(owner, name);
  if (!put(value))
    throw new TypeError(`annot-test has to replace the built-in ${name}, which has been made read-only.`);
  return () => void (get(owner, name) === value && put(before));
}

function functionAt(owner: object, name: string): Method {
  const real: unknown = get(owner, name);
  if (typeof real === 'function') return real as Method;
  throw new TypeError(`annot-test has to watch the built-in function ${name}, which is missing.`);
}

/** The function keeps its name, its length and its own members. */
export function wrapCalls<Self extends object>(owner: Self, name: string, around: Around<Self>): Unpatch {
  const wrapper = new Proxy(functionAt(owner, name), {
    apply: (real, self: Self, args: unknown[]) => around(() => apply(real, self, args), args, self),
  });
  return replaceMember(owner, name, wrapper);
}

export function wrapConstruction(owner: object, name: string, around: Around<undefined>): Unpatch {
  const wrapper = new Proxy(functionAt(owner, name), {
    construct: (real, args: unknown[], target) =>
      around(() => construct(real, args, target), args, undefined) as object,
  });
  return replaceMember(owner, name, wrapper);
}

/** For a function that is called too often for a proxy. It prints as native code, which libraries check. */
export function replaceAsNative(owner: object, name: string, substitute: (...args: never[]) => unknown): Unpatch {
  const bound = substitute.bind(undefined);
  defineProperty(bound, 'name', { value: name });
  return replaceMember(owner, name, bound);
}

export function unpatchAll(patches: readonly Unpatch[]): void {
  for (let index = patches.length - 1; index >= 0; index--) patches[index]!();
}
