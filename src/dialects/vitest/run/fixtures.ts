// What `test.extend` defines.
import { inspect } from 'node:util';
import type { Body, Suite } from '../../declare/declarations';
import { isOptions } from '../../declare/options';
import { namesAskedBy } from './asked-names';

interface Settings {
  readonly auto?: boolean;
  readonly injected?: boolean;
  readonly scope?: string;
}

export interface Fixture extends Settings {
  readonly name: string;
  /** A function makes the value and hands it to `use`. */
  readonly value: unknown;
  readonly needs: readonly string[];
  /** The one of the same name that it replaces, and may build on. */
  readonly base?: Fixture;
}

export type Definitions = ReadonlyMap<string, Fixture>;

type Inject = (name: string) => unknown;

const SCOPES = ['test', 'file', 'worker'];

const isSettings = (value: unknown): value is Settings =>
  isOptions(value) && ['auto', 'injected', 'scope'].some((key) => key in value);

export const outlivesTest = ({ scope = 'test' }: Fixture): boolean => scope !== 'test';

/** `extend('name', make)`, whose function returns the value. */
function asUsing(make: Body): unknown {
  return async (context: unknown, use: (value: unknown) => Promise<void>) => {
    const cleanUps: (() => unknown)[] = [];
    await use(await make(context, { onCleanup: (cleanUp: () => unknown) => void cleanUps.unshift(cleanUp) }));
    for (const cleanUp of cleanUps) await cleanUp();
  };
}

function* givenIn([first, second, third]: readonly unknown[]): Generator<
  [name: string, value: unknown, settings?: Settings, written?: unknown]
> {
  if (typeof first === 'string') {
    const [settings, value] =
      third !== undefined ? [second as Settings, third] : isSettings(second) ? [second, {}] : [undefined, second];
    return yield [first, typeof value === 'function' ? asUsing(value as Body) : value, settings, value];
  }
  if (!isOptions(first)) throw new TypeError(`test.extend() needs an object of fixtures, but got ${inspect(first)}.`);
  for (const [name, given] of Object.entries(first))
    yield Array.isArray(given) && isSettings(given[1]) ? [name, given[0], given[1]] : [name, given];
}

function define(earlier: Definitions, args: readonly unknown[], inject: Inject): Definitions {
  const definitions = new Map(earlier);
  for (const [name, given, settings, written = given] of givenIn(args)) {
    const base = definitions.get(name);
    const { auto, scope = 'test' } = settings ?? base ?? {};
    if (!SCOPES.includes(scope))
      throw new TypeError(`The fixture ${name} has the scope ${inspect(scope)}. Use test, file or worker.`);
    const value = (settings?.injected ? inject(name) : undefined) ?? given;
    const needs = value === given && typeof written === 'function' ? namesAskedBy(written as Body, 0) : [];
    definitions.set(name, { name, value, auto, scope, needs, base });
  }
  return definitions;
}

export class Fixtures {
  /** Whether one of them has to be undone when the file ends. */
  outliveTests = false;
  private readonly overrides = new Map<Suite, Definitions>();

  constructor(private readonly definitions: Definitions = new Map()) {
    this.noteScopes(definitions);
  }

  within(suite: Suite | undefined): Definitions {
    if (!suite || this.overrides.size === 0) return this.definitions;
    return this.overrides.get(suite) ?? this.within(suite.parent);
  }

  extend(args: readonly unknown[], suite: Suite, inject: Inject): Fixtures {
    return new Fixtures(define(this.within(suite), args, inject));
  }

  override(args: readonly unknown[], suite: Suite, inject: Inject): this {
    this.overrides.set(suite, this.noteScopes(define(this.within(suite), args, inject)));
    return this;
  }

  private noteScopes(definitions: Definitions): Definitions {
    this.outliveTests ||= [...definitions.values()].some(outlivesTest);
    return definitions;
  }
}
