// Jest's fake timers, on the library that Jest itself uses.
import type { ModuleMocker } from 'jest-mock';
import { currentClock, installClock, realTime, uninstallClock, type Clock } from '../../system/fake-clock';
import { replaceMember } from '../../system/patches';
import { isCalledByNodeOrRunner } from '../call-site';
import { CLOCK_MOVES } from '../run/clock-moves';

type Callback = (...args: unknown[]) => unknown;

export interface TimerOptions {
  readonly advanceTimers?: boolean | number;
  readonly doNotFake?: readonly string[];
  readonly now?: number | Date;
  readonly timerLimit?: number;
  readonly legacyFakeTimers?: boolean;
}

const LEGACY_REAL = ['Date', 'hrtime', 'performance', 'Intl', 'queueMicrotask'];
const LEGACY_MOCKED = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate'];
/** Under Jest, Node's own code keeps the real ones, and its streams and `fetch` stop working without them. */
const SHARED_WITH_NODE = [
  [process, 'nextTick'],
  [globalThis, 'queueMicrotask'],
] as const;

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

  install(given: TimerOptions | 'modern' | 'legacy' = this.isLegacyByDefault ? 'legacy' : 'modern'): void {
    const options = typeof given === 'string' ? { legacyFakeTimers: given === 'legacy' } : given;
    const { advanceTimers = false, legacyFakeTimers, doNotFake = legacyFakeTimers ? LEGACY_REAL : [] } = options;
    uninstallClock(currentClock());
    const real = SHARED_WITH_NODE.map(([holder, name]) => Reflect.get(holder, name) as Callback);
    this.own = installClock({
      now: options.now,
      keepsReal: doNotFake,
      keepsModulesReal: true,
      loopLimit: options.timerLimit ?? 100_000,
      shouldAdvanceTime: Boolean(advanceTimers),
      advanceTimeDelta: typeof advanceTimers === 'number' ? advanceTimers : undefined,
    });
    SHARED_WITH_NODE.forEach(([holder, name], index) => keepRealForNode(holder, name, real[index]!));
    for (const name of legacyFakeTimers ? LEGACY_MOCKED : []) {
      const fake = Reflect.get(globalThis, name) as Callback | undefined;
      if (fake) replaceMember(globalThis, name, Object.assign(this.mocker().fn(fake), fake));
    }
  }

  uninstall(): void {
    uninstallClock(this.own);
  }

  /** The functions of `jest` that need nothing but the clock. */
  functions(): Record<string, Callback> {
    const moves: Record<string, (clock: Clock, ...args: never[]) => unknown> = {
      ...CLOCK_MOVES,
      setSystemTime: (clock, now?: number | Date) => void clock.setSystemTime(now),
      setTimerTickMode: (clock, mode: object) => void clock.setTickMode(mode),
      getTimerCount: (clock) => clock.countTimers(),
    };
    const bind =
      (name: string): Callback =>
      (...args) => {
        const clock = currentClock();
        if (clock) return moves[name]!(clock, ...(args as never[]));
        this.warn(`jest.${name}() does nothing while the timers are real. Call jest.useFakeTimers() first.`);
        return name === 'getTimerCount' ? 0 : name.endsWith('Async') ? Promise.resolve() : undefined;
      };
    return {
      ...Object.fromEntries(Object.keys(moves).map((name) => [name, bind(name)])),
      now: () => currentClock()?.now ?? Date.now(),
      getRealSystemTime: realTime,
      clearAllTimers: () => {
        currentClock()?.reset();
      },
    };
  }
}
