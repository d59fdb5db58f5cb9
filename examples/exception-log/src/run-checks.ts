import { resolve } from 'node:path';
import { run, type RunResult } from 'annot-test/runner';

/** Runs the `@Check` methods in a file of this example, prints nothing, and writes what they throw to `logFile`. */
export function runChecks(file: string, logFile: string): Promise<RunResult> {
  return run({
    root: resolve(import.meta.dirname, '..'),
    files: file,
    tag: 'check',
    config: false,
    exceptionLog: logFile,
    stdout: { write: () => true },
  });
}
