// A configuration is read with stand-ins for Vite, Vitest and their plug-ins, which may be gone already and whose code
// would not run here anyway.
import { isAbsolute, join, posix } from 'node:path';
import { isFile, packageHolding } from '../../../system/files';
import type { StandIn } from '../../options/import-module';
import { isObject } from '../../options/rules';
import { textsOf, type Told } from '../told';
import { variablesIn, type Variables } from '../variables';
import { mergeConfig } from './merge';

const ORIGIN = Symbol('the package that a stand-in is for');
const PLUG_IN = /^(?!.*config).*(?:vite|plugin|rollup)|^(?:astro|@nuxt\/test-utils)$/;
const DEFAULT_INCLUDE = ['**/*.{test,spec}.?(c|m)[jt]s?(x)'];
const DEFAULT_EXCLUDE = ['**/node_modules/**', '**/.git/**'];
const EXCLUDED_BEFORE_4 = ['**/dist/**', '**/cypress/**'];

export const defaultExcludeOf = (version: number): string[] => [
  ...DEFAULT_EXCLUDE,
  ...(version < 4 ? EXCLUDED_BEFORE_4 : []),
];

/** The package that a value came from, if it is only a stand-in. */
export function originOf(value: unknown): string | undefined {
  return typeof value === 'function' ? (Reflect.get(value, ORIGIN) as string | undefined) : undefined;
}

/** Can be called, constructed and read from without end. */
function anything(origin: string, name = ''): object {
  const call = (_: unknown, __: unknown, [config]: unknown[]): object =>
    // Such as Astro's `getViteConfig`, which adds its plug-ins.
    /(?:Config|Project)$/.test(name) && isObject(config)
      ? mergeConfig(config, { plugins: [anything(origin)] })
      : anything(origin);
  return new Proxy(function () {}, {
    apply: call,
    construct: () => anything(origin),
    get(_, key) {
      if (key === ORIGIN) return origin;
      if (key === Symbol.toPrimitive) return () => `<${origin}>`;
      if (key === Symbol.iterator) return () => [anything(origin)].values();
      return typeof key === 'symbol' || key === 'then' || key === 'toJSON'
        ? undefined
        : key === '__esModule' || anything(origin, key);
    },
  });
}

/** Later ones win. */
export function envFilesFor(mode: string, folder: string): string[] {
  return ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`].map((name) => join(folder, name)).filter(isFile);
}

function loadEnv(mode: string, folder: string, prefixes: unknown = 'VITE_'): Variables {
  const all = Object.assign({}, ...envFilesFor(mode, folder).map(variablesIn)) as Variables;
  return Object.fromEntries(
    Object.entries(all).filter(([name]) => textsOf(prefixes).some((prefix) => name.startsWith(prefix))),
  );
}

function helpers(specifier: string, version: number): object {
  const same = (value: unknown): unknown => value;
  const exclude = defaultExcludeOf(version);
  const coverage = { exclude: [], reporter: ['text', 'html', 'clover', 'json'] };
  const known: Told = {
    defineConfig: same,
    defineProject: same,
    defineWorkspace: same,
    mergeConfig,
    loadEnv,
    normalizePath: (path: string) => posix.normalize(path.replaceAll('\\', '/')),
    defaultInclude: DEFAULT_INCLUDE,
    defaultExclude: exclude,
    configDefaults: {
      include: DEFAULT_INCLUDE,
      exclude,
      coverage,
      reporters: [],
      fakeTimers: {},
      forceRerunTriggers: [],
      watchExclude: [],
    },
    coverageConfigDefaults: coverage,
  };
  const exports: object = new Proxy(known, {
    get: (_, key: string) => known[key] ?? (key === 'default' ? exports : Reflect.get(anything(specifier), key)),
  });
  return exports;
}

/** `onMissing` hears of each other package that is not installed. */
export function standInsFor(version: number, onMissing: (name: string) => void): StandIn {
  return (specifier, path) => {
    if (/^vite(?:st)?(?:\/|$)/.test(specifier)) return helpers(specifier, version);
    if (/^[.#]|^\w+:/.test(specifier) || isAbsolute(specifier)) return undefined;
    const isPlugIn = PLUG_IN.test(/^(?:@[^/]+\/)?[^/]+/.exec(specifier)![0]) || /\/vite(?:$|\/)/.test(specifier);
    if (path !== undefined && !(isPlugIn && packageHolding(path))) return undefined;
    if (!isPlugIn) onMissing(specifier);
    return anything(specifier);
  };
}
