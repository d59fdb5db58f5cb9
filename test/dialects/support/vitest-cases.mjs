// Each case is one test file, or a folder of files. `t(x)` adds to its trace.
const NAMES =
  'describe suite it test expect assert chai vi beforeAll afterAll beforeEach afterEach aroundAll aroundEach onTestFinished onTestFailed expectTypeOf assertType';
const WAIT = 'const wait = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));';

function withImports(cases) {
  const complete = (text) => {
    const used = NAMES.split(' ').filter((name) => new RegExp(`(?<![.\\w'])${name}\\b`).test(text));
    return `import { ${used.join(', ')} } from 'vitest'; ${WAIT} ${text}`;
  };
  return Object.fromEntries(
    Object.entries(cases).map(([title, given]) => {
      const files = typeof given === 'string' ? { 'a.test.ts': given } : given;
      return [title, { ...files, 'a.test.ts': complete(files['a.test.ts']) }];
    }),
  );
}

const mail = {
  'mail.ts': `export const send = (to?: string) => 'real'; export const from = 'shop'; export const list = [1]; export default { name: 'mail', open() { return 'real'; } };
    export class Client { #secret = 'real'; static make() { return 'real'; } ping() { return this.#secret; } get size() { return 1; } }`,
  'job.ts': `import { send } from './mail'; export const result = send('at load'); export const again = () => send('later');`,
};
const packageOf = (name, code, more = {}) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, main: 'index.js', ...more }),
  [`node_modules/${name}/index.js`]: code,
});

/** These are recorded from Vitest 3 too, which treats most of them differently. */
export const vitest3Cases = withImports({
  'a reset and a restore': `it('a', () => { const f = vi.fn((n: number) => n).mockReturnValue(9); t(f(1)); f.mockReset(); t(f(1)); f.mockReturnValue(8);
    const s = vi.spyOn(Math, 'random').mockReturnValue(2); t(Math.random()); vi.restoreAllMocks(); t([Math.random() < 1, s.mock.calls.length, f(1), vi.fn().getMockName()]); });
    it('b', async () => { const g = vi.fn(async () => 3); await g(); expect(g).toHaveResolvedWith(3); expect(g).toHaveBeenCalledExactlyOnceWith(); vi.clearAllMocks(); expect(g).not.toHaveBeenCalled(); });`,
  'new on a mock': `it('arrow', () => { const Made = vi.fn(() => ({ n: 1 })); t(new (Made as any)().n); }); it('function', () => { const Made = vi.fn(function (this: any) { this.n = 2; }); t(new (Made as any)().n); });`,
  'an automatic mock': {
    ...mail,
    'a.test.ts': `import mail, { Client, from, list, send } from './mail'; vi.mock('./mail');
    it('a', () => { t([send(), from, list.length, mail.name, mail.open(), Client.make(), new Client().ping(), new Client().size]);
      vi.mocked(Client.prototype.ping).mockReturnValue('fake'); const client = new Client(); t([client.ping(), client instanceof Client]); expect(client.ping).toHaveBeenCalled(); expect(Client).toHaveBeenCalledTimes(3); });`,
  },
  'a module that is spied on': {
    ...mail,
    'a.test.ts': `import { from, send } from './mail'; import { result } from './job'; vi.mock(import('./mail'), { spy: true });
    it('a', () => { t([result, from]); expect(send).toHaveBeenCalledWith('at load'); vi.mocked(send).mockReturnValue('fake'); t(send()); });`,
  },
});

export const vitestCases = {
  ...vitest3Cases,
  ...withImports({
    'hooks and their clean-ups': `beforeAll(() => () => t('undo all 1')); beforeAll(async () => () => t('undo all 2')); afterAll(() => t('all 1')); afterAll(() => t('all 2'));
      beforeEach(() => () => t('undo outer')); afterEach(() => t('first')); afterEach(({ task }) => t('second ' + task.result?.state));
      suite('d', () => { beforeEach((c) => { t(c.task.name); return () => t('undo inner'); }); afterEach(() => t('inner'));
        it('a', () => { onTestFinished(() => t('finished 1')); onTestFinished(() => t('finished 2')); onTestFailed(() => t('never')); return 1; });
        it('b', (c) => { c.onTestFailed(({ task }) => t(task.result?.errors?.[0].message)); c.onTestFinished(() => t('finished')); throw new Error('own'); }); }); it('no body');`,
    'an after-hook that throws is the last': `beforeEach(() => () => t('undo')); afterEach(() => t('skipped')); afterEach(() => { throw new Error('x'); }); it('a', () => onTestFinished(() => t('finished')));`,
    'a suite is collected after the code around it': `describe('a', async () => { t('a ' + late); await wait(1); describe('in', () => { t('in'); it('x', () => {}); }); t('end of a'); }); describe('b', (own) => { t('b'); own('y', () => {}); }); t('top'); const late = 1;`,
    modifiers: `it.skipIf(true)('a', () => t('a')); it.runIf(true)('b', () => t('b')); it.fails('c', () => { throw new Error('x'); }); it.fails('passes', () => {}); it.fails('soft', () => expect.soft(1).toBe(2)); it.fails('slow', () => wait(500), 10); it.todo('d'); it.todo('with a body', () => t('no'));
      it('e', (c) => { c.skip(false); t(c.task.name); c.skip('why'); t('after'); }); describe.skip('s', () => it('in', () => t('no'))); describe.todo('later'); describe.skipIf(0)('r', () => it('in', { skip: true }, () => t('no'))); it('done', (done: any) => done()); it(class Named {}, () => {});`,
    only: `describe.only('a', () => { it('1', () => {}); describe('in', () => { it.only('2', () => {}); it('3', () => {}); }); }); describe('b', { only: true }, () => it('4', () => {})); it('5', () => {}); it.only('6', () => {});`,
    'retries, repeats and timeouts': `let n = 0; it('f', { retry: 2 }, ({ task }) => { t(task.result?.retryCount); expect(++n).toBe(2); }); it('r', { repeats: 2 }, () => t('r'));
      it('condition', { retry: { count: 3, delay: 1, condition: /again/ } }, () => { t('c'); throw new Error(n++ < 3 ? 'again' : 'stop'); });
      describe('d', { timeout: 20 }, () => { beforeEach(() => wait(40)); it('slow', ({ signal }) => { t('slow'); signal.onabort = () => t('aborted'); return new Promise(() => {}); }); it('own', { timeout: 60_000 }, () => wait(40)); });`,
    'concurrent tests': `describe.concurrent('d', () => { let go: () => void; it('a', async ({ expect }) => { expect.assertions(1); await new Promise<void>((resolve) => (go = resolve)); t('a'); expect(1).toBe(1); }); it('b', async () => { await wait(5); t('b'); go(); }); it.sequential('c', () => t('c')); });`,
    'rows and their titles': `it.each([[1, 'a', { b: 1 }]])('%i %s %o %# %$', (...args) => t(args.length)); it.each([{ a: { b: 'x' }, n: 2 }])('$a.b $n $none', ({ n }) => t(n)); it.each([1.5, -0])('%f %d', (n) => t(n));
      it.each([[1, 2]])('$0 and $1', () => {}); it.for([[1, 2]])('for %i', ([a, b], { task }) => t(a + b + task.name)); it.each([[1], 2])('mixed %j', (row) => t(JSON.stringify(row))); it.skip.each([1])('skipped %s', () => {});
      describe.each\`a | b
        \${1} | \${'x'}\`('$a $b', ({ b }) => it('in', () => t(b))); describe.for([[3, 4]])('d %s', ([, n]) => it('in', () => t(n)));`,
    fixtures: `const mine = test.extend<any>({ db: async ({}, use: any) => { t('open'); await use('db'); t('close'); }, user: async ({ db, task }: any, use: any) => { await use(db + task.name); t('drop'); }, port: 1,
        log: [async ({}, use: any) => { t('auto'); await use(0); }, { auto: true }], once: [async ({}, use: any) => { t('up'); await use('once'); t('down'); }, { scope: 'file' }], lazy: async ({}) => {} });
      afterEach(() => t('after')); afterAll(() => t('all')); mine('a', ({ user: renamed, /* db, */ once = 'x' }) => { onTestFinished(() => t('finished')); t(renamed + once); }); mine('b', ({ once }) => t(once)); mine('whole', (context) => t(context)); mine('unused', ({ lazy }) => t(lazy));
      describe('d', () => { mine.override({ port: 2 }); beforeEach(({ db }: any) => t('hook ' + db)); mine('c', ({ port, db }) => t(port + db)); }); mine.for([1])('row', (n, { port }) => t(n + port));
      mine.extend({ db: async ({ db }: any, use: any) => use(db + '2') }).extend('made', ({ db }: any, { onCleanup }: any) => { onCleanup(() => t('cleaned')); return db + '!'; })('e', ({ made }: any) => t(made));`,
    'around-hooks keep their async context': `import { AsyncLocalStorage } from 'node:async_hooks'; const [all, each] = [new AsyncLocalStorage(), new AsyncLocalStorage()];
      beforeAll(() => t('before all ' + all.getStore())); aroundAll(async (run) => { t('in all'); await all.run('all', run); t('out all'); }); beforeEach(() => t('before ' + each.getStore())); afterEach(() => t('after'));
      describe('d', () => { aroundEach(async (run, { task }) => { t('in'); await each.run(task.name, run); t('out'); }); it('a', async () => { await wait(1); onTestFinished(() => t('finished')); t([all.getStore(), each.getStore()]); }); it('b', () => expect(1).toBe(2)); });
      describe('never', () => { aroundEach(async () => {}); it('c', () => t('c')); });`,
    'a factory, hoisted values and the original': {
      ...mail,
      'a.test.ts': `import { result } from './job'; import * as mail from './mail'; const { word } = vi.hoisted(() => ({ word: 'fake' })); const late = await vi.hoisted(async () => '!');
      vi.mock('./mail', async (original) => ({ from: (await original<any>()).from, send: () => word + late })); vi.mock('./missing', () => ({ default: 1 }));
      it('a', async () => { t(result + mail.from); t((await vi.importActual<any>('./mail')).send()); }); it('an export that was left out', () => t(mail.list));`,
    },
    'a mock in a function is hoisted too': {
      ...mail,
      'a.test.ts': `import { result } from './job'; describe('d', () => { it('a', () => { if (result) vi.mock('./mail', () => ({ send: () => 'fake' })); t(result); }); });`,
    },
    'a cycle through a mock': {
      'one.ts': `import { two } from './two'; export const one = () => 'real'; export const both = () => two();`,
      'two.ts': `import { one } from './one'; export const two = () => one();`,
      'a.test.ts': `import { both, one } from './one'; vi.mock('./one', async () => ({ ...(await import('./one')), one: () => 'fake' })); it('a', () => t([one(), both()]));`,
    },
    'doMock, resetModules and importMock': {
      ...mail,
      ...packageOf('counter', 'exports.made = {};'),
      'a.test.ts': `import { made } from 'counter';
      it('a', async () => { const first = await import('./job'); vi.doMock('./mail', () => ({ send: () => 'late' })); t((await import('./job')).result); vi.resetModules(); t((await import('./job')).result); t(first.again());
        vi.doUnmock('./mail'); vi.resetModules(); t((await import('./job')).result); t((await import('counter')).made === made); t((await vi.importMock<any>('./mail')).send()); });
      it('b', async () => { vi.resetModules(); void import('./mail').then(() => t('loaded')); await vi.dynamicImportSettled(); t('settled'); t(vi.mockObject({ a: { f: () => 1 }, n: 2 }).a.f()); });`,
    },
    'a mock does not reach packages or require': {
      ...packageOf('uses-os', `exports.eol = require('os').EOL;`),
      '__mocks__/mail.ts': `export const send = () => 'manual';`,
      'mail.ts': mail['mail.ts'],
      'a.test.ts': `import { eol } from 'uses-os'; import { EOL } from 'os'; import { send } from './mail';
      vi.mock('node:os', () => ({ EOL: 'fake' })); vi.mock('./mail'); it('a', () => t([EOL, eol.trim(), require('os').EOL.trim(), send()]));`,
    },
    'a spy on a module reaches its importers': {
      ...mail,
      'a.test.ts': `import * as mail from './mail'; import { again } from './job'; it('a', () => { const spy = vi.spyOn(mail, 'send').mockReturnValue('fake'); t(again()); spy.mockRestore(); t(again()); vi.spyOn(mail, 'from', 'get').mockReturnValue('x'); t(mail.from); });`,
    },
    'modules are linked as Vite links them': {
      ...packageOf('plain', `module.exports = Object.assign(() => 'called', { ['na' + 'med']: 1 });`),
      ...packageOf('marked', `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = 'own';`),
      ...packageOf('dual', `exports.kind = 'require';`, { exports: { import: './index.mjs', require: './index.js' } }),
      'node_modules/dual/index.mjs': `export const kind = 'import';`,
      'tsconfig.json': '{ "compilerOptions": { "module": "commonjs" } }',
      'data.json': '{ "n": 1 }',
      'a.test.ts': `import plain, { named } from 'plain'; import marked from 'marked'; import { kind } from 'dual'; import data, { n } from './data.json'; it('a', () => t([plain(), named, marked, kind, data.n, n]));`,
    },
    'the clock': `import timers from 'node:timers'; afterEach(() => vi.useRealTimers());
      it('a', async () => { vi.useFakeTimers({ now: 1000 }); setTimeout(() => t(Date.now()), 500); await new Promise((r) => process.nextTick(r)); t([vi.getTimerCount(), vi.isFakeTimers(), 'clock' in timers.setTimeout]); await vi.advanceTimersByTimeAsync(500); vi.setSystemTime('2020-01-01').runAllTimers(); t(+vi.getMockedSystemTime()!); });
      it('only the date', async () => { vi.setSystemTime(5); await wait(5); t([Date.now(), vi.isFakeTimers()]); vi.useFakeTimers({ toFake: ['Date'] }); t(+new Date()); vi.useRealTimers(); t([Date.now() > 5, vi.getMockedSystemTime()]); }); it('real', () => void vi.runAllTimers());
      it('waiting moves it', async () => { vi.useFakeTimers(); let n = 0; setTimeout(() => (n = 1), 25); t(await vi.waitUntil(() => n, { interval: 10 })); });`,
    'stubs and waiting': `it('b', () => { vi.stubGlobal('shop', 1).stubEnv('SHOP', 'x').stubEnv('PROD', true); const { env } = import.meta as any; t([env.SHOP, process.env.SHOP, env.MODE, env.DEV, env.PROD, env.SSR, env.BASE_URL, process.env.VITEST, process.env.NODE_ENV, typeof (globalThis as any).jest]); vi.unstubAllGlobals().unstubAllEnvs(); t([typeof (globalThis as any).shop, process.env.SHOP, env.PROD]); });
      it('c', async () => { let n = 0; setTimeout(() => (n = 1), 20); await expect.poll(() => n, { interval: 5 }).not.toBe(0); t(await vi.waitFor(() => 7)); await vi.waitFor(() => { throw new Error('last'); }, 20).catch((e) => t(e.message)); await vi.waitUntil(() => 0, 20).catch((e) => t(e.message)); });
      it('never', () => expect.poll(() => 1, { timeout: 20, interval: 5 }).toBe(2)); it('not awaited', () => void expect.poll(() => 1).toBe(1));`,
    'matchers, chains and counts': `it('a', () => { expect(1, 'why').toBeTypeOf('number'); expect(2).toEqual(expect.toSatisfy((n: number) => n > 1)); expect(2).toBeOneOf([1, 2]); expect([1]).to.deep.equal([1]); assert.isAbove(2, 1); expectTypeOf(1).toBeNumber(); assertType<number>(1); t(expect.getState().currentTestName); });
      it('soft', async () => { expect.soft(1).toBe(2); await wait(1); t('goes on'); }); it('errors', () => expect(new TypeError('x')).toEqual(new RangeError('x'))); it('count', () => { expect.assertions(2); expect(1).toBe(1); }); it('none', () => expect.hasAssertions());
      it('not awaited', () => void expect(wait(5)).resolves.toBe(1)); it('rejects', () => expect(Promise.reject(new Error('x'))).rejects.toThrow('x')); it('unreachable', () => expect.unreachable());`,
    'a file adds matchers, testers and plug-ins': `expect.extend({ toBeEven: (n: number) => ({ pass: n % 2 === 0, message: () => 'odd' }) }); expect.addEqualityTesters([(a, b) => (a === 'one' && b === 1) || undefined]); chai.use(({ Assertion }) => Assertion.addProperty('fine', () => {}));
      it('a', ({ expect: own }: any) => { (expect(2) as any).toBeEven(); own([2]).toEqual([own.toBeEven()]); expect('one').toEqual(1); (expect(1) as any).to.be.fine; }); it('b', () => (expect(1) as any).toBeEven());`,
    'and no other file has them': `it('matcher', () => (expect(2) as any).toBeEven()); it('tester', () => expect('one').toEqual(1)); it('plug-in', () => (expect(1) as any).to.be.fine); it('asymmetric', () => t(typeof (expect as any).toBeEven));`,
    'stored snapshots': {
      'a.test.ts': `describe('cart', () => { it('same', () => { expect(1).toMatchInlineSnapshot('1'); expect({ b: ['x'], id: 3 }).toMatchSnapshot({ id: expect.any(Number) }); expect(vi.fn()).toMatchSnapshot('hint'); }); it('changed', () => { expect('new').toMatchSnapshot(); t('stops'); });
        it('throws', async () => { expect(() => { throw new TypeError('x'); }).toThrowErrorMatchingInlineSnapshot('[TypeError: x]'); await expect(Promise.reject(new Error('y'))).rejects.toThrowErrorMatchingInlineSnapshot(' [Error: y] '); });
        it('file', () => expect('text\\n').toMatchFileSnapshot('out.txt')); it('other file', () => expect({}).toMatchFileSnapshot('out.txt')); });`,
      'out.txt': 'text\n',
      '__snapshots__/a.test.ts.snap':
        '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\nexports[`cart > changed 1`] = `"old"`;\n\nexports[`cart > same > hint 1`] = `[MockFunction]`;\n\nexports[`cart > same 2`] = `\n{\n  "b": [\n    "x",\n  ],\n  "id": Any<Number>,\n}\n`;\n',
    },
    'stylesheets, assets and text': {
      'a.css': 'a {}',
      'b.module.css': '.box {}',
      'c.png': 'x',
      'd.txt': 'text',
      'e.ts': 'throw 1;',
      'a.test.ts': `import './a.css'; import inline from './a.css?inline'; import raw from './a.css?raw'; import styles from './b.module.css'; import picture from './c.png'; import text from './d.txt?raw'; import code from './e.ts?raw'; import url from './e.ts?url';
      it('a', () => t([inline, raw, styles.box, picture, text, code, url]));`,
    },
    'the comment that asks for a page': `it('a', () => t([location.href, (import.meta as any).env.SSR]));\n// @vitest-environment jsdom\n/** @vitest-environment-options { "url": "https://example.com/" } */`,
    "a page has its default address, and Node's signals": `it('b', () => { const stop = new AbortController(); new Request('http://localhost/', { signal: stop.signal }); document.addEventListener('x', () => t('heard'), { signal: stop.signal }); document.dispatchEvent(new Event('x')); stop.abort(); document.dispatchEvent(new Event('x')); t(typeof (globalThis as any).jsdom.reconfigure); }); it('a', () => t([location.href, typeof requestAnimationFrame, typeof fetch, typeof setImmediate, typeof TextEncoder]));\n// @vitest-environment jsdom`,
  }),
};
