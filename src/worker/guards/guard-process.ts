// Catches what tests do to the process as a whole, such as uncaught errors, unhandled rejections and `process.exit`.
import assert from 'node:assert';
import { mustBeAwaited } from '../../api/checks/awaited';
import { originOf } from '../../api/checks/open-checks';
import { startTimer } from '../../system/clock';
import { replaceMember } from '../../system/patches';
import { isWindows } from '../../system/platform';
import { guardAgainstStrays } from '../../system/windows/guards';
import type { FileRun } from '../../engine/run/run-file';
import { mapStackTraces } from '../../loader/maps/stack-traces';
import { beforeExit, exitWorker } from '../channel/channel';
import { keepOutputWhole } from '../channel/reopened-output';
import { watchForNodeTest } from './node-test';
import { currentOwner, ownerOf, runLasting, runOwned } from '../cleanup/ownership';

let currentRun: FileRun | undefined;

/** Names the run that stray errors go to. With none, they end the worker. */
export function guardRun(run: FileRun | undefined): void {
  currentRun = run;
}

function reportStray(error: unknown, owner: object | undefined): void {
  if (currentRun) runOwned(undefined, () => currentRun!.strayError(error, owner));
  else crash(error);
}

function reportRejection(reason: unknown, promise: Promise<unknown>): void {
  const owner = ownerOf(promise);
  if (currentRun) runOwned(undefined, () => currentRun!.unhandledRejection(reason, owner, promise));
  else crash(reason);
}

function watchAsyncAssertions(): void {
  for (const name of ['rejects', 'doesNotReject'] as const) {
    const real = assert[name] as (...args: unknown[]) => Promise<void>;
    const watched = (...args: unknown[]): Promise<void> =>
      mustBeAwaited(real(...args), `assert.${name}(...)`, originOf(watched));
    for (const holder of [assert, assert.strict]) replaceMember(holder, name, watched);
  }
}

export function crash(error: unknown): never {
  console.error(error);
  return exitWorker(1);
}

export function guardProcess(): void {
  process.on('uncaughtException', (error) => reportStray(error, currentOwner()));
  process.on('unhandledRejection', reportRejection);
  process.on('rejectionHandled', (promise) => currentRun?.rejectionHandled(promise));
  replaceMember(process, 'exit', function exit(code?: unknown): never {
    const error = new Error(
      `process.exit(${code ?? ''}) was called. Let the code throw or return instead, or stub process.exit.`,
    );
    // Reported as well as thrown, because the caller may catch it.
    reportStray(error, currentOwner());
    throw error;
  });
  // Code that expects a parent process finds one that does not listen.
  replaceMember(process, 'send', (...args: unknown[]): boolean => {
    const callback = args.at(-1);
    if (typeof callback === 'function') startTimer(() => callback(null), 0);
    return true;
  });
  watchAsyncAssertions();
  watchForNodeTest((tests) => currentRun && (currentRun.foreignTests = tests));
  keepOutputWhole();
  if (isWindows) beforeExit(guardAgainstStrays(runLasting));
  Error.stackTraceLimit = 30;
  mapStackTraces();
}
