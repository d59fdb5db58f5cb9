import assert from 'node:assert/strict';
import { test } from 'node:test';
import { initialized, configOf, failing, manifest, passing } from '../support/init.mjs';
import { createProject } from '../support/project.mjs';

test('init carries over what Mocha and nyc were told', async () => {
  const project = createProject({
    'package.json': JSON.stringify({
      scripts: { test: 'npm run unit', unit: 'nyc mocha -r ts-node/register --retries 2 --check-leaks spec' },
      nyc: { include: ['lib'], 'check-coverage': true, lines: 70 },
    }),
    '.mocharc.yml': 'extension: [ts]\nrecursive: true\ntimeout: 3s\nrequire:\n  - spec/env.js # first\n',
    'spec/env.js': 'global.n = 1;',
    'spec/hooks.ts': 'beforeEach(() => { n++; });',
    'spec/deep/cart.ts': `it('a', () => require('assert').equal(n, 2));`,
  });
  assert.match((await project.cli(['init'])).stdout, /Could not carry over:\n {2}checkLeaks/);
  assert.deepEqual(configOf(project), {
    dialect: 'mocha',
    include: ['spec/**/*.ts'],
    exclude: ['spec/hooks.ts'],
    setup: ['./spec/env.js', './spec/hooks.ts'],
    timeout: 3000,
    retry: 2,
    workers: 1,
    coverageInclude: ['lib'],
    minCoverage: { lines: 70 },
  });
  assert.equal((await project.run()).summary, '1 passed, 0 failed, 0 skipped');
});

test("a class that is added to Mocha's JavaScript runs", async () => {
  const project = createProject({
    'package.json': JSON.stringify({ scripts: { test: 'mocha' } }),
    'test/cart.js': `it('a', () => {});`,
  });
  await project.cli(['init']);
  project.write({ 'test/first.test.ts': "import { Test } from 'annot-test'; class First { @Test b() {} }" });
  assert.deepEqual((await project.run()).names, ['a', 'b']);
});

test("Mocha's timeout, an inverted filter and its flags for Node are kept", async () => {
  const { config, script, left } = await initialized(manifest('mocha --expose-gc -g slow -i --forbid-pending --exit'));
  assert.deepEqual([config.timeout, config.grep, left], [2000, '/^(?!.*(?:slow))/', ['forbidPending']]);
  assert.equal(script, 'node --expose-gc node_modules/annot-test/bin/annot-test.js');
});

test('a test that tsc emits beside its source runs once, whether or not it is built yet', async () => {
  const files = { ...manifest('tsc && mocha'), 'tsconfig.json': '{}', 'test/a.ts': passing };
  const { project, script } = await initialized(files);
  project.write({ 'test/a.js': failing });
  assert.deepEqual([script, (await project.run()).summary], ['tsc && annot-test', '1 passed, 0 failed, 0 skipped']);
});

test("every file gets chai's should, and other globals that one file makes for another are listed", async () => {
  const { project, stdout } = await initialized(
    {
      ...manifest('mocha'),
      'test/a.js': `require('chai').should();\nglobal.db = 1;\nglobal.own = 2;\n${passing}`,
      'test/b.js': `it('b', () => { (2).should.equal(2); }); it('c', () => db);`,
    },
    { packages: ['chai'] },
  );
  assert.match(stdout, /over:\n {2}the global db from test\/a.js for test\/b.js: .*`setup` file\n\w/);
  assert.deepEqual((await project.run()).statuses, { a: 'passed', b: 'passed', c: 'failed' });
});
