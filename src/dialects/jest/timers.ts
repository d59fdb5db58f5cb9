// Jest's fake timers, on the library that Jest itself uses.
import type { ModuleMocker } from 'jest-mock';
import { replaceMember } from '../../system/patches';
import { isCalledByNodeOrRunner } from '../call-site';

type Callback = (...args: unknown[]) => unknown;

export interface TimerOptions {
  readonly advanceTimers?: boolean | number;
  readonly doNotFake?: readonly string[];
  readonly now?: number | Date;
  readonly timerLimit?: number;
  readonly legacyFakeTimers?: boolean;
}

type Steps = 'runAll' | 'runToLast' | 'next' | 'runMicrotasks' | 'runToFrame' | 'reset' | 'uninstall';

type Clock = Record<Steps, () => void> &
  Record<'runAllAsync' | 'runToLastAsync' | 'nextAsync', () => Promise<void>> & {
    now: number;
    tick(time: number): void;
    tickAsync(time: number): Promise<void>;
    countTimers(): number;
    setSystemTime(now?: number | Date): void;
    setTickMode(mode: object): void;
  };

interface Library {
  withGlobal(global: object): { timers: object; install(options: object): Clock };
}

const RealDate = Date;
const LEGACY_REAL = ['Date', 'hrtime', 'performance', 'Intl', 'queueMicrotask'];
const LEGACY_MOCKED = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate'];
/** Under Jest, Node's own code keeps the real ones, and its streams and `fetch` stop working without them. */
const SHARED_WITH_NODE = [
  [process, 'nextTick'],
  [globalThis, 'queueMicrotask'],
] as const;

/** The library fakes these too when it is given the real global object. Jest leaves them real, and React waits on them. */
const TIMER_MODULES = ['timers', 'timers/promises'];

function restore(exports: object, real: object): void {
  for (const [name, value] of Object.entries(real))
    if (Reflect.get(exports, name) !== value) replaceMember(exports, name, value);
}

function keepRealForNode(holder: object, name: string, real: Callback): void {
  const fake = Reflect.get(holder, name) as Callback;
  if (fake === real) return;
  const choose: Callback = (...args) => (isCalledByNodeOrRunner(choose) ? real : fake)(...args);
  replaceMember(holder, name, Object.assign(choose, fake));
}

export class JestTimers {
  private own?: Clock;

  constructor(
    private readonly mocker: () => ModuleMocker,
    private readonly isLegacyByDefault: boolean,
    private readonly warn: (message: string) => void,
  ) {}

  /** That of `@FakeTimers` counts too, so that Testing Library can move it. */
  private get clock(): Clock | undefined {
    return this.own ?? (globalThis.setTimeout as { clock?: Clock } | undefined)?.clock;
  }

  install(given: TimerOptions | 'modern' | 'legacy' = this.isLegacyByDefault ? 'legacy' : 'modern'): void {
    const options = typeof given === 'string' ? { legacyFakeTimers: given === 'legacy' } : given;
    const { advanceTimers = false, legacyFakeTimers, doNotFake = legacyFakeTimers ? LEGACY_REAL : [] } = options;
    this.uninstall();
    const real = SHARED_WITH_NODE.map(([holder, name]) => Reflect.get(holder, name) as Callback);
    const timerModules = TIMER_MODULES.map((name) => process.getBuiltinModule(name)!);
    const realExports = timerModules.map((exports) => ({ ...exports }));
    const library = (require('@sinonjs/fake-timers') as Library).withGlobal(globalThis);
    this.own = library.install({
      now: options.now ?? Date.now(),
      toFake: Object.keys(library.timers).filter((name) => !doNotFake.includes(name)),
      loopLimit: options.timerLimit ?? 100_000,
      shouldAdvanceTime: Boolean(advanceTimers),
      advanceTimeDelta: typeof advanceTimers === 'number' ? advanceTimers : undefined,
      shouldClearNativeTimers: true,
    });
    timerModules.forEach((exports, index) => restore(exports, realExports[index]!));
    SHARED_WITH_NODE.forEach(([holder, name], index) => keepRealForNode(holder, name, real[index]!));
    for (const name of legacyFakeTimers ? LEGACY_MOCKED : []) {
      const fake = Reflect.get(globalThis, name) as Callback | undefined;
      if (fake) replaceMember(globalThis, name, Object.assign(this.mocker().fn(fake), fake));
    }
  }

  uninstall(): void {
    // The library deletes a global unless its mark is on it, which a spy or a restored spy need not have.
    for (const name of this.own ? LEGACY_MOCKED : []) {
      const current = Reflect.get(globalThis, name) as object | undefined;
      if (current && '_isMockFunction' in current) Object.assign(current, { hadOwnProperty: true });
    }
    this.own?.uninstall();
    this.own = undefined;
  }

  /** The functions of `jest` that need nothing but the clock. */
  functions(): Record<string, Callback> {
    const moves: Record<string, (clock: Clock, ...args: never[]) => unknown> = {
      advanceTimersByTime: (clock, time: number) => void clock.tick(time),
      advanceTimersByTimeAsync: async (clock, time: number) => void (await clock.tickAsync(time)),
      advanceTimersToNextFrame: (clock) => void clock.runToFrame(),
      advanceTimersToNextTimer(clock, steps: number = 1) {
        for (let left = steps; left > 0 && clock.countTimers() > 0; left--) {
          clock.next();
          clock.tick(0);
        }
      },
      async advanceTimersToNextTimerAsync(clock, steps: number = 1) {
        for (let left = steps; left > 0; left--) {
          await clock.nextAsync();
          await clock.tickAsync(0);
          if (clock.countTimers() === 0) break;
        }
      },
      runAllTicks: (clock) => void clock.runMicrotasks(),
      runAllTimers: (clock) => void clock.runAll(),
      runAllTimersAsync: async (clock) => void (await clock.runAllAsync()),
      runOnlyPendingTimers: (clock) => void clock.runToLast(),
      runOnlyPendingTimersAsync: async (clock) => void (await clock.runToLastAsync()),
      setSystemTime: (clock, now?: number | Date) => void clock.setSystemTime(now),
      setTimerTickMode: (clock, mode: object) => void clock.setTickMode(mode),
      getTimerCount: (clock) => clock.countTimers(),
    };
    const bind =
      (name: string): Callback =>
      (...args) => {
        if (this.clock) return moves[name]!(this.clock, ...(args as never[]));
        this.warn(`jest.${name}() does nothing while the timers are real. Call jest.useFakeTimers() first.`);
        return name === 'getTimerCount' ? 0 : name.endsWith('Async') ? Promise.resolve() : undefined;
      };
    return {
      ...Object.fromEntries(Object.keys(moves).map((name) => [name, bind(name)])),
      now: () => this.clock?.now ?? Date.now(),
      getRealSystemTime: () => RealDate.now(),
      clearAllTimers: () => {
        this.clock?.reset();
      },
    };
  }
}
