import { inspect } from 'node:util';
import type { Body, Mode, Spec, Suite } from '../../declare/declarations';
import { isOptions } from '../../declare/options';

export interface Retry {
  readonly count?: number;
  readonly delay?: number;
  readonly condition?: RegExp | ((error: Error) => boolean);
}

/** A modifier, such as `.skip`, is the option of its name. */
export interface Options {
  readonly timeout?: number;
  readonly retry?: number | Retry;
  readonly repeats?: number;
  readonly concurrent?: boolean;
  readonly sequential?: boolean;
  readonly shuffle?: boolean;
  readonly skip?: boolean;
  readonly only?: boolean;
  readonly todo?: boolean;
  readonly fails?: boolean;
  readonly tags?: string | readonly string[];
  readonly meta?: Record<string, unknown>;
}

const optionsOfDeclared = new WeakMap<Suite | Spec, Options>();

export function optionsOf(declared: Suite | Spec): Options {
  return optionsOfDeclared.get(declared) ?? {};
}

export function withOptions<Declared extends Suite | Spec>(declared: Declared, options: Options): Declared {
  optionsOfDeclared.set(declared, options);
  return declared;
}

/** What follows the title. Vitest 3 also takes the options last. */
export function readArguments(
  word: string,
  second: unknown,
  third: unknown,
  version: number,
): [Options, Body | undefined] {
  if (isOptions(third) && version > 3)
    throw new TypeError(`${word}() has its options after the function, which Vitest 4 refuses. Put them before it.`);
  if (typeof second === 'function' && typeof third === 'function')
    throw new TypeError(`${word}() has two functions. Give it one, after its options.`);
  const body = [second, third].find((argument) => typeof argument === 'function') as Body | undefined;
  const options = typeof third === 'number' ? { timeout: third } : ([second, third].find(isOptions) ?? {});
  for (const name of ['timeout', 'repeats'] as const) {
    const value: unknown = (options as Options)[name];
    if (value !== undefined && (typeof value !== 'number' || Number.isNaN(value)))
      throw new TypeError(`${word}() needs a number as its ${name}, but got ${inspect(value)}.`);
  }
  return [options, body];
}

/** A suite's marks reach its tests in other ways. */
export function inherit({ timeout, retry, repeats, concurrent, shuffle, fails, meta }: Options, own: Options): Options {
  return {
    ...own,
    timeout: own.timeout ?? timeout,
    retry: own.retry ?? retry,
    repeats: own.repeats ?? repeats,
    shuffle: own.shuffle ?? shuffle,
    fails: own.fails ?? fails,
    concurrent: own.sequential ? false : (own.concurrent ?? (own.sequential === false || concurrent)),
    meta: { ...meta, ...own.meta },
  };
}

export function modeOf({ only, skip, todo }: Options, body: Body | undefined): Mode | undefined {
  return only ? 'only' : skip ? 'skip' : todo || !body ? 'todo' : undefined;
}

export function retryOf({ retry }: Options): Retry {
  return typeof retry === 'object' ? retry : { count: retry };
}
