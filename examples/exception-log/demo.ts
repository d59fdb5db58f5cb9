import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runChecks } from './src/run-checks';

const folder = mkdtempSync(join(tmpdir(), 'exception-log-'));
try {
  const logFile = join(folder, 'exceptions.log');
  const { results } = await runChecks('src/calculator.ts', logFile);
  for (const { test, status } of results) console.log(`${test.method}: ${status}`);
  console.log(`\n${readFileSync(logFile, 'utf8').trimEnd()}`);
} finally {
  rmSync(folder, { recursive: true });
}
