// A sibling package's build that is older than its source.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { utimesSync } from 'node:fs';
import { test } from 'node:test';
import { createProject, tsconfig } from '../support/project.mjs';

const SOURCE = 'export const rate = 2;';
const warningsOf = (run) => run.events.filter(({ level }) => level === 'warning').map(({ message }) => message);

/** `siblings` gives each one's files as `[text, second at which it was written]`. */
function workspace(siblings, tests) {
  const project = createProject({ 'web/package.json': '{ "name": "web" }', ...tests });
  for (const [name, own] of Object.entries(siblings)) {
    const files = {
      'package.json': [JSON.stringify({ name, main: 'dist/rate.js' }), 0],
      'dist/rate.js': ['exports.rate = 1;', 100],
      'src/rate.ts': [SOURCE, 50],
      ...own,
    };
    for (const [file, [text, second]] of Object.entries(files)) {
      project.write({ [`${name}/${file}`]: text });
      utimesSync(project.path(`${name}/${file}`), 1e9 + second, 1e9 + second);
    }
    project.link(`node_modules/${name}`, name);
  }
  return project;
}

test("an old build is named once, also from the package's own folder, and the advice works", async () => {
  const source = `import { rate } from 'api'; import { tax } from 'api/dist/tax.js';
    it('rate', () => expect([rate, tax]).toEqual([2, 2]));`;
  const api = {
    'src/rate.ts': [SOURCE, 200],
    'src/tax.ts': ['export const tax = 2;', 50],
    'dist/tax.js': ['exports.tax = 1;', 100],
    'dist/package.json': ['{ "type": "commonjs" }', 100],
  };
  const project = workspace({ api }, { 'web/a.test.ts': source, 'web/b.test.ts': source });
  const cwd = project.path('web');
  const warnings = warningsOf(await project.run(['--isolation', 'process'], { cwd }));
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /package api, which is older than its source: src\/rate\.ts/);

  project.write({ 'web/annot-test.config.js': `module.exports = { ${warnings[0].split('\n').at(-1)} };` });
  const mended = await project.run([], { cwd });
  assert.deepEqual([mended.exitCode, warningsOf(mended)], [0, []]);
});

test('only a change to what is built makes a build old', async () => {
  const record = (text, more) => {
    const fileInfos = [{ version: createHash('sha256').update(text).digest('hex') }];
    return [JSON.stringify({ fileNames: ['./src/rate.ts'], fileInfos, ...more }), 300];
  };
  const saved = { 'src/rate.ts': [SOURCE, 200] };
  const siblings = {
    incremental: { 'src/later.ts': ['', 200], 'dist/later.js': ['', 300] },
    tested: { 'src/rate.test.ts': ['', 200], 'src/__mocks__/db.ts': ['', 200], 'src/types.d.ts': ['', 200] },
    cloned: { 'package.json': ['{ "name": "cloned", "main": "dist/rate.js" }', 100], 'src/rate.ts': [SOURCE, 101] },
    touched: { ...saved, 'src/unlisted.ts': ['', 200], 'tsconfig.tsbuildinfo': record(SOURCE) },
    edited: { ...saved, 'tsconfig.tsbuildinfo': record('earlier') },
    typechecked: { ...saved, 'tsconfig.tsbuildinfo': record(SOURCE, { affectedFilesPendingEmit: [1] }) },
    elsewhere: {
      'package.json': ['{ "name": "elsewhere", "main": "made/rate.js" }', 0],
      'tsconfig.build.json': [tsconfig({ rootDir: 'code', outDir: 'made' }), 0],
      'made/rate.js': ['', 100],
      'code/rate.ts': [SOURCE, 101],
    },
  };
  const loads = Object.keys(siblings).map((name) => `require('${name}');`);
  const project = workspace(
    { ...siblings, unloaded: saved },
    { 'web/a.test.js': `${loads.join('')} it('a', () => {});` },
  );
  const named = warningsOf(await project.run([], { cwd: project.path('web') })).map(
    (text) => /package (\w+)/.exec(text)[1],
  );
  assert.deepEqual(named, ['edited', 'typechecked', 'elsewhere']);
});
