import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { createProject } from '../support/project.mjs';
import { passing } from '../support/sources.mjs';

const project = createProject({
  'test/cart.test.ts': passing(),
  'empty/README.md': '',
  'unknown-key.ts': 'export default { timeOuts: 1, setupFiles: [], workers: "2", minCoverage: { line: 1 } };',
  'throws.ts': '\nthrow new Error("no database");',
  'exits.ts': 'process.exit(0);',
  'no-default.ts': 'export const timeout = 1;',
  'missing-setup.json': '{ "setup": "./nowhere" }',
  'not-a-reporter.ts': 'export default 1;',
});

const CASES = [
  [['--tags', 'a'], /Unknown option '--tags'\. Did you mean --tag\?/],
  [['--timeout'], /--timeout.* argument missing/],
  [['--timeout', 'soon'], /--timeout must be a whole number .*, but is 'soon'/],
  [['--workers', '0'], /--workers must be a whole number from 1/],
  [['--isolation', 'proces'], /Did you mean 'process'\?/],
  [['--shard', '3/2'], /--shard must be I\/N/],
  [['--min-coverage', '101'], /--min-coverage must be a number from 0 to 100/],
  [['--coverage-reporter', 'lcv'], /Did you mean 'lcov'\?/],
  [['--tag', 'fast &'], /--tag cannot be used.*position 7/],
  [['--grep', '/(/'], /--grep cannot be used.*regular expression/],
  [['--json'], /does not take --json.*-r json/],
  [['merge', 'a.jsonl', '--tag', 'a'], /merge does not take --tag/],
  [['test/carts.test.ts'], /no file or folder test\/carts\.test\.ts\. Did you mean test\/cart\.test\.ts\?/],
  [['test', 'empty'], /No test file was found in empty/],
  [['test/*.spec.ts'], /No test file matches test\/\*\.spec\.ts/],
  [['--setup', 'nowhere.ts'], /--setup names nowhere\.ts, which cannot be found/],
  [['--tsconfig', 'nowhere.json'], /--tsconfig names nowhere\.json/],
  [['--changed'], /--changed needs git/],
  [['-r', 'junt'], /no reporter 'junt'\. Did you mean 'junit'\?/],
  [['-r', './not-a-reporter.ts'], /Cannot use the reporter .*onEvent/],
  [['-r', 'tap', '-r', 'json'], /tap and json would share standard output/],
  [['-r', 'tap=out', '--junit', 'out'], /would both be out/],
  [['--junit', 'test/cart.test.ts'], /would replace test\/cart\.test\.ts/],
  [['--junit', 'test'], /Cannot write the junit report to test: it is a folder/],
  [['--junit', 'package.json/junit.xml'], /Cannot write the junit report/],
  [['--config', 'nowhere.ts'], /nowhere\.ts does not exist/],
  [['--config', 'throws.ts'], /Cannot load throws\.ts: no database \(throws\.ts:2\)/],
  [['--config', 'exits.ts'], /The process ended before the run did/],
  [['--config', 'no-default.ts'], /no-default\.ts holds no configuration/],
  [['--config', 'missing-setup.json'], /missing-setup\.json: 'setup' names \.\/nowhere/],
  [
    ['--config', 'unknown-key.ts'],
    /unknown-key\.ts: 'timeOuts' is not an option\. Did you mean 'timeout'\?\n.*Did you mean 'setup'\?\n.*'workers' must be.*'2'.*\n.*Did you mean 'lines'\?/,
  ],
];

describe('bad input gets one clear message and exit code 2', { concurrency: 2 }, () => {
  for (const [args, message] of CASES) {
    test(args.join(' '), async () => {
      const run = await project.cli(args, { env: { GIT_CEILING_DIRECTORIES: project.path('..') } });
      assert.match(run.stderr, message);
      assert.doesNotMatch(run.stderr, /^\s+at /m);
      assert.deepEqual([run.exitCode, run.stdout], [2, '']);
      assert.equal(project.read('test/cart.test.ts'), passing());
    });
  }
});
