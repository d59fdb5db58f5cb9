import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const testClass = (head) => `import { Test } from 'annot-test'; ${head} { @Test works() {} }`;
const filesIn = ({ events }) => events[0].files;
const NO_TESTS = {
  'test/helper.ts': `export const text = "it('a', () => {})"; export const shared = () => it('b', () => {});`,
  'test/Contract.ts': testClass('export abstract class Contract'),
  'test/browser.ts': `import { test } from '@playwright/test'; test('a', () => {});`,
};

test('where no file has the usual name, tests are found by their content', async () => {
  const run = await createProject({
    ...NO_TESTS,
    'test/CartTest.ts': testClass('class CartTest'),
    'test/Heir.ts': `import { Contract } from './Contract'; class Heir extends Contract {}`,
    'lib/rows.js': `[1].forEach((n) => describe('d' + n, () => { it('a', () => {}); }));`,
    'dist/rows.js': `it('built', () => {});`,
  }).run();
  assert.deepEqual(filesIn(run), ['lib/rows.js', 'test/CartTest.ts', 'test/Heir.ts']);
  assert.equal(run.summary, '3 passed, 0 failed, 0 skipped');
});

test('a test file that no pattern takes is named once', async () => {
  const project = createProject({
    ...NO_TESTS,
    'a.test.ts': `import './test/imported';`,
    'test/imported.ts': `it('a', () => {});`,
    'test/app.e2e-spec.ts': `describe('app', () => { it('a', () => {}); });`,
    'test/excluded.ts': `it('a', () => {});`,
    'annot-test.config.json': '{ "exclude": "test/excluded.ts" }',
  });
  const noticesOf = ({ events }) => events.flatMap(({ type, message }) => (type === 'notice' ? message : []));
  assert.match(
    noticesOf(await project.run()).join(),
    /^test\/app.e2e-spec.ts looks like a test, but no pattern takes it/,
  );
  assert.deepEqual(noticesOf(await project.run()), []);
});

test("a helper under a wide glob is no failure, an empty file of a test's name is, and --exclude adds to the option", async () => {
  const project = createProject({
    'annot-test.config.json': '{ "include": ["test/*.ts", "**/*.check.ts"], "exclude": "test/off.ts" }',
    'test/cart.ts': testClass('class Cart'),
    ...Object.fromEntries(['test/helper.ts', 'test/empty.test.ts', 'src/empty.check.ts'].map((file) => [file, ''])),
    ...Object.fromEntries(['test/off.ts', 'test/slow.ts'].map((file) => [file, 'throw 1;'])),
  });
  const failedIn = ({ results }) =>
    results.flatMap(({ test, status }) => (status === 'failed' ? test.file : [])).sort();
  assert.deepEqual(failedIn(await project.run(['--exclude', '**/slow.ts'])), [
    'src/empty.check.ts',
    'test/empty.test.ts',
  ]);
  const expanded = await project.run(['test/cart.ts', 'test/helper.ts', 'test/slow.ts', '--exclude', 'test/slow.ts']);
  assert.equal(expanded.summary, '1 passed, 0 failed, 0 skipped');
});
