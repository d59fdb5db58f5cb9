import {
  currentClock,
  installClock,
  realTime,
  uninstallClock,
  type Clock,
  type ClockOptions,
} from '../../../system/fake-clock';
import { CLOCK_MOVES } from '../../run/clock-moves';
import type { RuntimeConfig } from '../config';

type Functions = Record<string, (...args: never[]) => unknown>;

const TICK_MODES: Readonly<Record<string, string | undefined>> = {
  manual: 'manual',
  nextTimerAsync: 'nextAsync',
  interval: 'interval',
};

/** The clock that `setSystemTime` installs while the timers are real. */
let ofDateOnly: Clock | undefined;

export function isOnlyDateFaked(): boolean {
  return ofDateOnly !== undefined && ofDateOnly === currentClock();
}

const fakedClock = (): Clock | undefined => (isOnlyDateFaked() ? undefined : currentClock());

function demandClock(word: string): Clock {
  const clock = fakedClock();
  if (clock) return clock;
  throw new Error(`vi.${word}() was called, but the timers APIs are not mocked. Call vi.useFakeTimers() first.`);
}

export class Timers {
  private own?: Clock;

  constructor(private readonly config: RuntimeConfig) {}

  uninstall(): void {
    uninstallClock(this.own);
    this.own = ofDateOnly = undefined;
  }

  /** These return `vi`. */
  commands(): Functions {
    const moves = Object.entries(CLOCK_MOVES).map(([word, move]) => {
      const command = (...args: never[]): unknown => move(demandClock(word), ...args);
      return [word, word.endsWith('Async') ? async (...args: never[]) => command(...args) : command];
    });
    return {
      ...(Object.fromEntries(moves) as Functions),
      useFakeTimers: (options?: ClockOptions & { toNotFake?: string[] }) => {
        const { toNotFake = [], ...given } = {
          now: Date.now(),
          loopLimit: 10_000,
          ...this.config.fakeTimers,
          ...options,
        };
        this.own = installClock({
          ...given,
          keepsReal: ['nextTick', 'queueMicrotask', ...toNotFake],
          keepsModulesReal: true,
          ignoreMissingTimers: true,
        });
      },
      useRealTimers: () => this.uninstall(),
      setSystemTime: (time: number | string | Date = realTime()) => {
        const clock = currentClock();
        if (clock) clock.setSystemTime(new Date(time).getTime());
        else this.own = ofDateOnly = installClock({ now: time, toFake: ['Date'] });
      },
      clearAllTimers: () => fakedClock()?.reset(),
      setTimerTickMode(mode: string, delta?: number) {
        if (!TICK_MODES[mode])
          throw new TypeError(`Invalid tick mode: ${mode}. Use ${Object.keys(TICK_MODES).join(', ')}.`);
        demandClock('setTimerTickMode').setTickMode({ mode: TICK_MODES[mode], delta });
      },
    };
  }

  queries(): Functions {
    return {
      isFakeTimers: () => fakedClock() !== undefined,
      getTimerCount: () => demandClock('getTimerCount').countTimers(),
      getMockedSystemTime: () => (currentClock() ? new Date(currentClock()!.now) : null),
      getRealSystemTime: realTime,
    };
  }
}
