// Catches what tests do to the process as a whole: uncaught errors, unhandled rejections and calls of `process.exit`.
import { startTimer } from '../engine/clock';
import type { FileRun } from '../engine/run-file';
import { mapStackTraces } from '../loader/maps/stack-traces';
import { exitWorker } from './channel/channel';
import { currentOwner, ownerOf, runOwned } from './cleanup/ownership';

let currentRun: FileRun | undefined;

/** Names the run that stray errors go to. With none, they end the worker. */
export function guardRun(run: FileRun | undefined): void {
  currentRun = run;
}

function reportStray(error: unknown, owner: object | undefined): void {
  if (currentRun) runOwned(undefined, () => currentRun!.strayError(error, owner));
  else crash(error);
}

export function crash(error: unknown): never {
  console.error(error);
  return exitWorker(1);
}

export function guardProcess(): void {
  process.on('uncaughtException', (error) => reportStray(error, currentOwner()));
  process.on('unhandledRejection', (reason, promise) => reportStray(reason, ownerOf(promise)));
  process.exit = function exit(code): never {
    const error = new Error(
      `process.exit(${code ?? ''}) was called. Let the code throw or return instead, or stub process.exit.`,
    );
    // Reported as well as thrown, because the caller may catch it.
    reportStray(error, currentOwner());
    throw error;
  };
  // Code that expects a parent process finds one that does not listen.
  process.send = (...args: unknown[]): boolean => {
    const callback = args.at(-1);
    if (typeof callback === 'function') startTimer(() => callback(null), 0);
    return true;
  };
  Error.stackTraceLimit = 30;
  mapStackTraces();
}
