// What each system does in its own way, with pipes and with processes. These tests run on all of them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { descendantsOf } from '../../dist/system.js';
import { createProject, runProject, until } from '../support/project.mjs';
import { lingerer, START_THROUGH_SHELL } from './support.mjs';

const SLOW = ['--timeout', '60000'];
const FOR_EVER = 'await new Promise(() => setInterval(() => {}, 1000));';

const resource = (start) => `import { defineResource } from 'annot-test'; import fs from 'node:fs';
  export const db = defineResource(async ({ onClose }) => {
    onClose(() => fs.writeFileSync('closed', '')); ${start}; return { url: 'db://x' }; }, { timeout: 60000 });`;
const usingResource = (body) => `import { ResourceLock, Shared, Test } from 'annot-test'; import { db } from './db';
  class DbTest { @Shared(db) static db: { url: string }; @Test @ResourceLock('db') async uses() { ${body} } }`;

test('the last file of a worker gets a lock and a resource, and what shells started ends with the run', async (t) => {
  const [ofTest, ofResource] = [await lingerer(t), await lingerer(t)];
  const run = await runProject(
    {
      ...ofTest.files,
      'other.js': ofResource.files['linger.js'].replace('lingers', 'others'),
      'db.ts': resource(START_THROUGH_SHELL.replace('linger.js', 'other.js').replace('lingers', 'others')),
      'a.test.ts': usingResource(`console.log(DbTest.db.url); ${START_THROUGH_SHELL}`),
    },
    SLOW,
  );
  assert.equal(run.exitCode, 0, run.output);
  assert.equal(run.resultOf('uses').stdout, 'db://x\n');
  assert.ok(run.project.exists('closed'));
  await Promise.all([ofTest.reaches('ended'), ofResource.reaches('ended')]);
});

test('a stuck worker is stopped together with what its shell started', async (t) => {
  const { files, reaches } = await lingerer(t);
  const run = await runProject({
    ...files,
    'a.test.ts': `before(async function () { this.timeout(60000); ${START_THROUGH_SHELL} });
      it('spins', () => { for (;;); }).timeout(50);`,
  });
  assert.match(run.errorsOf('spins')[0], /its worker was stopped/);
  await reaches('ended');
});

test("after the run is killed, a resource is closed and what a test's shell started ends", async (t) => {
  const { files, reaches } = await lingerer(t);
  const project = createProject({
    ...files,
    'db.ts': resource(''),
    'a.test.ts': usingResource(`${START_THROUGH_SHELL} ${FOR_EVER}`),
  });
  const { child } = project.start(SLOW);
  await reaches('running');
  child.kill('SIGKILL');
  await Promise.all([reaches('ended'), until(() => project.exists('closed'))]);
});

test('after the run is killed, a resource that is blocked by a program is ended with it', async (t) => {
  const { files, reaches } = await lingerer(t);
  const { child } = createProject({
    ...files,
    'db.ts': resource("require('node:child_process').execSync('node linger.js && echo done')"),
    'a.test.ts': usingResource(''),
  }).start(SLOW);
  await reaches('running');
  child.kill('SIGKILL');
  await reaches('ended');
});

test("a process is not taken for a child of the one that has its parent's id by now", () => {
  const all = [
    { pid: 11, parent: 10, startedAt: 2000 },
    { pid: 12, parent: 11, startedAt: 9000 },
    { pid: 20, parent: 10, startedAt: 500 },
    { pid: 21, parent: 10, startedAt: 6000 },
    { pid: 22, parent: 11, startedAt: 1500 },
  ];
  assert.deepEqual(descendantsOf([{ pid: 10, startedAt: 1000 }], all, 5000), [11, 12]);
});

test('all that a child prints is kept, also on a system without /proc', async () => {
  const project = createProject({
    'like-macos.cjs': `const fs = require('fs'), { existsSync } = fs;
      fs.existsSync = (path) => !String(path).startsWith('/proc') && existsSync(path);
      if (process.platform === 'linux' && process.env.ANNOT_TEST_WORKER_ID) {
        Object.defineProperty(process, 'platform', { value: 'darwin' });
        require(${JSON.stringify(import.meta.dirname)} + '/../../dist/system.js');
        Object.defineProperty(process, 'platform', { value: 'linux' });
      }`,
    'print.js': `const fs = require('fs'); fs.writeFileSync('started', '');
      for (let i = 0; i < 10000; i++) { fs.writeSync(1, '§'); for (const end = performance.now() + 0.03; performance.now() < end; ); }`,
    'a.test.ts': `import { RepeatedTest, Test } from 'annot-test'; import { spawn } from 'node:child_process';
      import { once } from 'node:events'; import fs from 'node:fs';
      let ended: Promise<unknown>; const pause = () => new Promise((done) => setImmediate(done));
      class PrintTest {
        @Test async starts() {
          ended = once(spawn(process.execPath, ['print.js'], { stdio: 'inherit' }), 'exit');
          while (!fs.existsSync('started')) await pause();
        }
        @RepeatedTest(1500) async passes() { await pause(); }
        @Test async waits() { await ended; }
      }`,
  });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(project.path('like-macos.cjs'))}` };
  const run = await project.run([...SLOW, '-r', 'dot'], { env });
  assert.equal(JSON.stringify(run.events).split('§').length - 1, 10000);
});

test('threads, forks and programs load TypeScript', async () => {
  const run = await runProject(
    {
      'sum.ts': 'export const sum: number = 3;',
      'print.ts': "import { sum } from './sum'; console.log(sum);",
      'requires.js': "require('./print.ts');",
      'imports.mjs': "import './print.ts';",
      'thread.ts': "import { sum } from './sum'; require('node:worker_threads').parentPort.postMessage(sum);",
      'a.test.ts': `import { exec, execFileSync, fork } from 'node:child_process'; import { once } from 'node:events';
        import { promisify } from 'node:util'; import { Worker } from 'node:worker_threads';
        it('starts them', async () => console.log([
          await once(new Worker('./thread.ts'), 'message'),
          await once(fork('print.ts', { silent: true }).stdout!, 'data'),
          (await promisify(exec)('node requires.js')).stdout,
          execFileSync(process.execPath, ['imports.mjs']),
        ].map((printed) => String(printed).trim()).join()));`,
    },
    SLOW,
  );
  assert.equal(run.results[0].stdout, '3,3,3,3\n', run.output);
});

test('watch mode rests after a failure, until a file changes', async (t) => {
  const project = createProject({
    'price.ts': 'export const price = 1;',
    'a.test.ts': "import { price } from './price'; it('fails', () => { throw new Error(`price ${price}`); });",
  });
  const watch = project.start(['--watch']);
  t.after(() => watch.child.kill());
  await watch.waitFor(/price 1[^]*?Waiting for changes/);
  project.write({ 'price.ts': 'export const price = 22;' });
  assert.match(await watch.waitFor(/price 22[^]*?Waiting for changes/), /^(?:(?!Changed)[^])*Changed: price\.ts\n/);
  watch.child.stdin.write('q');
  assert.doesNotMatch((await watch.finished).output, /\.annot-test|seems to write/);
});
