import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allPass, checking, installed } from '../loading/support/situations.mjs';
import { runProject, tsconfig } from '../support/project.mjs';

const thrice = (source) => ({ 'a.test.ts': source, 'b.test.ts': source, 'c.test.ts': source });
const configured = (options) => ({ 'package.json': JSON.stringify({ 'annot-test': { workers: 1, ...options } }) });
const workerCount = ({ results }) => new Set(results.map(({ stdout }) => stdout)).size;

test('--isolation process shares nothing, not even a shared package', async () => {
  const files = {
    ...configured({ share: ['counter'] }),
    ...installed('counter', { 'index.js': 'exports.count = 0;' }),
    ...thrice(checking('', "console.log(process.pid); expect(++require('counter').count).toBe(1);")),
  };
  const run = await runProject(files, ['--isolation', 'process', '--workers', '1']);
  allPass(run);
  assert.equal(workerCount(run), 3);
});

test('reload wins over share', async () => {
  const source = checking(
    "import 'reflect-metadata'; import { container } from 'tsyringe'; import { list } from '@own/list';",
    `console.log(process.pid);
     expect([container.isRegistered('key'), list]).toEqual([false, []]);
     container.register('key', { useValue: 1 }); list.push(1);`,
  );
  const files = {
    ...configured({ share: ['tsyringe', '@own/*'], reload: ['tsyringe', '@own/list'] }),
    ...installed(
      '@own/list',
      { 'index.js': "export * from './inner.js';", 'inner.js': 'export const list = [];' },
      { type: 'module' },
    ),
    'tsconfig.json': tsconfig({ experimentalDecorators: true }),
    ...thrice(source),
  };
  const run = await runProject(files, [], { packages: ['tsyringe', 'reflect-metadata'] });
  allPass(run);
  assert.deepEqual([run.results.length, workerCount(run)], [3, 1]);
});

test('a worker that holds more than workerMemory is replaced after its file', async () => {
  const light = checking('', 'console.log(process.pid);');
  const run = await runProject({
    ...configured({ workerMemory: 300, share: ['hoard'] }),
    ...installed('hoard', { 'index.js': 'exports.kept = Buffer.alloc(300 * 2 ** 20, 1);' }),
    ...thrice(light),
    'b.test.ts': `import 'hoard'; ${light}`,
  });
  const [first, second, third] = run.results.map(({ stdout }) => stdout);
  assert.deepEqual([run.exitCode, first === second, second === third], [0, true, false]);
});

test("a file's modules can be collected once it has run", async () => {
  const source = checking(
    "import { held } from './held'; import * as fresh from 'fresh'; import { refs } from 'watcher';",
    'refs.push([held, fresh.held].map((one) => new WeakRef(one))); gc(); console.log(refs.filter((pair) => pair.some((ref) => ref.deref())).length);',
  );
  const tests = Object.fromEntries(Array.from({ length: 9 }, (_, index) => [`${index}.test.ts`, source]));
  const files = {
    ...tests,
    ...configured({ share: ['watcher'] }),
    ...installed('watcher', { 'index.js': 'exports.refs = [];' }),
    ...installed('fresh', { 'index.js': 'exports.held = {};' }),
    'held.ts': 'export const held = {};',
  };
  const run = await runProject(files, ['--workers', '1'], { env: { NODE_OPTIONS: '--expose-gc' } });
  allPass(run);
  assert.ok(Number(run.results.at(-1).stdout) <= 3, run.results.at(-1).stdout);
});
