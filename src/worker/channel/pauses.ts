import { isPromise } from 'node:util/types';
import { now } from '../../system/clock';
import { send } from './channel';

let depth = 0;
let pausedAt = 0;
let totalMs = 0;

export function pausedMs(): number {
  return depth > 0 ? totalMs + now() - pausedAt : totalMs;
}

function resume(): void {
  if (--depth > 0) return;
  totalMs += now() - pausedAt;
  send({ type: 'resume' });
}

/** Stops the clock of the current step: a cold cache or a large package must not fail a test by timeout. */
export function whilePaused<Result>(work: () => Result): Result {
  if (depth++ === 0) {
    pausedAt = now();
    send({ type: 'pause' });
  }
  return thenFinally(work, resume);
}

/** Calls `finish` when `work` is done, which for a promise is when that settles. */
export function thenFinally<Result>(work: () => Result, finish: () => void): Result {
  let result: Result | undefined;
  try {
    result = work();
    return isPromise(result) ? (result.finally(finish) as Result) : result;
  } finally {
    if (!isPromise(result)) finish();
  }
}
