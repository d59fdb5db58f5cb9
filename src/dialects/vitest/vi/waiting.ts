import { now, sleep, startTimer, stopTimer } from '../../../system/clock';
import { currentClock } from '../../../system/fake-clock';
import { isOnlyDateFaked } from './timers';

export const WAITING = { interval: 50, timeout: 1000 };

type Options = number | Partial<typeof WAITING>;

/** Waits in real time, and moves a fake clock on by as much. */
export async function pause(interval: number): Promise<void> {
  await sleep(interval);
  moveClock(interval);
}

function moveClock(interval: number): void {
  if (!isOnlyDateFaked()) currentClock()?.tick(interval);
}

/** Tries until `attempt` gives a value in a box. One that is still under way is not begun again. */
function keepTrying(
  attempt: () => Promise<[unknown] | undefined>,
  given: Options,
  onTimeout: () => unknown,
): Promise<unknown> {
  const { interval = WAITING.interval, timeout = WAITING.timeout } =
    typeof given === 'number' ? { timeout: given } : given;
  const deadline = now() + timeout;
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout;
    let isBusy = false;
    const check = (): void => {
      const left = deadline - now();
      timer = left > interval ? startTimer(check, interval) : startTimer(() => reject(onTimeout()), Math.max(left, 0));
      moveClock(interval);
      if (isBusy) return;
      isBusy = true;
      attempt().then(
        (found) => (found ? (stopTimer(timer), resolve(found[0])) : (isBusy = false)),
        (error: unknown) => (stopTimer(timer), reject(error)),
      );
    };
    check();
  });
}

export function waitFor(work: () => unknown, options: Options = {}): Promise<unknown> {
  let latest: unknown = new Error('Timed out in waitFor!');
  const attempt = async (): Promise<[unknown] | undefined> => {
    try {
      return [await work()];
    } catch (error) {
      latest = error;
      return undefined;
    }
  };
  return keepTrying(attempt, options, () => latest);
}

export function waitUntil(read: () => unknown, options: Options = {}): Promise<unknown> {
  const timedOut = new Error('Timed out in waitUntil!');
  const attempt = async (): Promise<[unknown] | undefined> => {
    const value = await read();
    return value ? [value] : undefined;
  };
  return keepTrying(attempt, options, () => timedOut);
}
