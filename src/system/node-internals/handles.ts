// What the resources that an async hook is given can tell. One that cannot say counts as still open.
import { startTimer, stopTimer } from '../clock';
import { probeOnce } from './bindings';

interface NodeTimer extends NodeJS.Timeout {
  _destroyed: boolean;
  _repeat: number | null;
  _idleTimeout: number;
}

interface Handle {
  getsockname?(address: object): number;
  getAsyncId?(): number;
  hasRef?(): boolean;
  initialized?: boolean;
}

export const isTimerOver = (timer: NodeJS.Timeout): boolean => (timer as NodeTimer)._destroyed;
export const isInterval = (timer: NodeJS.Timeout): boolean => (timer as NodeTimer)._repeat !== null;
export const delayOf = (timer: NodeJS.Timeout): number => (timer as NodeTimer)._idleTimeout;

export const canReadTimers = probeOnce(() => {
  const timer = startTimer(() => {}, 7);
  const isRead = isTimerOver(timer) === false && !isInterval(timer) && delayOf(timer) === 7;
  stopTimer(timer);
  return isRead && isTimerOver(timer);
});

/** A handle that is closed may throw. */
function attempt(question: () => boolean | undefined): boolean {
  try {
    return question() === true;
  } catch {
    return false;
  }
}

export function hasRef(handle: Handle): boolean {
  return attempt(() => handle.hasRef?.());
}

/** Also finds those that were `unref`ed, which still hold their port. */
export function isListening(handle: Handle, type: string): boolean {
  // Node aborts if a watcher that it has freed is asked whether it is initialized. Such a one has no id.
  if (type === 'FSEVENTWRAP') return attempt(() => handle.getAsyncId?.() !== -1 && handle.initialized !== false);
  return (type === 'TCPSERVERWRAP' || type === 'UDPWRAP') && attempt(() => !handle.getsockname?.({}));
}

/** Whether it is a child process or a thread that runs on. Node ties the first to its `ChildProcess` under a symbol. */
export function isHelperAlive(handle: Handle, type: string): boolean {
  if (type === 'WORKER') return attempt(() => handle.hasRef?.() === false);
  const owns = (key: symbol): boolean =>
    attempt(() => (Reflect.get(handle, key) as { _handle?: unknown })._handle === handle);
  return type === 'PROCESSWRAP' && Object.getOwnPropertySymbols(handle).some(owns);
}
