// Jest 29, Jest 30 and Mocha 11 give these results on the same files.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runProject } from '../support/project.mjs';

const projectWith = (devDependencies, config = {}) => ({
  'package.json': JSON.stringify({ devDependencies }),
  'annot-test.config.json': JSON.stringify(config),
});
const BUSY = 'for (const end = Date.now() + 30; Date.now() < end; );';
const notPassed = ({ statuses }) => Object.keys(statuses).filter((name) => statuses[name] !== 'passed');

test("Jest's files: set-up functions, variables, constants in factories, and code that outlasts its timeout", async () => {
  const run = await runProject(
    {
      ...projectWith({ jest: '^30.0.0' }, { setup: ['./prepare.js', './default.ts'] }),
      'prepare.js': `module.exports = async () => { await new Promise((done) => setTimeout(done, 1)); globalThis.ready = 'yes'; };`,
      'default.ts': `export default () => { throw new Error('called'); };`,
      'mail.js': 'exports.limit = 1;',
      'job.js': `exports.seen = require('./mail');`,
      'setup.test.js': `const atLoad = globalThis.ready; it('set-up', () => expect(atLoad).toBe('yes'));
        it('variable', () => expect(Object.defineProperty(process.env, 'SHOP', { value: 'main' }).SHOP).toBe('main'));`,
      'constants.test.ts': `import { seen } from './job';
        const SECOND = 1000, made = String(SECOND), MINUTE: number = 60 * SECOND
        let label = \`\${-MINUTE} ms\`;
        const double = (n: number) =>
          n * 2
        const Queue = class { size() { return 3; } }, KEY = Symbol.for('key');
        jest.mock('./mail', () => ({ label, double, size: new Queue().size(), KEY }));
        it('constants', () => {
          expect([seen.label, seen.double(4), double.name, seen.size, made]).toEqual(['-60000 ms', 8, 'double', 3, '1000']);
          expect(seen.KEY).toBe(Symbol.for('key'));
        });
        it('line', () => { throw new Error('here'); });`,
      'slow.test.js': `beforeEach(() => { ${BUSY} }, 5);
        it('longer than the wait for a stuck worker', () => { ${BUSY.replace('30', '1400')} }, 5);
        it('async, but never waits', async () => { ${BUSY} await null; }, 5);
        it('calls done at once', (done) => { ${BUSY} done(); }, 5);
        it('waits', () => { ${BUSY} return new Promise(() => {}); }, 5);`,
      'class.test.ts': `import { Test, Timeout } from 'annot-test';
        class Slow { @Test @Timeout(5) method() { ${BUSY} } }`,
    },
    ['-j', '1'],
  );
  assert.deepEqual(notPassed(run).sort(), ['line', 'method', 'waits'], run.output);
  assert.equal(run.names.length, 9);
  assert.equal(run.resultOf('line').errors[0].location.line, 12);
});

test("Jest's page hides Node's schedulers, follows the fake clock, and works with Node's fetch", async () => {
  const onPage = (name) => `
    it('hidden ${name}', () => {
      expect([typeof setImmediate, typeof MessageChannel, 'BroadcastChannel' in window]).toEqual(['undefined', 'undefined', false]);
      jest.useFakeTimers();
      const signal = AbortSignal.timeout(1000);
      jest.advanceTimersByTime(1001);
      expect([signal.aborted, typeof setImmediate]).toEqual([true, 'undefined']);
      jest.useRealTimers();
      window.clearImmediate = () => 'own';
      expect(clearImmediate()).toBe('own');
    });
    it('fetch ${name}', async () => {
      const server = require('http').createServer((request, response) => request.pipe(response.setHeader('connection', 'close')));
      await new Promise((done) => server.listen(0, '127.0.0.1', done));
      const url = 'http://127.0.0.1:' + server.address().port;
      const [controller, body] = [new AbortController(), new FormData()];
      body.append('cup', new File(['tea'], 'cup.txt'));
      const request = new Request(url, { method: 'POST', body, signal: controller.signal });
      expect(await (await fetch(request)).text()).toMatch(/filename="cup.txt"[^]*tea/);
      controller.abort();
      expect(request.signal.aborted).toBe(true);
      await expect(fetch(url, { signal: request.signal })).rejects.toMatchObject({ name: 'AbortError' });
      expect(await new Response(new Blob(['milk'])).text()).toBe('milk');
      await new Promise((done) => server.close(done));
    });`;
  const run = await runProject(
    {
      ...projectWith({ jest: '^30.0.0' }, { environment: 'jsdom' }),
      'a.test.js': onPage('first'),
      'b.test.js': onPage('second'),
      'c.test.ts': `import { expect, Test } from 'annot-test';
        class Page { @Test keeps() { expect([typeof setImmediate, typeof MessageChannel]).toEqual(['function', 'function']); } }`,
    },
    ['-j', '1'],
    { packages: ['jsdom'] },
  );
  assert.equal(run.summary, '5 passed, 0 failed, 0 skipped', run.output);
  assert.deepEqual(
    run.events.filter(({ type }) => type === 'notice'),
    [],
  );
});

const SNAPSHOT_TESTS = `
  const fail = () => { throw new Error('no order', { cause: new Error('no stock') }); };
  it('cause', () => expect(fail).toThrowErrorMatchingSnapshot());
  it('bytes', () => expect(new Uint8Array([1]).buffer).toMatchSnapshot());
  it('child', () => expect({ $$typeof: Symbol.for('react.element'), type: 'p', key: null, props: { children: ['', 'a'] } }).toMatchSnapshot());
  it('inline', () => expect(fail).toThrowErrorMatchingInlineSnapshot('"no order"'));`;
const WRITTEN_BY_JEST_29 = `// Jest Snapshot v1, https://goo.gl/fbAQLP

exports[\`bytes 1\`] = \`ArrayBuffer []\`;

exports[\`cause 1\`] = \`"no order"\`;

exports[\`child 1\`] = \`
<p>
${'  '}
  a
</p>
\`;
`;

test('a project with Jest 29 gets its snapshots written as that writes them', async () => {
  const run = await runProject({ ...projectWith({ jest: '^29.7.0' }), 'a.test.js': SNAPSHOT_TESTS });
  assert.equal(run.exitCode, 0, run.output);
  assert.equal(run.project.read('__snapshots__/a.test.js.snap'), WRITTEN_BY_JEST_29);
});

test("without Jest 29, only a file that it wrote may hold that version's text", async () => {
  const run = await runProject({ 'a.test.js': SNAPSHOT_TESTS, '__snapshots__/a.test.js.snap': WRITTEN_BY_JEST_29 });
  assert.deepEqual(notPassed(run), ['inline'], run.output);
});

test("Mocha's files: global fixtures enclose the root hooks, and done may be called at once", async () => {
  const note = `const t = (text) => require('fs').appendFileSync('trace', text + ' ');`;
  const run = await runProject({
    ...projectWith({ mocha: '^11.0.0' }, { setup: ['./hooks.js', './fixtures.js', './function.js'] }),
    'hooks.js': `${note} exports.mochaHooks = { beforeAll() { t('before'); }, afterAll() { t('after'); } };`,
    'fixtures.js': `${note} exports.mochaGlobalSetup = function () { this.port = 80; t('set-up'); };
      exports.mochaGlobalTeardown = function () { t('tear-down:' + this.port); };`,
    'function.js': `${note} module.exports = () => t('called');`,
    'a.test.js': `${note} after(() => t('own'));
      it('at once', async (done) => done());
      it('later', async (done) => { await null; done(); });
      it('slow', function () { this.timeout(5); ${BUSY} });`,
  });
  assert.deepEqual(notPassed(run), ['later', 'slow'], run.output);
  assert.equal(run.project.read('trace'), 'set-up before after own tear-down:80 ');
});

test("a failure in Mocha's file names the file that it counts on, and the cure", async () => {
  const run = await runProject(
    {
      ...projectWith({ mocha: '^11.0.0' }),
      'test/a.test.js': `import * as chai from 'chai';
        chai.should();
        chai.use(() => chai.Assertion.addProperty('cheap', () => {}));
        global.expect = chai.expect;
        Object.assign(globalThis, { shop: {} });
        process.env.SHOP = 'main';\nbefore(function () { this.db = {}; });
        it('prepares', () => {});`,
      'test/b.test.js': `import * as chai from 'chai';
        it('should', () => (1).should.equal(1));
        it('plug-in', () => chai.expect(1).to.be.cheap);
        it('expect', () => expect(1).to.equal(1));
        it('variable', () => process.env.SHOP.length);
        it('hook', function () { this.db.open; });
        it('typo', () => shopp.open());
        it('wrong', () => chai.expect(1).to.equal(2));`,
      'test/c.test.js': `shop.open; it('never', () => {});`,
    },
    ['-j', '1'],
    { packages: ['chai'] },
  );
  const cure = /test\/a\.test\.js (.*?)\. Under Mocha.*its own globals.*\n.*set-up file/;
  const deeds = run.results.flatMap(({ errors = [] }) => errors.map(({ message }) => cure.exec(message)?.[1]));
  assert.deepEqual(deeds.sort(), [
    'adds a plug-in to chai',
    'gives every object its should',
    'sets the global expect',
    'sets the global shop',
    'sets the variable SHOP',
    'sets this.db in a root hook',
    undefined,
    undefined,
  ]);
});
