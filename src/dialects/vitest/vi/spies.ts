// Vitest 3 and 4 differ in what a mock does after `new`, a reset and a restore, so each has its own package.
import type { Libraries } from '../libraries';

type Callable = (...args: unknown[]) => unknown;

export interface Spies {
  /** Whether an automatic mock leaves getters as they are. */
  readonly keepsGetters?: boolean;
  fn(implementation?: Callable): Callable;
  spyOn(...args: never[]): unknown;
  clearAllMocks(): void;
  resetAllMocks(): void;
  restoreAllMocks(): void;
  /** For an automatic mock. With `callsThrough` it does what the original does. */
  standIn(original: Callable, callsThrough: boolean): Callable;
}

function methodsOf({ prototype }: Callable): (string | symbol)[] {
  const isMethod = (name: string | symbol): boolean =>
    typeof Object.getOwnPropertyDescriptor(prototype, name)!.value === 'function';
  return prototype ? Reflect.ownKeys(prototype as object).filter(isMethod) : [];
}

function spiesOf4(libraries: Libraries): Spies {
  const library = libraries.load('@vitest/spy');
  const standIn: Spies['standIn'] = (original, callsThrough) =>
    library.createMockInstance({
      name: original.name,
      prototypeMembers: methodsOf(original),
      originalImplementation: callsThrough ? original : undefined,
      keepMembersImplementation: callsThrough,
    }) as Callable;
  return { ...library, standIn } as Spies;
}

function spiesOf3(libraries: Libraries): Spies {
  const { fn, spyOn, mocks } = libraries.load('vitest-spy-3');
  return {
    keepsGetters: true,
    fn,
    spyOn,
    clearAllMocks: () => mocks.forEach((mock) => mock.mockClear()),
    resetAllMocks: () => mocks.forEach((mock) => mock.mockReset()),
    restoreAllMocks: () => [...mocks].reverse().forEach((mock) => mock.mockRestore()),
    standIn(original, callsThrough) {
      const isClass = /^class\b/.test(Function.prototype.toString.call(original));
      const mock: Callable = fn(function (this: unknown, ...args: unknown[]): unknown {
        if (!callsThrough) return undefined;
        return isClass ? Reflect.construct(original, args, mock) : original.apply(this, args);
      }).mockName(original.name);
      return mock;
    },
  } as Spies;
}

export function loadSpies(libraries: Libraries, version: number): Spies {
  return version > 3 ? spiesOf4(libraries) : spiesOf3(libraries);
}
