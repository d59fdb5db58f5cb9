export type DialectName = 'jest' | 'mocha' | 'vitest';

/** The options of the run that concern `describe`, `it`, `jest` and `vi`. */
export interface DialectSettings {
  readonly dialect?: DialectName;
  /** The options ask for it, so that it holds under Mocha's rules too. */
  readonly failsRejections?: boolean;
  readonly clearMocks?: boolean;
  readonly resetMocks?: boolean;
  readonly restoreMocks?: boolean;
  readonly unstubGlobals?: boolean;
  readonly unstubEnvs?: boolean;
  readonly globals?: boolean;
  readonly hookTimeout?: number;
  readonly passWithNoTests?: boolean;
  /** The code of each value. */
  readonly define?: Readonly<Record<string, string>>;
  readonly provide?: Readonly<Record<string, unknown>>;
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

export type GlobalName = (typeof GLOBAL_NAMES)[number];

type Manifest = Readonly<Record<string, unknown>>;

function dependenciesOf(manifest: Manifest): Record<string, string | undefined> {
  return { ...(manifest.dependencies as object), ...(manifest.devDependencies as object) };
}

/** The one runner that a `package.json` names. */
export function dialectOfProject(manifest: Manifest): DialectName | undefined {
  const dependencies = dependenciesOf(manifest);
  const named = (['jest', 'mocha'] as const).filter(
    (name) => manifest[name] ?? dependencies[name] ?? dependencies[`@types/${name}`],
  );
  return named.length === 1 ? named[0] : undefined;
}

/** Jest 27 changed its runner and its default fake timers. */
export function hasOldJest(manifest: Manifest): boolean {
  return Number(/^[~^]?(\d+)/.exec(dependenciesOf(manifest).jest ?? '')?.[1]) < 27;
}

export function imitateJestEnvironment(): void {
  process.env.NODE_ENV ??= 'test';
  process.env.JEST_WORKER_ID ??= process.env.ANNOT_TEST_WORKER_ID;
}
