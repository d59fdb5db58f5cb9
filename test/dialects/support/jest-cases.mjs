// Each case is one test file, or a folder with `a.test.ts`. `t(x)` adds to its trace.
const mail = {
  'mail.ts': `export const send = (to: string) => 'real'; export const from = 'shop'; export const list = [1];
    export class Client { static make() { return 1; } ping() { return 'real'; } } export default function greet() { return 'hello'; }`,
  'job.ts': `import { send } from './mail'; export const result = send('at load');`,
};
const counter = { 'counter.ts': `let count = 0; export const next = () => ++count;` };
const withMail = (source, more) => ({ ...mail, ...more, 'a.test.ts': source });

export const jestCases = {
  'hooks, nesting and order': `t('load'); beforeAll(() => t('all')); afterAll(() => t('end 1')); afterAll(() => t('end 2'));
    beforeEach(() => t('each')); afterEach(() => t('after 1')); afterEach(() => t('after 2'));
    it('top', () => t('top'));
    describe('outer', () => { t('collect'); describe('first', () => { beforeAll(() => t('first all')); afterEach(() => t('inner after')); it('a', () => t('a')); });
      test('b', () => t('b')); describe('second', () => { it('c', () => t('c')); }); it('d', () => expect(1).toBe(2)); beforeEach(() => t('inner')); });
    it('last', () => t('last'));`,
  'skip and todo': `describe.skip('s', () => { beforeAll(() => t('no')); it('a', () => t('no')); describe('in', () => { it.only('b', () => t('no')); }); });
    xdescribe('x', () => { it('a', () => t('no')); }); describe('all skipped', () => { beforeAll(() => t('skipped all')); xit('a', () => t('no')); }); it.todo('b');
    xtest('c', () => t('no')); it.skip.each([1, 2])('%i', () => t('no')); it('d', () => t('d'));`,
  only: `it('a', () => t('a')); describe.only('d', () => { it('b', () => t('b')); describe('in', () => { it('c', () => t('c')); }); it.skip('s', () => t('s')); });
    fdescribe('e', () => { it('f', () => t('f')); it.only('g', () => t('g')); describe('in', () => { it('h', () => t('h')); }); }); fit('i', () => t('i')); it.only.each([1])('%i', t);`,
  'each, and the names that it gives': `afterEach(() => t(expect.getState().currentTestName));
    it.each([[1, 2], [3, 4]])('%i and %i, row %#', (a, b) => t(a + b)); it.each([{ a: { b: 1 } }])('$a.b $#', ({ a }) => t(a.b));
    describe.each(['x', 'y'])('%s', (s) => { it.each([5])('%p', (n, done) => { setTimeout(() => (t(s + n), done()), 1); }); });
    test.each\`a | b\n\${5} | \${6}\`('$a by $b', ({ a, b }) => t(a * b)); it.each([])('none', () => {}); class Named {} describe(Named, () => { it('same', () => {}); it('same', () => {}); });`,
  done: `beforeEach((done) => { setTimeout(() => (t('hook'), done()), 1); }); it('error', (done) => { done(new Error('x')); }); it('text', (done) => { done('x'); });
    it('both', async (done) => { done(); }); it('throws later', (done) => { setTimeout(() => { throw new Error('x'); }, 1); }); it('value', () => 1 as never);
    it('generator', function* () { t(yield Promise.resolve(7)); } as never);`,
  failing: `it.failing('throws', () => { throw new Error('x'); }); it.failing('rejects', async () => { throw new Error('x'); }); it.failing('passes', () => {});
    it.failing.each([1, 2])('%i', (n) => expect(n).toBe(1)); it.skip.failing('skipped', () => {});`,
  concurrent: `let open: () => void; const gate = new Promise<void>((resolve) => (open = resolve));
    it.concurrent('waits', async () => { await gate; t('waited'); }); it('plain', () => t('plain')); it.concurrent.each([1])('opens', async () => { t('opens'); open(); });`,
  timeouts: `jest.setTimeout(20); it('file', () => new Promise(() => {})); it('own', () => new Promise<void>((resolve) => setTimeout(resolve, 60)), 50_000);
    describe('hook', () => { beforeEach(() => new Promise(() => {}), 10); it('a', () => t('no'), 50_000); });`,
  'failing hooks': `describe('each', () => { beforeEach(() => { throw new Error('x'); }); beforeEach(() => t('no')); afterEach(() => t('after')); it('a', () => t('no')); it('b', () => t('no')); });
    describe('all', () => { beforeAll(() => { throw new Error('x'); }); afterAll(() => t('end')); it('a', () => t('no')); it('b', () => t('no')); });
    describe('after', () => { afterEach(() => { throw new Error('x'); }); afterEach(() => t('second')); it('a', () => t('a')); }); it('nested', () => { it('no', () => {}); });`,
  'counted assertions': `it('too few', () => { expect.assertions(2); expect(1).toBe(1); }); it('right', async () => { expect.assertions(1); await expect(Promise.resolve(1)).resolves.toBe(1); });
    it('none', () => { expect.hasAssertions(); }); it('unaffected', () => {}); describe('hook', () => { beforeEach(() => { expect.hasAssertions(); }); it('a', () => {}); it('b', () => expect(1).toBe(1)); });`,
  'an unfinished assertion': `it('a', () => { expect(1); expect(1).toBe; expect(Promise.resolve(1)).resolves.toBe(1); });`,
  'a rejection that a test is going to await': `it.each([[Promise.reject(new Error('x'))]])('a', (given) => expect(given).rejects.toThrow());
    describe('d', () => { let made: unknown; beforeAll(() => { made = Promise.reject(new Error('x')); }); it('b', () => expect(made).rejects.toThrow()); });`,
  'this, retries and the environment': `jest.retryTimes(2, { retryImmediately: true }); let tries = 0; beforeEach(function (this: any) { t(this.n); this.n = 1; });
    it('a', function (this: any) { t(this.n); expect(++tries).toBe(3); }); it('b', () => t([process.env.NODE_ENV, typeof process.env.JEST_WORKER_ID]));`,
  'functions and spies': `it('a', () => { const f = jest.fn().mockReturnValueOnce(1).mockName('f'); t([f('x'), f(), jest.isMockFunction(f)]); expect(f).toHaveBeenNthCalledWith(1, 'x'); jest.clearAllMocks(); t(f.mock.calls.length); });
    it('b', () => { const o = { n: 1, get g() { return 1; } }; jest.spyOn(o, 'g', 'get').mockReturnValue(2); jest.replaceProperty(o, 'n', 3); t([o.g, o.n]); jest.restoreAllMocks(); t([o.g, o.n]); });`,
  timers: `afterEach(() => { jest.useRealTimers(); });
    it('a', async () => { jest.useFakeTimers({ now: 1000 }); setTimeout(() => t(Date.now()), 500); const i = setInterval(() => t('i'), 300); t(jest.getTimerCount());
      await jest.advanceTimersByTimeAsync(500); jest.runOnlyPendingTimers(); clearInterval(i); jest.setSystemTime(5); t(jest.now()); setTimeout(() => t('next'), 9); setTimeout(() => t('no'), 99); jest.advanceTimersToNextTimer(); jest.clearAllTimers(); jest.runAllTimers(); t(Date.now()); });
    it('b', async () => { jest.useFakeTimers(); process.nextTick(() => t('tick')); await null; t('before'); jest.runAllTicks();
      t(await require('node:stream/consumers').text(require('node:stream').Readable.from(['streams work']))); });
    it('c', () => { jest.useFakeTimers({ doNotFake: ['Date'] }); const spy = jest.spyOn(globalThis, 'setTimeout'); setTimeout(() => {}, 5); t([spy.mock.calls.length, 'clock' in Date]); spy.mockRestore(); });
    it('d', () => { jest.useFakeTimers({ legacyFakeTimers: true }); setTimeout(() => t('legacy'), 5); expect(setTimeout).toHaveBeenCalledTimes(1); jest.runAllTimers(); });
    it('real again', () => new Promise((resolve) => setTimeout(resolve, 1)));`,
  'timers that are left faked': `jest.useFakeTimers().setSystemTime(7); it('a', async () => t(Date.now())); it('b', async () => { await require('node:timers/promises').setTimeout(1); t(Date.now()); });`,
  'a hoisted factory': withMail(`import { result } from './job'; import greet, { from } from './mail';
    jest.mock('./mail', () => ({ __esModule: true, ...jest.requireActual('./mail'), send: () => 'fake' })).mock('os', () => ({ EOL: 'x' }));
    it('a', () => t([result, from, greet(), require('node:os').EOL, jest.requireActual('./mail').send()]));`),
  'a factory with no __esModule':
    withMail(`import greet from './mail'; import * as all from './mail'; jest.mock('./mail', () => Object.assign(() => 'whole', { from: 'x' }));
    it('a', async () => t([greet(), all.from, (await import('./mail')).from]));`),
  'a lazy factory':
    withMail(`import { send } from './mail'; const mockSend = jest.fn(() => 'late'); jest.mock('./mail', () => ({ send: (to: string) => mockSend() }));
    jest.mock('./job', () => { t('no'); }); it('a', () => t(send('')));`),
  'hoisting within a function': withMail(
    `it('a', () => { const { result } = require('./job'); jest.mock('./mail', () => ({ send: () => 'inner' })); t(result); });`,
  ),
  'automatic mocks': withMail(`import greet, { Client, send, from, list } from './mail'; jest.mock('./mail');
    it('a', () => { t([new Client().ping(), Client.make(), greet(), from, list.length, jest.mocked(Client).mock.instances.length]); jest.mocked(send).mockReturnValue('fake'); t(require('./job').result);
      t(jest.requireMock('./mail').send === send); jest.resetModules(); t(require('./job').result); t((jest.createMockFromModule('./job') as any).result); });`),
  'an automatic mock of an index': withMail(
    `import { send, mail } from './index'; jest.mock('./index'); it('a', () => t([send(''), mail.send(''), require('./mail').send()]));`,
    { 'index.ts': `export * from './mail'; export * as mail from './mail';` },
  ),
  'built-ins and packages': {
    'a.test.ts': `import { readFileSync } from 'fs'; import host from 'host-name'; import { join } from 'node:path'; jest.mock('os', () => ({ hostname: () => 'fake' })); jest.mock('node:path');
      jest.mock('nowhere', () => 'virtual', { virtual: true }); jest.mock('./nothing', () => 'here', { virtual: true });
      it('a', () => t([host(), join('a'), require('nowhere'), require('./nothing'), jest.isMockFunction(readFileSync)])); it('b', () => { jest.doMock('./missing', () => 1); });`,
    'node_modules/host-name/index.js': `module.exports = () => require('os').hostname();`,
  },
  __mocks__: withMail(
    `import { result } from './job'; import paint from 'paint-x'; import real from 'brush-x'; jest.mock('./mail'); jest.unmock('brush-x');
    it('a', () => t([result, paint, real, jest.requireActual('paint-x'), require('./counter').next()]));`,
    {
      ...counter,
      '__mocks__/mail.ts': `export const send = () => 'manual ' + jest.requireActual('../mail').from;`,
      '__mocks__/counter.ts': `export const next = () => 'not asked for';`,
      '__mocks__/paint-x.js': `module.exports = 'mock';`,
      '__mocks__/brush-x.js': `module.exports = 'mock';`,
      'node_modules/paint-x/index.js': `module.exports = 'real';`,
      'node_modules/brush-x/index.js': `module.exports = 'real';`,
    },
  ),
  'doMock and resetModules': withMail(`beforeEach(() => { jest.resetModules(); });
    it.each(['a', 'b'])('%s', async (word) => { jest.doMock('./mail', () => ({ send: () => word })); t((await import('./job')).result); });
    it('c', () => { jest.dontMock('./mail'); t(require('./job').result); }); it('d', () => { jest.setMock('./mail', { send: () => 'set' }); t(require('./job').result); });`),
  isolateModules: withMail(
    `import { next } from './counter'; import { send } from './mail'; jest.mock('./mail', () => ({ send: () => 1 }));
    it('a', async () => { t(next()); jest.isolateModules(() => { t([require('./counter').next(), require('./counter').next(), require('./mail').send === send]); });
      await jest.isolateModulesAsync(async () => t((await import('./counter')).next())); t(require('./counter').next()); });`,
    counter,
  ),
  'a mock that a helper makes': withMail(
    `import './support/mocks'; import { result } from './job'; it('a', () => t(result));`,
    { 'support/mocks.ts': `jest.mock('../mail', () => ({ send: () => 'helper' })); export {};` },
  ),
  'a cycle through a factory': {
    'a.test.ts': `import { a, viaB } from './a'; jest.mock('./a', () => ({ ...jest.requireActual('./a'), a: () => 'fake' })); it('a', () => t([a(), viaB()]));`,
    'a.ts': `import { b } from './b'; export function a() { return 'real'; } export function viaB() { return b(); }`,
    'b.ts': `import { a } from './a'; export const b = () => a();`,
  },
  '@jest/globals':
    withMail(`import { describe, expect, it as check, jest } from '@jest/globals'; jest.mock('./mail', () => ({ send: jest.fn(() => 'imported') }));
    describe('d', () => { check('a', () => { t(require('./job').result); expect(jest.fn()).not.toHaveBeenCalled(); }); });`),
  '@testdeck/jest': `import { suite, test } from '@testdeck/jest'; beforeEach(() => t('file')); it('first', () => t('first'));
    @suite class A { before() { t('before'); } @test a() { t('a'); } } describe('d', () => { afterEach(() => t('after')); @suite class B { @test b() { t('b'); } } }); it('last', () => t('last'));`,
};
