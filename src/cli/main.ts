import { now } from '../system/clock';
import { loadParserAhead } from '../loader/compile/parser';
import { EXIT_INTERRUPTED, EXIT_MISUSED, EXIT_PASSED, UsageError } from './exit-codes';
import { listFiles, listTests } from './commands/list';
import { readCommandLine } from './options/command-line';
import { resolveSettings } from './options/settings';
import { printNotice } from './report/print-notice';
import { createPool, runTests } from './commands/run-tests';

export { runWithResult } from './commands/run';

/** The first signal lets the reports be written. A second ends the process at once. */
function listenForInterruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK']) {
    process.on(signal, () => {
      // npm passes on the Ctrl-C that the terminal has sent already.
      if (controller.signal.aborted && now() - firstAt > 1000) process.exit(EXIT_INTERRUPTED);
      firstAt ||= now();
      controller.abort();
    });
  }
  return controller.signal;
}

async function dispatch(args: readonly string[]): Promise<number> {
  const commandLine = readCommandLine(args);
  if (!commandLine) return EXIT_PASSED;
  const { command, flags } = commandLine;
  if (process.versions.pnp) await loadParserAhead();
  if (command === 'init') return (require('./commands/init') as typeof import('./commands/init')).initProject(flags);
  const settings = await resolveSettings(flags);
  if (command === 'merge')
    return (require('./commands/merge') as typeof import('./commands/merge')).mergeRuns(settings);
  if (flags.filesOnly) return listFiles(settings);

  const signal = listenForInterruption();
  if (flags.watch) return (require('./watch/watch') as typeof import('./watch/watch')).watch(settings, signal);
  const pool = createPool(settings);
  return (command === 'list' ? listTests(settings, pool, signal) : runTests(settings, pool, { signal })).finally(() =>
    pool.close(),
  );
}

function explain(error: unknown): number {
  const isExpected = error instanceof UsageError;
  printNotice(
    process.stderr,
    'error',
    isExpected ? error.message : String((error as Error | undefined)?.stack ?? error),
  );
  return EXIT_MISUSED;
}

export async function main(args: readonly string[]): Promise<never> {
  let isFinished = false;
  // A configuration or a reporter may call `process.exit(0)`, or await something that never settles.
  process.on('exit', (code) => {
    if (isFinished || code === EXIT_INTERRUPTED) return;
    process.exitCode = explain(
      new UsageError('The process ended before the run did. Check the configuration and any reporter of your own.'),
    );
  });
  let outputFault: Error | undefined;
  for (const stream of [process.stdout, process.stderr]) {
    // A reader that has seen enough, such as `head`, is no fault. The reports in files are still wanted.
    stream.on(
      'error',
      (error: NodeJS.ErrnoException) =>
        void (/^(?:EPIPE|EIO|ERR_STREAM_DESTROYED)$/.test(error.code ?? '') || (outputFault ??= error)),
    );
  }
  // A reporter's callback may throw at any time. The run goes on, so that the other reports are written.
  let strayExitCode = EXIT_PASSED;
  process.on('uncaughtException', (error) => (strayExitCode ||= explain(error)));

  let exitCode = await dispatch(args).catch(explain);
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  if (outputFault) exitCode = explain(new UsageError(`Cannot write the output: ${outputFault.message}`));
  // A configuration or a reporter may have left something open.
  isFinished = true;
  return process.exit(Math.max(exitCode, strayExitCode));
}
