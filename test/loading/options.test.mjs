import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, runProject } from '../support/project.mjs';
import { allPass, checking, installed, outcomesOf } from './support/situations.mjs';

const config = (options, top = '') => ({
  'annot-test.config.ts': `import { defineConfig } from 'annot-test/runner'; ${top}\nexport default defineConfig(${options});`,
});

test("--setup files run in order before each test file, in that file's namespace", async () => {
  const source = checking(
    "import { calls } from './calls'; calls.push('test');",
    "expect(calls).toEqual(['first', 'second', 'test']);",
  );
  const files = {
    'calls.ts': 'export const calls: string[] = [];',
    'first.ts': "import { calls } from './calls'; await 0; calls.push('first');",
    'second.ts': "import { calls } from './calls'; calls.push('second');",
    'a.test.ts': source,
    'b.test.ts': source,
  };
  const run = await runProject(files, ['--setup', 'first.ts', '--setup', 'second.ts', '--workers', '1']);
  assert.equal(run.summary, '2 passed, 0 failed, 0 skipped', run.output);
});

test('a set-up file that throws fails each test file at its own line', async () => {
  const run = await runProject({ 'setup.ts': "\nthrow new Error('no database');", 'a.test.ts': checking('') }, [
    '--setup',
    'setup.ts',
  ]);
  assert.equal(run.exitCode, 1);
  assert.deepEqual(run.results[0].errors[0].location, { file: 'setup.ts', line: 2, column: 7 });
});

test('transform turns other kinds of file into modules, and a change in the hook is seen', async () => {
  const hook = (shape) =>
    config(
      `{ transform: (text, path) => (/\\.(graphql|css)$/.test(path) ? 'export default ' + JSON.stringify(${shape}) : undefined) }`,
    );
  const project = createProject({
    ...hook('text'),
    ...installed('theme', { 'dark.css': 'b {}' }),
    'query.graphql': '{ id }',
    'a.test.ts': checking(
      "import query from './query.graphql'; import dark from 'theme/dark.css';",
      'console.log(query, dark);',
    ),
  });
  assert.equal((await project.run()).results[0].stdout, '{ id } b {}\n');
  project.write(hook('text.toUpperCase()'));
  assert.equal((await project.run()).results[0].stdout, '{ ID } B {}\n');
});

test('transform can be the path of a module, and its errors fail only the files that need it', async () => {
  const run = await runProject({
    'package.json': JSON.stringify({ 'annot-test': { transform: './hook.ts' } }),
    'hook.ts':
      "export default (text: string, path: string) => { if (path.endsWith('.sql')) throw new Error('bad SQL'); return text.replace('BEFORE', 'after'); };",
    'query.sql': '',
    'a.test.ts': checking("import './query.sql';"),
    'b.test.ts': checking(
      "import data from './data.json';",
      "expect(['BEFORE', data.when]).toEqual(['after', 'after']);",
    ),
    'data.json': '{ "when": "BEFORE" }',
  });
  assert.deepEqual(outcomesOf(run.results), { 'loading the file': 'failed: bad SQL', checks: 'passed' });
});

test('extensions in the configuration apply to every class, as values or by path', async () => {
  const run = await runProject({
    ...config(
      "{ extensions: [{ beforeEach: () => void calls.push('value') }, './extension.ts'] }",
      "import { calls } from './calls';",
    ),
    'calls.ts': 'export const calls: string[] = [];',
    'extension.ts': "import { calls } from './calls'; export default { beforeEach: () => void calls.push('path') };",
    'a.test.ts': checking("import { calls } from './calls';", "expect(calls).toEqual(['value', 'path']);"),
  });
  assert.equal(run.summary, '1 passed, 0 failed, 0 skipped', run.output);
});

test('--trace-load prints each module, who loaded it and where it came from', async () => {
  const source = checking("import './b'; import 'node:os';");
  const files = {
    ...installed('tool', { 'index.js': '' }),
    'b.ts': "import 'tool';",
    'a.test.ts': source,
    'c.test.ts': source,
  };
  const run = await runProject(files, ['--trace-load', '--workers', '1', '--no-cache']);
  allPass(run);
  assert.deepEqual(run.stderr.split('\n').slice(0, 8), [
    'load a.test.ts by annot-test (compiled)',
    'load annot-test by a.test.ts (provided)',
    'load b.ts by a.test.ts (compiled)',
    'load node_modules/tool/index.js by b.ts (compiled)',
    'load node:os by a.test.ts (parent)',
    'load c.test.ts by annot-test (compiled)',
    'load annot-test by c.test.ts (provided)',
    'load b.ts by c.test.ts (memory cache)',
  ]);
  assert.equal(run.project.exists('.annot-test/cache'), false);
});
