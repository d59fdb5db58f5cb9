import { now, startTimer, stopTimer } from '../../engine/clock';
import { packageHolding } from '../../loader/files';

/** A timer that is due within this time of a file's end is waited for, since it may throw. */
const TIMER_GRACE_MS = 500;
/** The time that sockets and child processes get to finish closing. */
const HANDLE_GRACE_MS = 100;
/** On a busy machine that time can pass before the event loop has turned at all. */
const HANDLE_GRACE_TURNS = 20;

interface NodeTimer extends NodeJS.Timeout {
  _destroyed: boolean;
  _repeat: number | null;
  _idleTimeout: number;
}

interface Listener {
  getsockname?(address: object): number;
  initialized?: boolean;
}

const { getActiveResourcesInfo } = process;
const { captureStackTrace } = Error;

/** Keeps track of the timers, servers and watchers that a file starts. */
export class Leftovers {
  private readonly timers = new Map<NodeTimer, { startedAt: number; stack?: string }>();
  private readonly listeners = new Set<Listener>();
  private sweepAt = 1000;
  /** From the last look of `settle`. A later one could see the immediate that a garbage collection has just queued. */
  private hasHandles = false;

  /** `isPackageLoading`: what a package starts as it loads is part of that package, and is shared like it. */
  constructor(private readonly isPackageLoading: () => boolean) {}

  readonly note = (type: string, resource: object): void => {
    if (type === 'Timeout' && !this.isPackageLoading()) {
      const origin = { startedAt: now() };
      const limit = Error.stackTraceLimit;
      Error.stackTraceLimit = 12;
      captureStackTrace(origin, this.note);
      Error.stackTraceLimit = limit;
      this.timers.set(resource as NodeTimer, origin);
      if (this.timers.size > this.sweepAt) this.sweepAt = 1000 + 2 * this.liveTimers().length;
    } else if (type === 'TCPSERVERWRAP' || type === 'UDPWRAP' || type === 'FSEVENTWRAP') {
      this.listeners.add(resource);
    }
  };

  /** Waits briefly for work that is about to end, so that an error in it is not missed. */
  async settle(): Promise<void> {
    const startedAt = now();
    const isDueSoon = ([timer, { startedAt: setAt }]: [NodeTimer, { startedAt: number }]): boolean =>
      timer.hasRef() && timer._repeat === null && setAt + timer._idleTimeout <= startedAt + TIMER_GRACE_MS;
    let turns = 0;
    const isBusy = (): boolean => {
      const elapsed = now() - startedAt;
      const pending = activeHandles();
      this.hasHandles = pending.length > 0;
      const hasRequest = pending.some((name) => /Req/.test(name));
      if (pending.length > 0 && (turns++ < HANDLE_GRACE_TURNS || elapsed < HANDLE_GRACE_MS)) return true;
      return elapsed < 2 * TIMER_GRACE_MS && (hasRequest || this.liveTimers().some(isDueSoon));
    };
    while (isBusy()) await new Promise((resolve) => startTimer(resolve, 1));
  }

  /** Stops what can safely be stopped. Returns whether nothing is left. */
  clear(): boolean {
    let isClean = !this.hasHandles && ![...this.listeners].some(isOpen);
    for (const [timer, { stack }] of this.liveTimers()) {
      // A package keeps its own record of its timers, so stopping one behind its back could break it.
      const starter = starterOf(stack);
      if (starter === 'project') stopTimer(timer);
      else if (timer.hasRef() || (starter === 'package' && timer._repeat !== null)) isClean = false;
    }
    this.timers.clear();
    this.listeners.clear();
    return isClean;
  }

  private liveTimers(): [NodeTimer, { startedAt: number; stack?: string }][] {
    for (const timer of this.timers.keys()) if (timer._destroyed) this.timers.delete(timer);
    return [...this.timers];
  }
}

function activeHandles(): string[] {
  // Under a debugger, standard error is the terminal.
  return getActiveResourcesInfo().filter((name) => name !== 'Timeout' && name !== 'TTYWrap');
}

/** Also finds those that were `unref`ed, which still hold their port. */
function isOpen(listener: Listener): boolean {
  try {
    return listener.getsockname ? listener.getsockname({}) === 0 : listener.initialized === true;
  } catch {
    return false;
  }
}

function starterOf(stack = ''): 'project' | 'package' | 'node' {
  const isTimerMachinery = (frame: string): boolean =>
    /node:(?:internal\/)?(?:timers|async_hooks)/.test(frame) || frame.includes(__dirname);
  const caller = String(stack)
    .split('\n')
    .slice(1)
    .find((frame) => !isTimerMachinery(frame));
  if (caller === undefined || /[ (]node:/.test(caller)) return 'node';
  return packageHolding(caller) ? 'package' : 'project';
}
