// Where the page that Jest makes with jsdom is more than the window's members.
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { currentClock } from '../../system/fake-clock';
import { wrapCalls } from '../../system/patches';
import { traceBelow } from '../cleanup/culprit';
import type { PageWindow } from './windows';

/** Libraries choose how to schedule their work by whether these exist. */
const HIDDEN = [
  'setImmediate',
  'clearImmediate',
  'MessageChannel',
  'MessagePort',
  'BroadcastChannel',
  'PerformanceObserver',
];

const loadedByNode = createRequire(__filename).cache;

/** Node's `fetch`, jsdom and the runner share the global object with the test, and need all of it. */
function isAskedByHost(trap: (...args: never[]) => unknown): boolean {
  const path = /^\s+at (?:.*? \()?(.+):\d+:\d+\)?$/m.exec(String(traceBelow(trap, 2).stack))?.[1] ?? '';
  return /^(?:node|file):/.test(path) || path.startsWith(__dirname + sep) || path in loadedByNode;
}

/** Call this after the page's globals are installed. */
export function hideNodeGlobals(): void {
  const hidden = new Map<string | symbol, unknown>(HIDDEN.map((name) => [name, Reflect.get(globalThis, name)]));
  for (const name of HIDDEN) Reflect.deleteProperty(globalThis, name);
  const has = (target: object, key: string | symbol): boolean =>
    (hidden.has(key) && isAskedByHost(has)) || key in target;
  const get = (target: object, key: string | symbol, receiver: unknown): unknown =>
    hidden.has(key) && isAskedByHost(get) ? hidden.get(key) : Reflect.get(target, key, receiver);
  const parent = Object.create(Object.getPrototypeOf(globalThis) as object) as object;
  Object.setPrototypeOf(globalThis, new Proxy(parent, { has, get }));
}

/** jsdom times its own work, such as `AbortSignal.timeout`, with the window's timers, which Jest fakes. */
export function followFakeClock(window: PageWindow): void {
  const isFake = (timer: unknown): boolean => typeof timer === 'object' && timer !== null;
  wrapCalls(window, 'setTimeout', (proceed, args) =>
    currentClock() ? Reflect.apply(setTimeout, undefined, args) : proceed(),
  );
  wrapCalls(window, 'clearTimeout', (proceed, [timer]) =>
    isFake(timer) ? clearTimeout(timer as NodeJS.Timeout) : proceed(),
  );
}
