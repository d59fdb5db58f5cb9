import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

const members = `@Test @UseCase(47) digits() {}
  @Test @UseCase(48, 'from the test') encrypts() {}
  @Test @UseCase(49) history() {}
  @Test @UseCase('UC-1') @UseCase(47) fine() {}
  @Test @UseCase('UC-1') broken() { assert.fail(); }
  @Test @UseCase('UC-2') @Disabled later() {}`;
const project = createProject({
  'a.test.ts': testClass('PasswordTest', members, { names: 'Disabled, Test, UseCase' }),
});

async function check(content, args = []) {
  project.write({ 'required.txt': content });
  const run = await project.run(['--use-cases', 'required.txt', ...args]);
  const { useCases = [] } = run.events.find(({ type }) => type === 'use-cases-checked') ?? {};
  return { ...run, rows: useCases.map(({ id, status, title }) => [id, status, title].filter(Boolean).join(' | ')) };
}

test('with 47 to 50 required and tests for 47 to 49, it says that 50 is missing', async () => {
  const run = await check('47 Has a digit\n48\n49\n50 Expires\n', [
    '--grep',
    '/digits|encrypts|history/',
    '-r',
    'html=page.html',
  ]);
  assert.deepEqual(run.rows, [
    '47 | verified | Has a digit',
    '48 | verified | from the test',
    '49 | verified',
    '50 | missing | Expires',
  ]);
  assert.deepEqual([run.exitCode, run.summary], [1, '3 passed, 0 failed, 0 skipped']);
  assert.match(run.stdout, /50 is missing/);
  assert.match(project.read('page.html'), /Expires/);
});

test('a failing test spoils a use case, and a skipped one verifies nothing', async () => {
  assert.deepEqual((await check('UC-1\nUC-2\n')).rows, ['UC-1 | failing', 'UC-2 | skipped']);
});

test('a list as people save it gives the same use cases', async () => {
  const text = '\ufeff# required\r\n\r\n47;"Café; ""strong"""\r\n;\r\n- 49: Keeps history\r\n50\tExpires\t\r\n';
  const run = await check(Buffer.from(text, 'utf16le'));
  assert.deepEqual(run.rows, [
    '47 | verified | Café; "strong"',
    '49 | verified | Keeps history',
    '50 | missing | Expires',
  ]);
});

test('a table may have a title above its header, and more columns in any order', async () => {
  const run = await check('Release 2\n\nOwner;Title;ID\nweb;"Has a\ndigit";47\n;;\napi;Expires;50\n');
  assert.deepEqual(run.rows, ['47 | verified | Has a\ndigit', '50 | missing | Expires']);
});

test('a list with no use case is refused', async () => {
  const run = await check('# nothing yet\n');
  assert.equal(run.exitCode, 2);
  assert.match(run.stderr, /required.txt lists no use case/);
});
