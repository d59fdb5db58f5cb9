import { inspect } from 'node:util';

let isMatcherAbout = false;

/** Shaped like `expect`'s asymmetric matchers, so that it works at any depth, and within `expect` too. */
export class ArgumentMatcher {
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');

  constructor(
    private readonly description: string,
    readonly asymmetricMatch: (actual: unknown) => boolean,
  ) {
    isMatcherAbout = true;
  }

  toString(): string {
    return this.description;
  }

  toAsymmetricMatcher(): string {
    return this.description;
  }

  /** @internal Its declaration would need Node's types. */
  [inspect.custom](): string {
    return this.description;
  }
}

/** Stands for all the arguments that are left. */
export class RestMatcher extends ArgumentMatcher {}

export function isLiteralObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

export function isMatcher(value: unknown): value is ArgumentMatcher {
  return typeof value === 'object' && typeof (value as Partial<ArgumentMatcher> | null)?.asymmetricMatch === 'function';
}

function holdsMatcher(value: unknown, depth: number): boolean {
  if (isMatcher(value)) return true;
  if (depth === 0 || !(Array.isArray(value) || isLiteralObject(value))) return false;
  return Object.values(Object.getOwnPropertyDescriptors(value)).some((field) => holdsMatcher(field.value, depth - 1));
}

export function hasMatchersWithin(args: readonly unknown[]): boolean {
  return args.some((argument) => holdsMatcher(argument, 4));
}

/** Looks within the arguments only if a matcher was made since the last call, so that real calls do not pay for it. */
export function hasMatchers(args: readonly unknown[]): boolean {
  if (!isMatcherAbout) {
    for (let index = 0; index < args.length; index++) if (isMatcher(args[index])) return true;
    return false;
  }
  isMatcherAbout = false;
  return hasMatchersWithin(args);
}
