// The one fake clock of a process, which `@FakeTimers`, `jest` and `vi` all install and move.
import { replaceMember } from './patches';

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

/** The library's options, and two more. */
export interface ClockOptions {
  readonly now?: number | string | Date;
  readonly toFake?: readonly string[];
  /** Holds where `toFake` is not given. */
  readonly keepsReal?: readonly string[];
  /** The library fakes `node:timers` too. Jest and Vitest leave it real, and React waits on it. */
  readonly keepsModulesReal?: boolean;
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
export function installClock(given: ClockOptions): Clock {
  const { keepsReal = NEEDED_BY_NODE, keepsModulesReal, toFake, now, ...options } = given;
  uninstallClock(installed);
  const modules = keepsModulesReal ? ['timers', 'timers/promises'].map((name) => process.getBuiltinModule(name)!) : [];
  const realExports = modules.map((exports) => Object.entries(exports));
  // Anew each time, since a page brings timers of its own.
  const library = (require('@sinonjs/fake-timers') as Library).withGlobal(globalThis);
  // A page may hide some.
  const isHidden = (name: string): boolean => TIMERS.includes(name) && !Object.hasOwn(globalThis, name);
  installed = library.install({
    shouldClearNativeTimers: true,
    ...options,
    toFake: toFake ?? Object.keys(library.timers).filter((name) => !keepsReal.includes(name) && !isHidden(name)),
    now: new Date(now ?? Date.now()).getTime(),
  });
  for (const [index, exports] of modules.entries())
    for (const [name, real] of realExports[index]!)
      if (Reflect.get(exports, name) !== real) replaceMember(exports, name, real);
  return installed;
}
