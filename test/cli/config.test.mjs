import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { createProject, runProject } from '../support/project.mjs';
import { failing, filesOf, passing, testClass } from '../support/sources.mjs';

const { run } = createRequire(import.meta.url)('annot-test/runner');

const tagged = testClass(
  'TaggedTest',
  `@Test @Tag('a') a() { assert.equal(process.env.READY, 'yes'); } @Test @Tag('b') b() {}`,
  { names: 'Tag, Test' },
);

test('annot-test.config.ts gives lasting options, from a subfolder too, and a flag wins', async () => {
  const project = createProject({
    'package.json': '{ "type": "module" }',
    'annot-test.config.ts': `import { defineConfig } from 'annot-test/runner';
      import { tag } from './shared.js';
      export default defineConfig({ include: 'checks/**/*.check.ts', exclude: 'checks/old', tag, setup: 'setup.ts', junit: 'out.xml' });`,
    'shared.ts': "export const tag = await Promise.resolve('a');",
    'setup.ts': "process.env.READY = 'yes';",
    'checks/a.check.ts': tagged,
    'checks/old/b.check.ts': 'broken(',
    'other.test.ts': 'broken(',
  });
  assert.deepEqual((await project.run([], { cwd: project.path('checks') })).statuses, { a: 'passed' });
  assert.ok(project.exists('out.xml'));
  assert.deepEqual((await project.run(['--tag', 'b'])).statuses, { b: 'passed' });
});

test('package.json can hold the options, and a --no- flag turns one off', async () => {
  const project = createProject({
    'package.json': JSON.stringify({ 'annot-test': { bail: true, workers: 1 } }),
    'a.test.ts': failing(),
    'b.test.ts': passing(),
  });
  assert.deepEqual(filesOf(await project.run()), ['a.test.ts']);
  assert.deepEqual(filesOf(await project.run(['--no-bail'])), ['a.test.ts', 'b.test.ts']);
});

test('two configurations in one folder are refused', async () => {
  const files = { 'package.json': '{ "annot-test": {} }', 'annot-test.config.ts': 'export default {};' };
  const refused = await runProject(files);
  assert.equal(refused.exitCode, 2);
  assert.match(refused.stderr, /annot-test.config.ts and package.json each hold a configuration/);
});

test('run() does what the CLI does, and returns the result', async () => {
  const project = createProject({ 'a.test.ts': failing(), 'b.test.ts': passing() });
  let printed = '';
  const types = new Set();
  const reporter = { onEvent: ({ type }) => void types.add(type) };
  const result = await run({
    root: project.root,
    junit: 'junit.xml',
    reporter,
    stdout: { write: (text) => (printed += text) },
  });
  assert.deepEqual([result.exitCode, result.totals], [1, { passed: 1, failed: 1, skipped: 0, flaky: 0 }]);
  assert.deepEqual(result.results.map(({ status }) => status).sort(), ['failed', 'passed']);
  assert.match(printed, /1 passed, 1 failed, 0 skipped\n$/);
  assert.ok(types.has('run-finished') && project.exists('junit.xml'));
});

test('run() answers a bad option with exit code 2, and an aborted signal with 130', async () => {
  const silent = { stdout: { write() {} }, stderr: { write() {} } };
  const refused = await run({ cwd: '.', ...silent });
  assert.deepEqual(
    [refused.exitCode, refused.notices[0].message],
    [2, "run(): 'cwd' is not an option. Did you mean 'root'?"],
  );

  const { root } = createProject({ 'a.test.ts': testClass('StuckTest', '@Test spins() { for (;;); }') });
  const controller = new AbortController();
  const reporter = { onEvent: ({ type }) => type === 'test-started' && controller.abort() };
  assert.equal((await run({ root, timeout: 0, reporter, signal: controller.signal, ...silent })).exitCode, 130);
});

test('--help is grouped, with examples', async () => {
  const { stdout, exitCode } = await createProject({}).cli(['--help']);
  assert.equal(exitCode, 0);
  assert.deepEqual(stdout.match(/^\w+:$/gm), [
    'Select:',
    'Run:',
    'Load:',
    'Report:',
    'Coverage:',
    'Help:',
    'Examples:',
  ]);
});

test('a JSON configuration can have comments and trailing commas, and a fault in it has its line', async () => {
  const project = createProject({
    'a.check.ts': passing('CheckTest'),
    'annot-test.config.json': '{\n  // Not the usual names\n  "include": ["*.check.ts"],\n}',
  });
  assert.equal((await project.cli()).exitCode, 0);
  project.write({ 'annot-test.config.json': '{\n  "bail": true\n  "retry": 1\n}' });
  const refused = await project.cli();
  assert.equal(refused.exitCode, 2);
  assert.match(refused.stderr, /annot-test\.config\.json.*comma expected at line 3, column 3/);
});
