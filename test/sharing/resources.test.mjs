import assert from 'node:assert/strict';
import { createServer } from 'node:net';
import { once } from 'node:events';
import { test } from 'node:test';
import { dialects, until } from '../support/project.mjs';
import { numbered, tracedProject, withPrelude } from './support.mjs';

const SERVER = `
  import { once } from 'node:events';
  import { createServer } from 'node:http';
  export const server = defineResource(async ({ onClose }) => {
    trace('start');
    const http = createServer((_, response) => response.end('hi')).listen(0, '127.0.0.1');
    await once(http, 'listening');
    onClose(() => { trace('stop'); http.closeAllConnections(); http.close(); });
    return { url: 'http://127.0.0.1:' + (http.address() as any).port };
  });`;

const using = (body, annotations = '') => `import { server } from './server';
  ${annotations} class A { @Shared(server) static api: { url: string }; @Test async a() { ${body} } }`;
const FETCHES = `assert.equal(await (await fetch(A.api.url)).text(), 'hi');`;

test('a resource starts once for all workers, outlives a killed one, and stops', async () => {
  const project = tracedProject({
    ...dialects.legacy,
    'server.ts': SERVER,
    ...numbered(3, (index) => using(FETCHES + (index ? '' : `process.kill(process.pid, 'SIGKILL');`))),
  });
  const run = await project.run(['-j', '2', '--timeout', '60000']);
  assert.match(run.summary, /2 passed, 1 failed/);
  assert.deepEqual(project.trace(), ['start', 'stop']);
});

test('a resource is not started for tests that do not run, nor by list', async () => {
  const project = tracedProject({
    'server.ts': SERVER,
    'tagged.test.ts': using('', `@Tag('api')`),
    'disabled.test.ts': using('', '@Disabled'),
  });
  assert.match((await project.run(['--exclude-tag', 'api'])).summary, /1 skipped/);
  assert.match((await project.cli(['list'])).stdout, /2 tests/);
  assert.deepEqual(project.trace(), []);
});

test('resources from a helper or a loop are told apart, use each other, and reach every kind of field', async () => {
  const project = tracedProject({
    'helper.ts': `export const named = (name: string) => defineResource(({ onClose }) => {
      onClose(() => trace('stop ' + name)); console.log('starting ' + name); return name; });`,
    'all.ts': `import { named } from './helper';
      export const [a, b] = ['a', 'b'].map(named);
      export const app = defineResource(async ({ use, onClose }) => {
        onClose(() => trace('stop app'));
        await sleep(1200);
        return { on: await use(b), at: new Date(5), bytes: Buffer.from('x'), map: new Map([[1, 2n]]) };
      });`,
    'a.test.ts': `import { app, b } from './all';
      abstract class Base { @Shared(b) static b: string; }
      @TestInstance('per-class') @Timeout(1000) class A extends Base {
        @Shared(app) app: any;
        seen = A.b;
        @Test field() { assert.equal(this.seen, 'b'); }
        @Test value() { assert.deepEqual(this.app, { on: 'b', at: new Date(5), bytes: Buffer.from('x'), map: new Map([[1, 2n]]) }); }
      }
      class B extends Base { @ParameterizedTest @MethodSource(() => [B.b]) row(_: string) {} }`,
  });
  const run = await project.run();
  assert.deepEqual(run.statuses, { '[1] b': 'passed', field: 'passed', value: 'passed' }, run.output);
  assert.deepEqual(project.trace(), ['stop app', 'stop b']);
  assert.equal(run.stderr, 'starting b\n');
});

test('a resource that fails takes only its users along, and says why', async () => {
  const names = ['throws', 'spins', 'exits', 'instance', 'method', 'leaky'];
  const project = tracedProject({
    'bad.ts': `
      export const throws = defineResource(({ onClose }) => { trace('try'); onClose(() => trace('undo')); throw new Error('no port'); });
      export const spins = defineResource(() => { for (;;); }, { timeout: 50 });
      export const exits = defineResource(() => process.exit(3));
      export const instance = defineResource(() => ({ list: [new URL('db://x')] }));
      export const method = defineResource(() => ({ query() {} }));
      export const leaky = defineResource(({ onClose }) => { onClose(() => trace('rest')); onClose(() => { throw new Error('stuck'); }); });`,
    'a.test.ts': `import * as bad from './bad';
      ${names.map((name) => `class Of_${name} { @Shared(bad.${name}) static value: unknown; @Test ${name}() {} }`).join('\n')}
      class Again { @Shared(bad.throws) value: unknown; @Test again() {} }
      class Wrong { @Shared({} as any) value: unknown; @Test wrong() {} }`,
  });
  const run = await project.run();
  for (const name of ['throws', 'again'])
    assert.deepEqual(run.errorsOf(name), ['The shared resource at bad.ts:2 failed to start: no port']);
  assert.equal(run.resultOf('throws').errors[0].location.file, 'bad.ts');
  assert.match(run.errorsOf('spins')[0], /bad.ts:3 timed out: it did not start within 50 ms/);
  assert.match(run.errorsOf('exits')[0], /its process exited with code 3/);
  assert.match(run.errorsOf('instance')[0], /value\.list\[0\] is an instance of URL\.\nReturn plain data/);
  assert.match(run.errorsOf('method')[0], /value\.query is a function/);
  assert.match(run.errorsOf('misused annotations')[0], /@Shared needs what defineResource returned/);
  assert.equal(run.statuses.leaky, 'passed');
  assert.match(run.output, /bad.ts:7 failed to close: stuck \(bad.ts:7\)/);
  assert.deepEqual(project.trace().sort(), ['rest', 'try', 'undo']);
});

const SETUP = `export default async () => { process.env.DB = 'db://x'; delete process.env.GONE; trace('up'); return () => trace('down'); };`;

for (const [title, body, end] of [
  ['--bail', `trace('in'); assert.fail();`, undefined],
  ['Ctrl-C', `trace('in'); await sleep(60_000);`, 'SIGINT'],
  ['the main process is killed', `trace('in'); await sleep(60_000);`, 'SIGKILL'],
]) {
  test(
    `resources and the global set-up are closed after ${title}`,
    { skip: process.platform === 'win32' },
    async () => {
      const project = tracedProject({ 'server.ts': SERVER, 'up.ts': SETUP, ...numbered(2, () => using(body)) });
      const cli = project.start(['--bail', '-j', '1', '--timeout', '0', '--global-setup', 'up.ts']);
      await until(() => project.trace().includes('in'));
      if (end) cli.child.kill(end);
      const { exitCode } = await cli.finished;
      if (end === 'SIGKILL') return void (await until(() => project.trace().length === 5));
      assert.deepEqual([exitCode, ...project.trace()], [end ? 130 : 1, 'up', 'start', 'in', 'stop', 'down']);
    },
  );
}

test(
  'the children of resources end when the runner is killed, whether a start is blocked or a closing exits',
  { skip: process.platform === 'win32' },
  async (context) => {
    // Each child holds a connection for as long as it lives.
    const sockets = [];
    const listener = createServer((socket) => sockets.push(socket.resume().on('error', () => {}))).listen(
      0,
      '127.0.0.1',
    );
    context.after(() => [listener.close(), sockets.forEach((socket) => socket.destroy())]);
    await once(listener, 'listening');
    const project = tracedProject({
      'child.js': `require('net').connect(${listener.address().port}, '127.0.0.1');`,
      'server.ts': `import { execFileSync, spawn } from 'node:child_process';
      const exiting = defineResource(({ onClose }) => {
        spawn(process.execPath, ['child.js']);
        onClose(() => { trace('stop'); process.exit(0); });
      });
      export const server = defineResource(async ({ use }) => {
        await use(exiting);
        execFileSync(process.execPath, ['child.js']);
      });`,
      'a.test.ts': using(''),
    });
    const cli = project.start();
    await until(() => sockets.length === 2);
    cli.child.kill('SIGKILL');
    await until(() => sockets.every((socket) => socket.destroyed));
    assert.deepEqual(project.trace(), ['stop']);
  },
);

test("the global set-up's variables reach resources and every worker, and ids count from 1", async () => {
  const project = tracedProject({
    'annot-test.config.json': JSON.stringify({ globalSetup: ['./up.ts', './jest.cjs'], globalTeardown: './end.ts' }),
    'up.ts': SETUP,
    'jest.cjs': 'module.exports = async ({ rootDir }) => { globalThis.kept = rootDir === process.cwd(); };',
    'end.ts': `export default () => trace('end ' + (globalThis as any).kept);`,
    'db.ts': 'export const db = defineResource(() => process.env.DB);',
    ...numbered(
      4,
      () => `import { db } from './db'; class A { @Shared(db) db!: string; @Test a() {
        assert.deepEqual([this.db, process.env.DB, process.env.GONE], ['db://x', 'db://x', undefined]);
        console.log(process.env.ANNOT_TEST_WORKER_ID); } }`,
    ),
  });
  const run = await project.run(['-j', '2', '--isolation', 'process'], { env: { GONE: 'here' } });
  assert.equal(run.exitCode, 0, run.output);
  assert.deepEqual([...new Set(run.results.map(({ stdout }) => stdout))].sort(), ['1\n', '2\n']);
  assert.deepEqual(project.trace(), ['up', 'end true', 'down']);
});

for (const [title, source, exitCode, message] of [
  ['throws', `export default () => { throw new Error('no db'); };`, 2, /set-up failed to start: no db \(bad.ts:1\)/],
  ['exports no function', 'export const up = 1;', 2, /bad.ts must export a function as its default/],
  ['never settles', 'export default () => new Promise(() => {});', 2, /nothing is left to settle/],
  [
    'fails in its teardown',
    `export default () => () => Promise.reject(new Error('busy'));`,
    1,
    /failed to close: busy/,
  ],
]) {
  test(`a global set-up that ${title} fails the run`, async () => {
    const project = tracedProject({ 'up.ts': SETUP, 'bad.ts': source, 'a.test.ts': 'class A { @Test a() {} }' });
    const run = await project.run(['--global-setup', 'up.ts', '--global-setup', 'bad.ts']);
    assert.match(run.output, message);
    assert.deepEqual([run.exitCode, run.results.length, ...project.trace()], [exitCode, 2 - exitCode, 'up', 'down']);
  });
}

test('in watch mode, each stays up until its own code changes', async (context) => {
  const userOf = (mark) => `import { db } from './db';
    class A { @Shared(db) db!: string; @Test a() { console.log('${mark} sees', this.db, process.env.DB); } }`;
  const project = tracedProject({
    'up.ts': SETUP,
    'name.ts': `export const name = 'one';`,
    'db.ts': `export const db = defineResource(async ({ onClose }) => {
      trace('start'); onClose(() => trace('stop')); return (await import('./name')).name; });`,
    'a.test.ts': userOf('first'),
  });
  const cli = project.start(['--watch', '--global-setup', 'up.ts']);
  context.after(() => cli.child.kill());
  await cli.waitFor(/first sees one[^]*q quit/);
  project.write(withPrelude({ 'a.test.ts': userOf('second') }));
  await cli.waitFor(/second sees one[^]*q quit/);
  assert.deepEqual(project.trace(), ['up', 'start']);
  project.write({ 'name.ts': `export const name = 'two';` });
  await cli.waitFor(/second sees two[^]*q quit/);
  assert.equal(project.trace().filter((line) => line === 'up').length, 1);
  project.write(withPrelude({ 'up.ts': SETUP.replace('db://x', 'db://y') }));
  await cli.waitFor(/second sees two db:\/\/y[^]*q quit/);
  cli.child.stdin.write('q');
  await cli.finished;
  assert.deepEqual(project.trace().slice(-2), ['stop', 'down']);
});
