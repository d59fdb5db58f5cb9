import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const files = ['build/a.js', 'checks/a.js', 'checks/a-b.js', 'checks/v2/a.js', 'lib/checks/B.JS.js', 'lib/checks/c.js'];

async function takenBy(name, configuration, ...args) {
  const project = createProject({ [name]: configuration, ...Object.fromEntries(files.map((file) => [file, ''])) });
  const { stdout, stderr } = await project.cli(['list', '--files-only', '--json', ...args]);
  return stdout === '' ? stderr : JSON.parse(stdout).files.map(({ file }) => file);
}

test('a JSON configuration spells regular expressions with regex:', async () => {
  const include = [String.raw`regex:/checks/[\w/]+\.js$`, 'regex:^build/', 'iregex:b\\.js\\.', '!regex:/c\\.js'];
  assert.deepEqual(await takenBy('annot-test.config.json', JSON.stringify({ include, exclude: 'regex:/v\\d+/' })), [
    'build/a.js',
    'checks/a.js',
    'lib/checks/B.JS.js',
  ]);
});

test('a RegExp and the flag take files too', async () => {
  const configuration = String.raw`export default { include: [/^\/CHECKS\//i] };`;
  assert.deepEqual(await takenBy('annot-test.config.ts', configuration, '--exclude', 'regex:-|\\d'), ['checks/a.js']);
});

test('a broken expression is named with its option', async () => {
  assert.match(await takenBy('annot-test.config.json', '{ "exclude": "regex:(" }'), /'exclude' cannot be used.*\/\(\//);
});
