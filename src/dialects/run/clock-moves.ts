import type { Clock } from '../../system/fake-clock';

/** The functions that `jest` and `vi` both have for moving the clock. */
export const CLOCK_MOVES: Readonly<Record<string, (clock: Clock, ...args: never[]) => unknown>> = {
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
};
