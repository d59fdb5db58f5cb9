import type { DeclaredParameter } from '../annotations/source-facts';
import type { AnyClass, MemberName } from '../annotations/types';

type Awaitable<Value> = Value | Promise<Value>;

/** Holds an extension's state for one test or one class. It is closed afterwards, last entry first. */
export interface Store {
  /** A test's store falls back on that of its class. */
  get<Value>(key: unknown): Value | undefined;
  /** A value with `[Symbol.asyncDispose]()`, `[Symbol.dispose]()` or `close()` is closed with the store. */
  set(key: unknown, value: unknown): void;
  getOrCreate<Value>(key: unknown, create: () => Value): Value;
  onClose(close: () => unknown): void;
}

/** The options of the run that extensions can read. */
export interface RunSettings {
  readonly root: string;
  readonly strictStubs: boolean;
  /** What a mock's unstubbed call gives, unless the mock says otherwise. */
  readonly mockAnswers?: 'undefined' | 'empty' | 'deep' | 'self';
}

/** What every callback is told. */
export interface ExtensionContext {
  readonly testClass: AnyClass<object>;
  /** Absent where the callback concerns the whole class. */
  readonly methodName?: MemberName;
  readonly displayName: string;
  readonly tags: readonly string[];
  /** The absolute path of the file that declares the method, or else the class. */
  readonly file: string;
  readonly store: Store;
  /** The store of the class, also from within a test. */
  readonly classStore: Store;
  readonly settings: RunSettings;
  /** Tells watch mode that the result depends on this file. */
  dependsOn(path: string): void;
  /** Like `import()` in `from`, which is `file` by default: it gives the test file's own copy of the module. */
  importModule(specifier: string, from?: string): Promise<unknown>;
  /** Shows a warning, which fails nothing. The same text is shown once for each file. */
  warn(message: string): void;
}

export interface RowContext extends ExtensionContext {
  readonly methodName: MemberName;
  /** The method's parameters as they are declared. */
  readonly parameters: readonly DeclaredParameter[];
  /** Present for a `@TestInstance('per-class')` class, unless the extension is `eager`. */
  readonly instance?: object;
}

export interface TestContext extends ExtensionContext {
  readonly methodName: MemberName;
  /** Outermost first; more than one for a nested class. Empty in `prepareTest`. */
  readonly instances: readonly object[];
  /** The last of `instances`. For a static test in a class that was not constructed, read `testClass` instead. */
  readonly instance: object;
  readonly args: readonly unknown[];
  /** Counted from 1. */
  readonly attempt: number;
  readonly signal: AbortSignal;
  /** What this attempt has thrown so far, a failed assumption included. */
  readonly errors: readonly unknown[];
  /**
   * Call this before changing what all tests of the process see. If concurrent tests are running, it throws, and the
   * test starts over alone. Where it is known beforehand, an extension's `runsAlone` saves that.
   */
  runAlone(): void;
  /**
   * Until the test ends, project code that imports the module sees `replacement`.
   * `specifier` is resolved as in an import in `from`, which is `file` by default.
   * Returns the real exports if the module has been loaded.
   */
  replaceModule(specifier: string, replacement: object, from?: string): unknown;
}

/** The arguments of one invocation, alone or with details. */
export type Row = readonly unknown[] | DetailedRow;

export interface DetailedRow {
  readonly args: readonly unknown[];
  /** The values as the row's name should show them. */
  readonly shown?: readonly string[];
  /** Replaces the whole name. */
  readonly name?: string;
  /** Where the row comes from, such as `prices.csv:12`, for a message about its number of values. */
  readonly place?: string;
  /** Fails this row, and no other, without running it. */
  readonly error?: Error;
  /** Skips this row, for this reason. */
  readonly skip?: string;
}

/**
 * Adds behaviour to tests. Every callback is optional and may be async. `before` callbacks run in the order in which
 * the extensions are attached, outside the class's own hooks; `after` callbacks run in reverse.
 *
 * @example
 * const stopwatch: Extension = {
 *   beforeEach: ({ store }) => store.set('start', Date.now()),
 *   afterEach: ({ store, displayName }) => console.log(displayName, Date.now() - store.get<number>('start')!),
 * };
 */
export interface Extension {
  /** `condition` and `rows` need nothing that a hook prepares, so they are asked before any hook runs. */
  readonly eager?: boolean;
  /** It comes after the extensions that do not say so, wherever they are attached, and can use what they prepare. */
  readonly innermost?: boolean;
  /** Asked for each class and each method. Return `{ skip: reason }` to skip it. */
  condition?(context: ExtensionContext): Awaitable<{ readonly skip: string } | undefined | void>;
  /** Supplies rows to a `@ParameterizedTest`, or to a `@ParameterizedClass` that it is attached to. */
  rows?(context: RowContext): Awaitable<Iterable<Row> | AsyncIterable<Row>>;
  /** Asked for each concurrent method. Return `true` where the extension changes what other tests would see. */
  runsAlone?(context: ExtensionContext): boolean;
  beforeAll?(context: ExtensionContext): unknown;
  /** Runs first in each test, before its instance is made. */
  prepareTest?(context: TestContext): unknown;
  /** Makes the instance in place of `new`. Return `undefined` to leave it to the next extension. */
  createInstance?(context: ExtensionContext): Awaitable<object | undefined>;
  /** Runs once for each new instance. */
  prepareInstance?(instance: object, context: ExtensionContext): unknown;
  beforeEach?(context: TestContext): unknown;
  /** Wraps the call of the test method. It must call `proceed` once. */
  aroundTest?(proceed: () => Promise<void>, context: TestContext): unknown;
  /** Gets what the test method threw. Throw to keep the test failed; return to let it pass. */
  handleException?(error: unknown, context: TestContext): unknown;
  afterEach?(context: TestContext): unknown;
  afterAll?(context: ExtensionContext): unknown;
}

/** An extension, or a class that is constructed once for each test class that uses it. */
export type ExtensionSource = Extension | (new () => Extension);

export const EXTENSION_CALLBACKS = [
  'condition',
  'rows',
  'runsAlone',
  'beforeAll',
  'prepareTest',
  'createInstance',
  'prepareInstance',
  'beforeEach',
  'aroundTest',
  'handleException',
  'afterEach',
  'afterAll',
] as const satisfies readonly (keyof Extension)[];

export function isExtensionSource(value: unknown): value is ExtensionSource {
  if (typeof value === 'function') return value.prototype !== undefined;
  return typeof value === 'object' && value !== null && EXTENSION_CALLBACKS.some((callback) => callback in value);
}
