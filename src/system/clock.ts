import * as timers from 'node:timers';

// Taken before any test runs, since tests fake timers.
export const { setTimeout: startTimer, clearTimeout: stopTimer, setImmediate: startImmediate } = timers;
const { hrtime } = process;

/** Milliseconds since an arbitrary moment. */
export function now(): number {
  const time = hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}

/** Lets the event loop turn once, which is when Node reports unhandled rejections. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => startImmediate(resolve));
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => startTimer(resolve, milliseconds));
}
