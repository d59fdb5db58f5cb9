import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BeforeAll, CsvSource, expect, ParameterizedTest, TempDir, Test } from 'annot-test';
import type { RunResult } from 'annot-test/runner';
import { runChecks } from '../src/run-checks';

class ExceptionLogTest {
  @TempDir static folder: string;
  static result: RunResult;
  static log: string;

  @BeforeAll
  static async checkTheCalculator() {
    const logFile = join(this.folder, 'exceptions.log');
    this.result = await runChecks('src/calculator.ts', logFile);
    this.log = readFileSync(logFile, 'utf8');
  }

  @Test
  runsEveryCheckAndNothingElse() {
    const { exitCode, results } = ExceptionLogTest.result;
    expect(exitCode).toBe(1);
    expect(results.map(({ test, status }) => `${test.method} ${status}`)).toEqual([
      'add failed',
      'subtract passed',
      'multiply passed',
      'divide failed',
    ]);
  }

  @ParameterizedTest
  @CsvSource('add, TypeError, Cannot read properties of undefined', 'divide, RangeError, Division by zero')
  logsTheMethodWithItsException(method: string, type: string, message: string) {
    const entry = ExceptionLogTest.log.split(/^-+$/m).find((text) => text.includes(`Method: ${method}\n`));
    expect(entry).toContain(`${type}: ${message}`);
  }

  @Test
  leavesOutWhatPassed() {
    expect(ExceptionLogTest.log).not.toMatch(/Method: (subtract|multiply)/);
  }

  @Test
  endsWithTheCountAndTheTime() {
    expect(ExceptionLogTest.log).toMatch(/\n2 failures, total time \d.*s\n$/);
  }
}
