import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

test("init replaces npm's placeholder, keeps the file's style, and changes nothing the second time", async () => {
  const manifest = (script) => `{\r\n\t"scripts": {\r\n\t\t"test": ${JSON.stringify(script)}\r\n\t}\r\n}\r\n`;
  const project = createProject({ 'package.json': manifest('echo "Error: no test specified" && exit 1') });
  assert.equal((await project.cli(['init'])).exitCode, 0);
  assert.equal(project.read('package.json'), manifest('annot-test'));
  assert.equal((await project.run()).summary, '3 passed, 0 failed, 0 skipped');
  assert.doesNotMatch((await project.cli(['init'])).stdout, /Added/);
});

test("init overwrites neither another runner's script nor its test", async () => {
  const project = createProject({ 'package.json': '{ "scripts": { "test": "jest" } }', 'test/first.test.ts': 'mine' });
  const { stdout } = await project.cli(['init']);
  assert.deepEqual(JSON.parse(project.read('package.json')).scripts, { test: 'jest', 'test:annot': 'annot-test' });
  assert.equal(project.read('test/first.test.ts'), 'mine');
  assert.match(
    stdout,
    /Found tests, such as test\/first.test.ts, and added none[^]*npm run test:annot\n.*init --verify/,
  );
});

test('init changes nothing if it cannot load what Jest was told', async () => {
  const project = createProject({ 'jest.config.js': `require('missing');` });
  const { exitCode, stderr } = await project.cli(['init']);
  assert.equal(exitCode, 2);
  assert.match(stderr, /Cannot load jest.config.js[^]*'missing'/);
  assert.deepEqual(
    [project.exists('annot-test.config.json'), project.read('package.json')],
    [false, '{ "name": "fixture" }'],
  );
});
