// Writes Mocha's results in the form that Jest and Vitest have. Mocha's own JSON is mixed with what the tests print.
import { writeFileSync } from 'node:fs';

interface Runnable {
  readonly file?: string;
  readonly parent?: Runnable;
  fullTitle(): string;
}

interface Runner {
  on(event: string, listener: (test: Runnable) => void): void;
}

export = function ResultsReporter(runner: Runner, options: { reporterOptions: { results: string } }): void {
  const testResults: object[] = [];
  for (const [event, status] of Object.entries({ pass: 'passed', fail: 'failed', pending: 'pending' })) {
    runner.on(event, (test) => {
      testResults.push({
        name: test.file ?? test.parent?.file ?? '',
        assertionResults: [{ ancestorTitles: [], title: test.fullTitle(), status }],
      });
    });
  }
  runner.on('end', () =>
    writeFileSync(decodeURIComponent(options.reporterOptions.results), JSON.stringify({ testResults })),
  );
};
