// The one fake clock of a process, which `@FakeTimers`, `jest` and `vi` all install and move.

type Steps = 'runAll' | 'runToLast' | 'next' | 'runMicrotasks' | 'runToFrame' | 'reset' | 'uninstall';

/** The clock of @sinonjs/fake-timers. */
export type Clock = Record<Steps, () => void> &
  Record<'runAllAsync' | 'runToLastAsync' | 'nextAsync', () => Promise<void>> & {
    now: number;
    tick(time: number): void;
    tickAsync(time: number): Promise<void>;
    countTimers(): number;
    setSystemTime(now?: number | Date): void;
    setTickMode(mode: object): void;
  };

/** The library's options, and `keepsReal`, which holds where `toFake` is not given. */
export interface ClockOptions {
  readonly now?: number | string | Date;
  readonly toFake?: readonly string[];
  readonly keepsReal?: readonly string[];
  readonly loopLimit?: number;
  readonly shouldAdvanceTime?: boolean;
  readonly advanceTimeDelta?: number;
  readonly ignoreMissingTimers?: boolean;
}

interface Library {
  withGlobal(global: object): { timers: object; install(options: object): Clock };
}

/** Node's streams and `fetch` stop working when these two are held back. */
const NEEDED_BY_NODE = ['nextTick', 'queueMicrotask'];
const TIMERS = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate'];

export const realTime: () => number = Date.now;

let installed: Clock | undefined;

/** One that a test has installed with its own copy of the library counts too. */
export function currentClock(): Clock | undefined {
  return installed ?? (globalThis.setTimeout as { clock?: Clock } | undefined)?.clock;
}

/** Does nothing to a clock that another has replaced. */
export function uninstallClock(clock: Clock | undefined): void {
  if (!clock || clock !== installed) return;
  installed = undefined;
  // The library deletes a global unless its mark is on it, which a spy or a restored spy need not have.
  for (const name of TIMERS) {
    const current = Reflect.get(globalThis, name) as object | undefined;
    if (current && '_isMockFunction' in current) Object.assign(current, { hadOwnProperty: true });
  }
  clock.uninstall();
}

/** Takes the place of the clock that was installed. */
export function installClock({ keepsReal = NEEDED_BY_NODE, toFake, now, ...options }: ClockOptions): Clock {
  uninstallClock(installed);
  // Anew each time, since a page brings timers of its own.
  const library = (require('@sinonjs/fake-timers') as Library).withGlobal(globalThis);
  return (installed = library.install({
    shouldClearNativeTimers: true,
    ...options,
    toFake: toFake ?? Object.keys(library.timers).filter((name) => !keepsReal.includes(name)),
    now: new Date(now ?? Date.now()).getTime(),
  }));
}
