// Where Node keeps the state of its own objects.
import { AsyncLocalStorage } from 'node:async_hooks';
import { isMap } from 'node:util/types';
import { wrapCalls } from '../patches';

/** Whether Node may keep its own books under this key, and change them as it works. */
export function isBookkeeping(key: string | symbol): boolean {
  if (typeof key === 'symbol') return Symbol.keyFor(key) === undefined;
  return key[0] === '_' && key[1] !== '_' && key !== '_maxListeners';
}

/** The prototype of a native stream has an `onread` that looks like data but is not. To set it aborts the process. */
export function isUntouchable(object: object): boolean {
  return Object.hasOwn(object, 'isStreamBase');
}

/** The console's counters and timers. Node has no call that drops a timer silently, nor one that lists the labels. */
export const consoleLabels: readonly Map<unknown, unknown>[] = Reflect.ownKeys(console)
  .map((key): unknown => Object.getOwnPropertyDescriptor(console, key)!.value)
  .filter((value): value is Map<unknown, unknown> => isMap(value));

/** Up to Node 22, each storage in use adds work to every promise until it is disabled. Later ones have no such step. */
export function onStorageEnabled(listener: (storage: AsyncLocalStorage<unknown>) => void): void {
  const { prototype } = AsyncLocalStorage;
  if ('_enable' in prototype) wrapCalls(prototype, '_enable', (proceed, _, storage) => (listener(storage), proceed()));
}
