import type { Extension, Store } from '../api/extension';
import { ExtendWith } from '../api/marks/structure';
import { defineTestAnnotation, type Marker } from '../api/marks/test-annotation';
import { installClock, uninstallClock, type Clock } from '../system/fake-clock';
import { boundFieldsOf } from './fields';
import { choiceRule, demandOptions, isListOfText, type OptionRules } from './options';

export interface FakeTimersOptions {
  /** Where the clock starts. The default is the real time. */
  readonly now?: number | string | Date;
  /** The names of what to fake, such as `['Date']`. The default is all but `nextTick` and `queueMicrotask`. */
  readonly toFake?: readonly string[];
  /** Lets the clock also move with real time. */
  readonly shouldAdvanceTime?: boolean;
  /** The most timers that `runAll` runs before it gives up. */
  readonly loopLimit?: number;
}

/** The clock of @sinonjs/fake-timers. The `Async` methods let promises settle between timers. */
export interface FakeClock {
  readonly now: number;
  /** Moves on by some milliseconds, or by a time such as `'01:30:00'`, and runs the timers that fall due. */
  tick(time: number | string): number;
  tickAsync(time: number | string): Promise<number>;
  next(): number;
  nextAsync(): Promise<number>;
  runAll(): number;
  runAllAsync(): Promise<number>;
  runToLast(): number;
  runToLastAsync(): Promise<number>;
  /** Moves on as a computer that slept does: each timer that fell due runs once. */
  jump(time: number | string): number;
  /** Changes the date and runs no timer. */
  setSystemTime(now: number | Date): void;
  countTimers(): number;
  reset(): void;
}

interface Installation {
  readonly options: FakeTimersOptions;
  readonly clock: Clock;
}

const INSTALLATION = Symbol('fake timers');

const RULES: OptionRules<FakeTimersOptions> = {
  now: [(now) => now !== null && !Number.isNaN(new Date(now as string).getTime()), 'a date, ISO text or milliseconds'],
  toFake: [(names) => isListOfText(names) && (names as string[]).length > 0, "names such as ['Date', 'setTimeout']"],
  shouldAdvanceTime: choiceRule(true, false),
  loopLimit: [(limit) => Number.isInteger(limit) && (limit as number) > 0, 'a whole number above 0'],
};

/** A test has one clock. A nearer annotation replaces that of a farther one, and keeps the options it does not give. */
function fakeTimersFor(ownOptions: FakeTimersOptions, store: Store): void {
  const farther = store.get<Installation>(INSTALLATION);
  const options = { ...farther?.options, ...ownOptions };
  const clock = installClock(options);
  store.set(INSTALLATION, { options, clock } satisfies Installation);
  store.onClose(() => uninstallClock(clock));
}

const clockFields: Extension = {
  runsAlone: () => true,
  beforeEach({ testClass, instances, store }) {
    const { clock } = store.get<Installation>(INSTALLATION)!;
    for (const holder of [testClass, ...instances]) {
      for (const field of boundFieldsOf(FakeTimers, holder)) field.write(clock);
    }
  },
};

/**
 * Fakes the timers and the date during each test, from its constructor to its after-hooks. A field also gets the clock.
 *
 * @example
 * @FakeTimers({ now: '2025-01-01T00:00:00Z' }) clock!: FakeClock;
 */
export const FakeTimers: Marker<'class' | 'method' | 'field', FakeTimersOptions, [options?: FakeTimersOptions]> =
  defineTestAnnotation('FakeTimers', {
    targets: ['class', 'method', 'field'],
    inherited: true,
    read: (options: FakeTimersOptions = {}) => demandOptions(options, RULES),
    composes: (options) => [ExtendWith({ prepareTest: ({ store }) => fakeTimersFor(options, store) }, clockFields)],
  });
