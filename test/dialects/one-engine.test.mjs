// What `describe` and `it` share with classes, and where annot-test goes its own way.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertOutcomes, gatherSituations, IMPORTS, installed } from '../loading/support/situations.mjs';
import { createProject, runProject } from '../support/project.mjs';

const situation = gatherSituations();
const gives = (expected) => (run) => assertOutcomes(run, expected);
const warningsOf = ({ events }) => events.flatMap((event) => (event.type === 'notice' ? event.message : [])).join('\n');
const mail = {
  'mail.ts': `export const send = () => 'real'; export default 'real';`,
  'job.ts': `import { send } from './mail'; export const result = send();`,
};

situation(
  'a test knows itself, and has an id, its suites and its line',
  {
    'a.test.ts': `import { currentTest } from 'annot-test';
      describe('Cart.add', () => { describe('twice', () => {
        it('sums [1]', () => expect(currentTest().name).toBe('sums [1]'));
        it.each([1])('sums [%i]', () => {});
      }); });`,
  },
  ({ results, folder }) => {
    const id = `${folder}/a.test.ts::Cart%2Eadd.twice.sums %5B1]`;
    assert.deepEqual(
      results.map(({ status, test }) => [status, test.id, test.suites, test.location.line]),
      [
        ['passed', id, ['Cart.add', 'twice'], 3],
        ['passed', `${id}~2`, ['Cart.add', 'twice'], 4],
      ],
    );
  },
);

situation(
  "a class gets its file's hooks, and keeps its id and its strictness",
  {
    'a.test.ts': `${IMPORTS} let ready = 0; beforeEach(() => { ready++; });
      class CartTest { constructor(private given = 'nothing') {} @Test hooked() { expect([ready, this.given]).toEqual([1, 'nothing']); } @Test slips() { expect(1); } }
      it('lenient', () => { expect(1); });`,
  },
  ({ results, folder, run }) => {
    assertOutcomes({ results }, { hooked: 'passed', slips: /^failed.*no matcher/, lenient: 'passed' });
    assert.equal(results[0].test.id, `${folder}/a.test.ts::CartTest.hooked`);
    assert.match(warningsOf(run), new RegExp(`${folder}/a.test.ts:3  lenient: .*no matcher`));
  },
);

situation(
  'a test or a hook that ends the process costs only what depends on it',
  {
    'a.test.ts': `it('dies', () => { process.kill(process.pid, 'SIGKILL'); }); it('lives', () => {});`,
    'b.test.ts': `beforeAll(() => { process.kill(process.pid, 'SIGKILL'); }); describe('d', () => { it('depends', () => {}); });`,
  },
  gives({ dies: /^failed.*SIGKILL/s, lives: 'passed', depends: /^failed.*SIGKILL/s }),
);

situation('nothing of one file reaches the next', {
  ...mail,
  ...Object.fromEntries(
    ['a', 'b'].map((name) => [
      `${name}.test.ts`,
      `it('${name}', () => {
        expect([require('./mail').send(), 'clock' in setTimeout, jest.isMockFunction(Math.random), typeof context, 'own' in it]).toEqual(['real', false, false, 'function', false]);
        expect(Date.now()).toBeGreaterThan(5);
        jest.doMock('./mail'); jest.useFakeTimers({ now: 5 }); jest.spyOn(globalThis, 'setTimeout'); jest.spyOn(Math, 'random'); Object.assign(globalThis, { context: 1 }); Object.assign(it, { own: 1 });
      });`,
    ]),
  ),
});

situation('the jest of @jest/globals is hoisted under any name, with the constants that its factory reads', {
  ...mail,
  'a.test.ts': `import { result } from './job'; import { jest as j } from '@jest/globals';
    const WORDS = { sent: ['fake'] }; j.mock('./mail', () => ({ send: () => WORDS.sent[0] })); it('a', () => expect(result).toBe('fake'));`,
});

situation('ES modules can be mocked', {
  ...mail,
  'package.json': '{ "type": "module" }',
  'hoisted.test.ts': `import { result } from './job.js'; import all from './mail.js'; jest.mock('./mail.js', () => ({ __esModule: true, send: () => 'fake', default: 'fake' }));
    it('a', () => expect([result, all]).toEqual(['fake', 'fake']));`,
  'automatic.test.ts': `import { result } from './job.js'; jest.mock('./mail.js'); it('a', () => expect(result).toBeUndefined());`,
  'async.test.ts': `jest.unstable_mockModule('./mail.js', async () => ({ send: () => 'fake', default: 'fake' })); const { result } = await import('./job.js');
    it('a', async () => expect([result, (await import('./mail.js')).default]).toEqual(['fake', 'fake']));`,
});

situation('a mock is hoisted in plain CommonJS', {
  'mail.js': `exports.send = () => 'real';`,
  'a.test.js': `'use strict'
    const mail = require('./mail')
    jest.mock('./mail')
    it('a', () => expect(mail.send()).toBeUndefined())`,
});

situation('the aliases of Jest 29 work', {
  'a.test.ts': `it('a', () => { const f = jest.fn(); f(1); expect(f).toBeCalledWith(1); expect(f).not.toThrowError(); expect(() => expect(f).toBeCalledTimes(3)).toThrow(/Expected number of calls/); });`,
});

situation('a package can add a hook, and move the clock of @FakeTimers', {
  ...installed('tidy', {
    'index.js': `exports.count = 0; if (typeof afterEach === 'function') afterEach(() => { exports.count++; });`,
  }),
  'a.test.ts': `${IMPORTS} import { FakeTimers } from 'annot-test'; import tidy from 'tidy';
    class ClockTest { @Test first() {} @Test @FakeTimers({ now: 0 }) second() { jest.advanceTimersByTime(5); expect([Date.now(), tidy.count]).toEqual([5, 1]); } }`,
});

situation("a test can call the helpers that tsc writes for its file's decorators", {
  'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
  'a.test.ts': `declare const __decorate: Function; const seen: object[] = []; const note = (type: object) => { seen.push(type); };
    @note export class A {} it('a', () => { __decorate([note], A); expect(seen).toEqual([A, A]); });`,
});

situation('testdeck takes a name and a function', {
  'a.test.ts': `import { suite, test } from 'mocha-typescript'; suite('s', () => { test('a', () => expect(1).toBe(1)); });`,
});

situation(
  "Mocha's only narrows a marked suite",
  {
    'a.test.ts': `before(() => {}); it('out', () => {}); describe.only('d', () => { it('beside', () => {}); describe.only('in', () => { it('picked', () => {}); }); });`,
  },
  gives({ out: 'skipped', beside: 'skipped', picked: 'passed' }),
);

situation(
  'what is missing or misused fails by name',
  {
    'a.test.ts': `it('unknown', () => { (jest as any).runAllImmediates(); }); it('no module', () => { jest.doMock('./nowhere'); }); it('no name', () => { jest.requireActual(5 as never); });
      it('no function', undefined as never); it('twice', (done) => { done(); done(); }); it('late', () => { afterEach(() => {}); });`,
  },
  gives({
    unknown: /jest\.runAllImmediates\(\) is not supported/,
    'no module': /Cannot find module '\.\/nowhere' from .*a\.test\.ts/,
    'no name': /jest\.requireActual\(\) needs a module's name, but got 5/,
    'no function': /has no function/,
    twice: /called done\(\) more than once/,
    late: /afterEach\(\) was called after the tests had started/,
  }),
);

situation(
  'a rejection that no test awaits still fails its file',
  { 'a.test.ts': `Promise.reject(new Error('forgotten')); it('a', () => {});` },
  gives({ a: 'passed', 'an error after loading the file ended': /^failed: forgotten/ }),
);

situation(
  'an async describe fails its file',
  { 'a.test.ts': `describe('d', async () => { await 0; it('lost', () => {}); });` },
  ({ results }) => assert.match(results[0].errors[0].message, /describe\('d'\) has an async function/),
);

situation(
  'hooks in a file without tests are pointed to setup',
  { 'a.test.ts': `before(() => {});` },
  ({ run, folder }) =>
    assert.match(warningsOf(run), new RegExp(`${folder}/a.test.ts has hooks but no test.*\\n.*'setup'`)),
);

test('tests are selected by name, id and line, and only the hooks that they need run', async () => {
  const project = createProject({
    'a.test.ts': `describe('a', () => {
      beforeAll(() => {});
      it('one', () => {
      });
      it('one.more', () => {});
    });
    describe('b', () => { beforeAll(() => { throw new Error('not needed'); });
      it('two', () => {});
    });`,
  });
  const picks = [['a.test.ts:4'], ['a.test.ts:2'], ['a.test.ts::a.one'], ['--grep', 'a one.more']];
  const runs = await Promise.all(picks.map((args) => project.run(args)));
  assert.deepEqual(
    runs.map(({ statuses }) => statuses),
    [{ one: 'passed' }, { one: 'passed', 'one.more': 'passed' }, { one: 'passed' }, { 'one.more': 'passed' }],
  );
});

test("Jest's options reach describe files and classes", async () => {
  const options = {
    resetMocks: true,
    restoreMocks: true,
    retry: 1,
    moduleNameMapper: { '\\.css$': '<rootDir>/style.js', '^@/(.*)$': ['<rootDir>/lib/$1', '<rootDir>/src/$1'] },
  };
  const run = await runProject({
    'annot-test.config.json': JSON.stringify(options),
    'style.js': `module.exports = 'style';`,
    'src/n.ts': 'export const n = 1;',
    'a.test.ts': `${IMPORTS} import style from './a.css'; import { n } from '@/n'; jest.mock('./src/n', () => ({ n: 2 }));
      const f = jest.fn(() => 1); jest.spyOn(Math, 'abs'); let tries = 0;
      it('mapped', () => expect([style, n]).toEqual(['style', 2])); it('unmapped', () => { require('@/none'); }); it('retried', () => expect(++tries).toBe(2));
      class ResetTest { @Test reset() { expect([f(), jest.isMockFunction(Math.abs)]).toEqual([undefined, false]); } }`,
  });
  assertOutcomes(run, {
    mapped: 'passed',
    unmapped: /maps it to .*none.*moduleNameMapper/,
    retried: 'passed',
    reset: 'passed',
  });
});

test('package.json decides for a file that could be of either runner, and a set-up file can export root hooks', async () => {
  const order = `describe('d', () => { describe('in', () => { it('inner', () => {}); }); it('outer', () => {}); });`;
  const files = { 'package.json': '{ "devDependencies": { "mocha": "11" } }', 'a.test.ts': order };
  const hooks = {
    'a.test.ts': `it('a', function () { expect([this.made, this.count]).toEqual([true, 2]); });`,
    'hooks.mjs': `export const mochaHooks = async () => ({ beforeAll() { this.made = true; }, beforeEach: [function () { this.count = 1; }, function () { this.count++; }] });`,
  };
  const [byManifest, byOption, withHooks] = await Promise.all([
    runProject(files),
    runProject({ ...files, 'annot-test.config.json': '{ "vintage": "jest" }' }),
    runProject(hooks, ['--setup', './hooks.mjs']),
  ]);
  assert.deepEqual(
    [byManifest.names, byOption.names],
    [
      ['outer', 'inner'],
      ['inner', 'outer'],
    ],
  );
  assert.deepEqual(withHooks.statuses, { a: 'passed' });
});

test('tags in the options of a describe or a test select it, and all that it holds', async () => {
  const run = await runProject(
    {
      'a.test.ts': `${IMPORTS} describe('db', { tags: ['slow'] }, () => {
        describe('inner', () => { it('inherits', { tags: 'own' }, () => {}); });
        class InsideTest { @Test method() {} }
      });
      it('untagged', () => {});
      it.each([1])('row %i', { tags: 'slow' }, (row) => expect(row).toBe(1));`,
      'b.test.ts': `context('mocha', { tags: 'slow' }, function () { it('pending', { tags: 'own' }); });`,
      'c.test.ts': `it('spaced', { tags: 'very slow' }, () => {});`,
      'd.test.ts': `it('other', { retry: 2 }, () => {});`,
    },
    ['--tag', 'slow'],
  );
  const tests = run.results.filter(({ test }) => test.kind === 'test');
  assert.deepEqual(Object.fromEntries(tests.map(({ test }) => [test.name, test.tags])), {
    inherits: ['slow', 'own'],
    method: ['slow'],
    'row 1': ['slow'],
    pending: ['slow', 'own'],
  });
  assert.match(run.output, /cannot take the tag 'very slow'/);
  assert.match(run.output, /has the option 'retry', but .* only 'tags'/);
});

test('a suite of classes does not load the layer', async () => {
  const run = await runProject({
    'a.test.ts': `${IMPORTS} class LoadTest { @Test loads() {
      const isLoaded = () => Object.keys(process.getBuiltinModule('module')._cache).some((path) => path.endsWith('dialects.js'));
      expect([isLoaded(), typeof describe, isLoaded()]).toEqual([false, 'function', true]); } }`,
  });
  assertOutcomes(run, { loads: 'passed' });
});
