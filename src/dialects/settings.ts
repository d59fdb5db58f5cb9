export type DialectName = 'jest' | 'mocha' | 'vitest';

/** The options of the run that concern `describe`, `it`, `jest` and `vi`. */
export interface DialectSettings {
  readonly dialect?: DialectName;
  /** The options ask for it, so that it holds under Mocha's rules too. */
  readonly failsRejections?: boolean;
  readonly clearMocks?: boolean;
  readonly resetMocks?: boolean;
  readonly restoreMocks?: boolean;
  /** Absolute. They hold mocks of packages, beside the `__mocks__` folders that are found unasked. */
  readonly mockFolders?: readonly string[];
  readonly unstubGlobals?: boolean;
  readonly unstubEnvs?: boolean;
  readonly globals?: boolean;
  readonly hookTimeout?: number;
  readonly passWithNoTests?: boolean;
  /** The code of each value. */
  readonly define?: Readonly<Record<string, string>>;
  readonly provide?: Readonly<Record<string, unknown>>;
  /** What the global set-up has provided, serialized. */
  readonly providedBySetup?: string;
}

export function actsBeforeEachTest({ clearMocks, resetMocks, restoreMocks }: DialectSettings): boolean {
  return Boolean(clearMocks || resetMocks || restoreMocks);
}

export const GLOBAL_NAMES = [
  ...(['describe', 'it', 'test', 'beforeEach', 'afterEach', 'xdescribe', 'xit'] as const),
  ...(['jest', 'expect', 'beforeAll', 'afterAll', 'fdescribe', 'fit', 'xtest'] as const),
  ...(['before', 'after', 'context', 'specify', 'xcontext', 'xspecify'] as const),
  ...(['suite', 'suiteSetup', 'suiteTeardown', 'setup', 'teardown'] as const),
];

export const VITEST_GLOBALS = [
  ...['describe', 'suite', 'it', 'test', 'expect', 'beforeAll', 'afterAll', 'beforeEach', 'afterEach'],
  ...['vi', 'vitest', 'assert', 'chai', 'expectTypeOf', 'assertType'],
  ...['aroundAll', 'aroundEach', 'onTestFailed', 'onTestFinished'],
];

export type GlobalName = (typeof GLOBAL_NAMES)[number];

type Manifest = Readonly<Record<string, unknown>>;

export function dependenciesOf(manifest: Manifest): Record<string, string | undefined> {
  return { ...(manifest.dependencies as object), ...(manifest.devDependencies as object) };
}

/** The one runner that a `package.json` names. Vitest counts where it names neither of the others. */
export function dialectOfProject(manifest: Manifest): DialectName | undefined {
  const dependencies = dependenciesOf(manifest);
  const named = (['jest', 'mocha'] as const).filter(
    (name) => manifest[name] ?? dependencies[name] ?? dependencies[`@types/${name}`],
  );
  if (named.length === 0 && dependencies.vitest) return 'vitest';
  return named.length === 1 ? named[0] : undefined;
}

/** This has to be known before a file loads, since it decides how modules are linked. */
export function isForVitest(source: string, configured: DialectName | undefined, manifest: Manifest): boolean {
  if (/\b(?:from|import)\s*\(?['"]vitest['"]|(?:\/\/|\*)\s*@vitest-environment/.test(source)) return true;
  if (configured) return configured === 'vitest' && !source.includes('@jest/globals');
  if (/(?<![\w$.])vi\s*\.(?:fn|spyOn|mock|doMock|hoisted|useFakeTimers|stubGlobal|stubEnv)\b/.test(source)) return true;
  return (
    dialectOfProject(manifest) === 'vitest' &&
    !/\bjest\.\w+\(|['"](?:@jest\/globals|@testdeck\/|mocha|annot-test)/.test(source)
  );
}

/** `NaN` where the `package.json` does not say. */
export function jestVersionOf(manifest: Manifest): number {
  return Number(/^[~^]?(\d+)/.exec(dependenciesOf(manifest).jest ?? '')?.[1]);
}

export function imitateJestEnvironment(): void {
  process.env.NODE_ENV ??= 'test';
  process.env.JEST_WORKER_ID ??= process.env.ANNOT_TEST_WORKER_ID;
}

export function imitateVitestEnvironment(hasPage: boolean): void {
  const { env } = process;
  env.NODE_ENV ??= 'test';
  const isForProduction = env.NODE_ENV === 'production';
  const worker = env.ANNOT_TEST_WORKER_ID;
  const ofVite = { MODE: 'test', BASE_URL: '/', DEV: isForProduction ? '' : '1', PROD: isForProduction ? '1' : '' };
  const variables = { ...ofVite, TEST: 'true', VITEST: 'true', VITEST_POOL_ID: worker, VITEST_WORKER_ID: worker };
  for (const [name, value] of Object.entries(variables)) env[name] ??= value;
  env.SSR = hasPage ? '' : '1';
}
