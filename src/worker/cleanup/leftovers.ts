import { now, startTimer, stopTimer } from '../../system/clock';
import { packageHolding } from '../../system/files';
import {
  delayOf,
  hasRef,
  isHelperAlive,
  isInterval,
  isListening,
  isTimerOver,
} from '../../system/node-internals/handles';
import { wrapCalls } from '../../system/patches';
import type { Leftover } from '../channel/messages';
import { culpritIn, placesIn, traceBelow, type Trace } from './culprit';

/** A timer that is due within this time of a file's end is waited for, since it may throw. */
const TIMER_GRACE_MS = 500;
/** The time that sockets and child processes get to finish closing. */
const HANDLE_GRACE_MS = 100;
/** On a busy machine that time can pass before the event loop has turned at all. */
const HANDLE_GRACE_TURNS = 20;
/** Each file's copy of a package may start its own helper process or thread, and leave that idle. */
const MAX_IDLE_HELPERS = 8;

const HANDLE_NAMES: Readonly<Record<string, string | undefined>> = {
  TCPSERVERWRAP: 'a server that listens',
  PIPESERVERWRAP: 'a server that listens',
  UDPWRAP: 'a UDP socket',
  FSEVENTWRAP: 'a file watcher',
  STATWATCHER: 'a file watcher',
  PROCESSWRAP: 'a child process',
  WORKER: 'a worker thread',
  TCPWRAP: 'an open connection',
  PIPEWRAP: 'an open pipe',
};

type NodeTimer = NodeJS.Timeout;
type Handle = object;

interface Origin {
  readonly type: string;
  readonly startedAt: number;
  readonly trace: Trace;
  readonly isPackageLoading: boolean;
}

const { getActiveResourcesInfo } = process;

/** Keeps track of the timers, servers, watchers and processes that a file starts. */
export class Leftovers {
  private readonly timers = new Map<NodeTimer, Origin>();
  private readonly handles = new Map<Handle, Origin>();
  private readonly lastingHandles = new Set<Handle>();
  private lastListen?: Origin;
  private idleHelpers = 0;
  private sweepAt = 1000;
  /** From the last look of `settle`. A later one could see the immediate that a garbage collection has just queued. */
  private busyHandle?: string;

  constructor(
    private readonly isPackageLoading: () => boolean,
    private readonly isShared: (path: string) => boolean,
  ) {}

  /** `isLasting`: what a shared package starts as it loads is part of that package, and stays like it. */
  readonly note = (type: string, resource: object, isLasting: boolean): void => {
    if (type !== 'Timeout' && !HANDLE_NAMES[type]) return;
    if (isLasting) return void (type !== 'Timeout' && this.lastingHandles.add(resource));
    const origin = (type === 'TCPSERVERWRAP' && this.lastListen) || this.originHere(type);
    if (type === 'Timeout') this.timers.set(resource as NodeTimer, origin);
    else this.handles.set(resource, origin);
    if (this.timers.size + this.handles.size < this.sweepAt) return;
    for (const [handle, { type }] of this.handles)
      if (/^(?:TCP|PIPE)WRAP/.test(type) && !hasRef(handle)) this.handles.delete(handle);
    this.sweepAt = 1000 + 2 * (this.liveTimers().length + this.handles.size);
  };

  /** A server that is given a host gets its handle a turn later, when the stack no longer shows who asked for it. */
  watchServers({ Server: { prototype } }: typeof import('node:net')): void {
    wrapCalls(prototype, 'listen', (listen) => ((this.lastListen = this.originHere('TCPSERVERWRAP')), listen()));
  }

  /** Waits briefly for work that is about to end, so that an error in it is not missed. */
  async settle(): Promise<void> {
    const startedAt = now();
    const isDueSoon = ([timer, origin]: [NodeTimer, Origin]): boolean =>
      timer.hasRef() &&
      !isInterval(timer) &&
      !origin.isPackageLoading &&
      origin.startedAt + delayOf(timer) <= startedAt + TIMER_GRACE_MS;
    let turns = 0;
    const isBusy = (): boolean => {
      const elapsed = now() - startedAt;
      const pending = activeHandles();
      const isOnlyLasting = pending.length === 0 || pending.length <= [...this.lastingHandles].filter(hasRef).length;
      this.busyHandle = isOnlyLasting ? undefined : pending.at(-1);
      const hasRequest = pending.some((name) => /Req/.test(name));
      if (!isOnlyLasting && (turns++ < HANDLE_GRACE_TURNS || elapsed < HANDLE_GRACE_MS)) return true;
      return elapsed < 2 * TIMER_GRACE_MS && (hasRequest || this.liveTimers().some(isDueSoon));
    };
    while (isBusy()) await new Promise((resolve) => startTimer(resolve, 1));
  }

  /** Stops what can safely be stopped. Returns something that is left, if anything is. */
  clear(): Leftover | undefined {
    let left = this.findHandle();
    for (const [timer, origin] of this.liveTimers()) {
      const starter = placesIn(origin.trace).find(
        (place) => !/^node:(?:internal\/)?(?:timers|async_hooks)/.test(place),
      );
      // Node and a shared package keep their own records of their timers, so stopping one could break them.
      const isNode = starter === undefined || starter.startsWith('node:');
      if (!isNode && !this.isShared(starter)) stopTimer(timer);
      else if (timer.hasRef() || (!isNode && isInterval(timer)))
        left ??= describe(isInterval(timer) ? 'an interval' : 'a timer', origin, starter);
    }
    this.timers.clear();
    this.handles.clear();
    this.lastListen = undefined;
    return left;
  }

  private originHere(type: string): Origin {
    return {
      type,
      startedAt: now(),
      trace: traceBelow(this.originHere, 16),
      isPackageLoading: this.isPackageLoading(),
    };
  }

  private findHandle(): Leftover | undefined {
    const handles = [...this.handles];
    const helpers = handles.filter(([handle, { type }]) => isHelperAlive(handle, type));
    this.idleHelpers += helpers.length;
    const [, origin] =
      handles.find(([handle, { type }]) => isListening(handle, type)) ??
      (this.busyHandle ? handles.find(([handle]) => hasRef(handle)) : undefined) ??
      (this.idleHelpers > MAX_IDLE_HELPERS ? helpers[0] : undefined) ??
      [];
    if (origin) return describe(HANDLE_NAMES[origin.type]!, origin);
    return this.busyHandle ? { kind: 'handle', what: `an open handle (${this.busyHandle})` } : undefined;
  }

  private liveTimers(): [NodeTimer, Origin][] {
    for (const timer of this.timers.keys()) if (isTimerOver(timer)) this.timers.delete(timer);
    return [...this.timers];
  }
}

function describe(what: string, { trace, isPackageLoading }: Origin, starter?: string): Leftover {
  const culprit = culpritIn(trace, isPackageLoading);
  const through = starter && packageHolding(starter)?.name;
  return { kind: 'handle', what: through && culprit.place ? `${what} of ${through}` : what, ...culprit };
}

function activeHandles(): string[] {
  // Under a debugger, standard error is the terminal.
  return getActiveResourcesInfo().filter((name) => name !== 'Timeout' && name !== 'TTYWrap');
}
