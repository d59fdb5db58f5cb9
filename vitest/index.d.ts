// The types of `vitest`, for a project that has removed it and lists "annot-test/vitest" under `types` in its tsconfig.
/* eslint-disable */
/// <reference path="./matchers.d.ts" />

declare module 'vitest' {
  import type { ExpectStatic } from '@vitest/expect';
  import type * as spy from '@vitest/spy';

  export type {
    Assertion,
    AsymmetricMatchersContaining,
    ExpectStatic,
    JestAssertion,
    Matchers,
    MatcherState,
  } from '@vitest/expect';
  export type {
    Mock,
    MockContext,
    Mocked,
    MockedClass,
    MockedFunction,
    MockedObject,
    MockInstance,
    MockResult,
  } from '@vitest/spy';
  export type { Plugin as SnapshotSerializer } from '@vitest/pretty-format';
  export type { ExpectTypeOf } from 'expect-type';
  export { chai } from '@vitest/expect';
  export { expectTypeOf } from 'expect-type';

  type Awaitable<Value> = Value | PromiseLike<Value>;
  type Title = string | Function;
  type Named<Names extends string, Type> = { readonly [Name in Names]: Type };

  export interface TaskMeta {}
  /** Merge into it what `provide` gives. */
  export interface ProvidedContext {}

  export interface RunnerTask {
    readonly id: string;
    readonly type: 'suite' | 'test';
    readonly name: string;
    readonly fullName: string;
    readonly fullTestName: string;
    readonly tags: string[];
    readonly meta: TaskMeta;
    readonly suite?: RunnerTask;
    readonly file: RunnerTask & { readonly filepath: string };
    readonly result?: {
      state: 'run' | 'pass' | 'fail' | 'skip';
      errors?: Error[];
      retryCount?: number;
      repeatCount?: number;
    };
  }

  type Listen = (listener: (context: TestContext) => unknown, timeout?: number) => void;

  export interface TestContext {
    readonly task: RunnerTask;
    readonly signal: AbortSignal;
    readonly expect: ExpectStatic;
    readonly skip: { (note?: string): never; (condition: boolean, note?: string): void };
    readonly annotate: (message: string, type?: string | object, attachment?: object) => Promise<object>;
    readonly onTestFinished: Listen;
    readonly onTestFailed: Listen;
  }

  export interface TestOptions extends Partial<
    Named<'concurrent' | 'sequential' | 'shuffle' | 'skip' | 'only' | 'todo' | 'fails', boolean>
  > {
    timeout?: number;
    retry?: number | { count?: number; delay?: number; condition?: RegExp | ((error: Error) => boolean) };
    repeats?: number;
    tags?: string | readonly string[];
    meta?: Partial<TaskMeta>;
  }

  interface Declare<Args extends readonly unknown[]> {
    (title: Title, body?: (...args: Args) => unknown, timeout?: number | TestOptions): void;
    (title: Title, options: TestOptions, body?: (...args: Args) => unknown): void;
  }

  interface Each {
    <Row extends any[] | [any]>(rows: readonly Row[]): Declare<Row>;
    <Row extends readonly any[]>(rows: readonly Row[]): Declare<Row[number][]>;
    <Row>(rows: readonly Row[]): Declare<Row[]>;
    (table: TemplateStringsArray, ...cells: any[]): Declare<any[]>;
  }

  interface For<After extends unknown[]> {
    <Row>(rows: readonly Row[]): Declare<[row: Row, ...After]>;
    (table: TemplateStringsArray, ...cells: any[]): Declare<[row: any, ...After]>;
  }

  interface Modifiers {
    readonly skip: this;
    readonly only: this;
    readonly todo: this;
    readonly concurrent: this;
    readonly sequential: this;
    readonly each: Each;
    skipIf(condition: unknown): this;
    runIf(condition: unknown): this;
  }

  export interface SuiteAPI extends Declare<[test: TestAPI]>, Modifiers {
    readonly shuffle: this;
    readonly for: For<[]>;
  }

  interface FixtureOptions {
    auto?: boolean;
    injected?: boolean;
    scope?: 'test' | 'file' | 'worker';
  }

  type Fixture<Value, Context> =
    | ((context: Context, use: (value: Value) => Promise<void>) => Promise<void>)
    | ([Value] extends [Function] ? never : Value);
  type Fixtures<Values, Context> = {
    [Name in keyof Values]:
      | Fixture<Values[Name], Omit<Values, Name> & Context>
      | [Fixture<Values[Name], Omit<Values, Name> & Context>, FixtureOptions?];
  };
  type Make<Value, Context> = (
    context: Context,
    helpers: { onCleanup(cleanUp: () => unknown): void },
  ) => Awaitable<Value>;
  type Hook<Context> = (body: (context: Context, suite: RunnerTask) => unknown, timeout?: number) => void;
  type AroundHook<Context> = (
    body: (run: () => Promise<void>, context: Context, suite: RunnerTask) => unknown,
    timeout?: number,
  ) => void;

  export interface TestAPI<Extra = object>
    extends
      Modifiers,
      Named<`${'before' | 'after'}Each`, Hook<TestContext & Extra>>,
      Named<`${'before' | 'after'}All`, Hook<Extra>> {
    <More extends object = object>(
      title: Title,
      body?: (context: TestContext & Extra & More) => unknown,
      timeout?: number | TestOptions,
    ): void;
    <More extends object = object>(
      title: Title,
      options: TestOptions,
      body?: (context: TestContext & Extra & More) => unknown,
    ): void;
    readonly fails: this;
    readonly for: For<[context: TestContext & Extra]>;
    readonly describe: SuiteAPI;
    readonly suite: SuiteAPI;
    readonly aroundEach: AroundHook<TestContext & Extra>;
    readonly aroundAll: AroundHook<Extra>;
    extend<Values extends Record<string, any> = object>(
      fixtures: Fixtures<Values, Extra & TestContext>,
    ): TestAPI<Omit<Extra, keyof Values> & Values>;
    extend<Name extends string, Value>(
      name: Name,
      make: Make<Value, Extra & TestContext>,
    ): TestAPI<Extra & Record<Name, Value>>;
    extend<Name extends string, Value>(
      name: Name,
      options: FixtureOptions,
      make: Make<Value, Extra & TestContext>,
    ): TestAPI<Extra & Record<Name, Value>>;
    extend<Name extends string, Value>(
      name: Name,
      options: FixtureOptions,
      value: Value,
    ): TestAPI<Extra & Record<Name, Value>>;
    extend<Name extends string, Value>(name: Name, value: Value): TestAPI<Extra & Record<Name, Value>>;
    override(fixtures: Partial<Fixtures<Extra, Extra & TestContext>>): this;
    override<Name extends keyof Extra>(name: Name, value: Make<Extra[Name], Extra & TestContext> | Extra[Name]): this;
    scoped(fixtures: Partial<Fixtures<Extra, Extra & TestContext>>): this;
  }

  type Waiting = number | { interval?: number; timeout?: number };
  type Factory<Module> = (
    importOriginal: <Actual extends Module = Module>() => Promise<Actual>,
  ) => Awaitable<Partial<Module>>;

  interface MockModule<Result> {
    (
      path: string,
      factory?: ((importOriginal: <Actual = unknown>() => Promise<Actual>) => unknown) | { spy?: boolean },
    ): Result;
    <Module>(module: Promise<Module>, factory?: Factory<Module> | { spy?: boolean }): Result;
  }

  interface TimerOptions {
    now?: number | Date;
    toFake?: string[];
    toNotFake?: string[];
    loopLimit?: number;
    shouldAdvanceTime?: boolean;
    advanceTimeDelta?: number;
    shouldClearNativeTimers?: boolean;
  }

  export interface VitestUtils
    extends
      Pick<typeof spy, 'fn' | 'spyOn' | 'isMockFunction'>,
      Named<
        `${'clear' | 'reset' | 'restore'}AllMocks` | `unstubAll${'Globals' | 'Envs'}` | 'resetModules',
        () => VitestUtils
      >,
      Named<'useRealTimers' | 'clearAllTimers' | 'runAllTicks' | 'advanceTimersToNextFrame', () => VitestUtils>,
      Named<'runAllTimers' | 'runOnlyPendingTimers' | 'advanceTimersToNextTimer', () => VitestUtils>,
      Named<`${'runAllTimers' | 'runOnlyPendingTimers' | 'advanceTimersToNextTimer'}Async`, () => Promise<VitestUtils>>,
      Named<'unmock' | 'doUnmock', (module: string | Promise<unknown>) => void> {
    readonly mock: MockModule<void>;
    readonly doMock: MockModule<{}>;
    hoisted<Value>(factory: () => Value): Value;
    importActual<Module = Record<string, unknown>>(path: string): Promise<Module>;
    importMock<Module = Record<string, unknown>>(path: string): Promise<spy.MaybeMockedDeep<Module>>;
    dynamicImportSettled(): Promise<void>;
    mockObject<Value>(value: Value, options?: { spy?: boolean }): spy.MaybeMockedDeep<Value>;
    mocked<Value>(value: Value, deep?: false | { partial?: false; deep?: false }): spy.MaybeMocked<Value>;
    mocked<Value>(value: Value, deep: true | { partial?: false; deep: true }): spy.MaybeMockedDeep<Value>;
    mocked<Value>(value: Value, options: { partial: true; deep?: false }): spy.MaybePartiallyMocked<Value>;
    mocked<Value>(value: Value, options: { partial: true; deep: true }): spy.MaybePartiallyMockedDeep<Value>;
    useFakeTimers(options?: TimerOptions): VitestUtils;
    isFakeTimers(): boolean;
    advanceTimersByTime(milliseconds: number): VitestUtils;
    advanceTimersByTimeAsync(milliseconds: number): Promise<VitestUtils>;
    setSystemTime(time: number | string | Date): VitestUtils;
    setTimerTickMode(mode: 'manual' | 'nextTimerAsync' | 'interval', interval?: number): VitestUtils;
    getTimerCount(): number;
    getMockedSystemTime(): Date | null;
    getRealSystemTime(): number;
    stubGlobal(name: PropertyKey, value: unknown): VitestUtils;
    stubEnv(name: string, value: string | boolean | undefined): VitestUtils;
    waitFor<Value>(work: () => Value, options?: Waiting): Promise<Awaited<Value>>;
    waitUntil<Value>(
      read: () => Value,
      options?: Waiting,
    ): Promise<Exclude<Awaited<Value>, false | '' | 0 | null | undefined>>;
    defineHelper<Helper extends Function>(helper: Helper): Helper;
    setConfig(config: Record<string, unknown>): void;
    resetConfig(): void;
  }

  export const describe: SuiteAPI, suite: SuiteAPI;
  export const it: TestAPI, test: TestAPI;
  export const beforeAll: Hook<RunnerTask>, afterAll: Hook<RunnerTask>, aroundAll: AroundHook<RunnerTask>;
  export function beforeEach<More = object>(...args: Parameters<Hook<TestContext & More>>): void;
  export function afterEach<More = object>(...args: Parameters<Hook<TestContext & More>>): void;
  export const aroundEach: AroundHook<TestContext>;
  export const onTestFinished: Listen, onTestFailed: Listen;
  export const vi: VitestUtils, vitest: VitestUtils;
  export const expect: ExpectStatic;
  export const assert: Chai.AssertStatic;
  export function should(): Chai.Should;
  export function assertType<Value>(value: Value): void;
  export function inject<Name extends keyof ProvidedContext>(name: Name): ProvidedContext[Name];
}
