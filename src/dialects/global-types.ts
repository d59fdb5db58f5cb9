/* eslint-disable @typescript-eslint/no-explicit-any -- Existing tests were written against types that are as loose. */
// The types behind globals.d.ts.
import type { Mock as StrictMock, MockInstance, ModuleMocker } from 'jest-mock';
import type { TimerOptions } from './jest/timers';

type Title = string | number | { readonly name: string };

export interface Done {
  (error?: unknown): void;
  fail(error?: unknown): void;
}

interface MochaSettings {
  timeout(): number;
  timeout(limit: number | string): this;
  retries(count: number): this;
  slow(limit: number | string): this;
}

interface MochaTest extends MochaSettings {
  readonly title: string;
  readonly state?: 'passed' | 'failed' | 'pending';
  fullTitle(): string;
}

/** Mocha's `this` in a test or a hook. */
export interface Context extends MochaSettings {
  [shared: string]: any;
  readonly test?: MochaTest;
  readonly currentTest?: MochaTest;
  skip(): never;
}

type Body = (this: Context, done: Done) => unknown;
type SuiteBody = (this: MochaSettings & { readonly title: string }) => void;

interface Options {
  /** For `--tag` and `--exclude-tag`. The tests in a suite have its tags too. */
  readonly tags?: string | readonly string[];
}

interface ForRow<Args extends readonly unknown[]> {
  (title: string, body: (...args: Args) => unknown, timeout?: number): void;
  (title: string, options: Options, body: (...args: Args) => unknown, timeout?: number): void;
}

interface Each {
  <Row extends readonly [unknown, ...unknown[]]>(rows: readonly Row[]): ForRow<[...Row]>;
  <Row extends readonly unknown[]>(rows: readonly Row[]): ForRow<[...Row]>;
  <Row>(rows: readonly Row[]): ForRow<[row: Row, done: Done]>;
  (table: TemplateStringsArray, ...cells: unknown[]): ForRow<[row: any, done: Done]>;
}

export interface Describe {
  (title: Title, body: SuiteBody): MochaSettings;
  (title: Title, options: Options, body: SuiteBody): MochaSettings;
  readonly only: Describe;
  readonly skip: Describe;
  readonly each: Each;
}

export interface It {
  (title: Title, body?: Body, timeout?: number): MochaSettings;
  (title: Title, options: Options, body?: Body, timeout?: number): MochaSettings;
  readonly only: It;
  readonly skip: It;
  readonly failing: It;
  readonly concurrent: It;
  readonly each: Each;
  todo(title: string): void;
}

export interface Hook {
  (body: Body, timeout?: number): void;
  (title: string, body: Body): void;
}

export type Mock<Result = any, Args extends any[] = any> = StrictMock<(...args: Args) => Result>;
export type SpyInstance<Result = any, Args extends any[] = any> = MockInstance<(...args: Args) => Result>;

type Named<Names extends string, Type> = { readonly [Name in Names]: Type };

export interface Jest
  extends
    Pick<ModuleMocker, 'spyOn' | 'replaceProperty' | 'isMockFunction' | 'mocked'>,
    Named<`${'clear' | 'reset' | 'restore'}AllMocks` | `${'enable' | 'disable'}Automock`, () => Jest>,
    Named<'resetModules' | 'useRealTimers' | 'autoMockOn' | 'autoMockOff', () => Jest>,
    Named<'unmock' | 'dontMock' | 'unstable_unmockModule', (name: string) => Jest>,
    Named<
      'mock' | 'doMock' | 'unstable_mockModule',
      <Module = unknown>(name: string, factory?: () => Module, options?: { virtual?: boolean }) => Jest
    >,
    Named<'requireActual' | 'requireMock' | 'createMockFromModule', <Module = any>(name: string) => Module>,
    Named<
      'runAllTicks' | 'runAllTimers' | 'runOnlyPendingTimers' | 'clearAllTimers' | 'advanceTimersToNextFrame',
      () => void
    >,
    Named<'runAllTimersAsync' | 'runOnlyPendingTimersAsync', () => Promise<void>>,
    Named<'now' | 'getRealSystemTime' | 'getTimerCount' | 'getSeed', () => number> {
  fn(): Mock;
  fn<Body extends (...args: any[]) => unknown>(body?: Body): StrictMock<Body>;
  fn<Result, Args extends any[]>(body?: (...args: Args) => Result): Mock<Result, Args>;
  setMock(name: string, exports: unknown): Jest;
  onGenerateMock<Module>(listener: (path: string, mock: Module) => Module): Jest;
  isolateModules(work: () => void): Jest;
  isolateModulesAsync(work: () => Promise<void>): Promise<void>;
  isEnvironmentTornDown(): boolean;
  setTimeout(milliseconds: number): Jest;
  retryTimes(count: number, options?: object): Jest;
  useFakeTimers(options?: TimerOptions | 'modern' | 'legacy'): Jest;
  advanceTimersByTime(milliseconds: number): void;
  advanceTimersByTimeAsync(milliseconds: number): Promise<void>;
  advanceTimersToNextTimer(steps?: number): void;
  advanceTimersToNextTimerAsync(steps?: number): Promise<void>;
  setSystemTime(now?: number | Date): void;
  setTimerTickMode(mode: { mode: 'manual' | 'nextAsync' | 'interval'; delta?: number }): void;
}
