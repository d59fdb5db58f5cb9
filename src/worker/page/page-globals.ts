// Tests run in the worker's own realm, so the global object takes on the members of the window, and stands for it.
// The clean-up after the file takes them off again.
import { runInNewContext } from 'node:vm';
import type { PageWindow } from './windows';

/** The page's versions are built on these, or the runner and Node's own modules need the real ones. */
const KEPT_FROM_NODE =
  `setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate queueMicrotask console
  performance crypto atob btoa structuredClone TextEncoder TextDecoder URL URLSearchParams process Buffer global
  constructor`.split(/\s+/);

const NAMES_OF_WINDOW = ['window', 'self', 'top', 'parent', 'frames'];

let kept: Set<string | symbol> | undefined;

function define(key: string | symbol, descriptor: PropertyDescriptor): void {
  Reflect.defineProperty(globalThis, key, { ...descriptor, configurable: true });
}

function copyMember(window: PageWindow, key: string | symbol, found: PropertyDescriptor): void {
  const enumerable = found.enumerable === true && typeof key === 'string' && !key.startsWith('_');
  // Members with `_` are the library's own, and it goes on changing them.
  if (found.writable && !String(key).startsWith('_')) {
    const isMethod = typeof found.value === 'function' && /^[a-z]/.test(String(key));
    const value = found.value as () => unknown;
    return define(key, { enumerable, writable: true, value: isMethod ? value.bind(window) : value });
  }
  define(key, {
    enumerable,
    get: () => window[key],
    // What a page would silently keep, such as `navigator`, a test means to replace.
    set: (value) => void (Reflect.set(window, key, value) || define(key, { enumerable, writable: true, value })),
  });
}

/** As in Jest, an error in a listener fails the test, unless the test listens for errors itself. */
function reportUncaughtErrors(window: PageWindow): void {
  const listeners = new Set<unknown>();
  window.addEventListener('error', (event: { error?: unknown; preventDefault(): void }) => {
    if (listeners.size > 0 || !event.error) return;
    event.preventDefault();
    process.emit('uncaughtException', event.error as Error);
  });
  for (const [name, change] of [
    ['addEventListener', 'add'],
    ['removeEventListener', 'delete'],
  ] as const) {
    const value = (...args: Parameters<PageWindow['addEventListener']>): void => {
      if (args[0] === 'error') listeners[change](args[1]);
      window[name](...args);
    };
    define(name, { value, writable: true });
  }
}

/** jsdom hands out `_globalProxy` as the window, as in `event.target`, and knows its own objects by a symbol. */
function standInFor(window: PageWindow): void {
  const link = Object.getOwnPropertySymbols(window.document).find(({ description }) => description === 'impl');
  if (!link || !window._globalProxy) return;
  define(link, { value: window[link] });
  window._globalProxy = globalThis;
}

/** The window of jsdom 20 does not show its real prototype, which leads to `dispatchEvent`. */
function prototypeOf(owner: object, window: PageWindow): object {
  const isJsdoms = owner === window && '_globalProxy' in window;
  return (isJsdoms ? (window.Window as typeof Object).prototype : Object.getPrototypeOf(owner)) as object;
}

/** For `instanceof Window`, and for what the window gets later: from a script, or by an element's id. */
function inheritFrom(window: PageWindow): void {
  const isLate = (key: string | symbol): boolean => !known.has(key) && key in window;
  const known = new Set(Reflect.ownKeys(window));
  const parent = new Proxy(Object.create(prototypeOf(window, window)) as object, {
    has: (target, key) => isLate(key) || key in target,
    get: (target, key) => (isLate(key) ? window[key] : Reflect.get(target, key, window)) as unknown,
  });
  Object.setPrototypeOf(globalThis, parent);
}

export function installGlobals(window: PageWindow): void {
  kept ??= new Set([...KEPT_FROM_NODE, ...(runInNewContext('Object.getOwnPropertyNames(globalThis)') as string[])]);
  const seen = new Set([...kept, ...NAMES_OF_WINDOW, Symbol.toStringTag]);
  for (let owner: object = window; Object.getPrototypeOf(owner); owner = prototypeOf(owner, window)) {
    // In Node 20, the global object of a `vm` context lists no class. Those that Node has too must be asked for.
    for (const key of [...Reflect.ownKeys(owner), ...Object.getOwnPropertyNames(globalThis)]) {
      const found = seen.has(key) ? undefined : Reflect.getOwnPropertyDescriptor(owner, key);
      if (!found) continue;
      copyMember(window, key, found);
      seen.add(key);
    }
  }
  for (const name of NAMES_OF_WINDOW) define(name, { value: globalThis, writable: true });
  Reflect.defineProperty(window.document, 'defaultView', { get: () => globalThis, configurable: true });
  define(Symbol.toStringTag, { value: 'Window' });
  inheritFrom(window);
  standInFor(window);
  reportUncaughtErrors(window);
}
