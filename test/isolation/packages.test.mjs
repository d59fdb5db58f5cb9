// One worker runs all of these files in the order of their names.
import assert from 'node:assert/strict';
import { checking, gatherSituations, installed } from '../loading/support/situations.mjs';
import { tsconfig } from '../support/project.mjs';
import { leavesIn } from './leaves.mjs';

const situation = gatherSituations({ packages: ['reflect-metadata', 'tsyringe', 'expect', 'oxc-parser'] });
const leaves = leavesIn.bind(null, situation);
const asModule = { type: 'module' };

for (const [kind, code, manifest] of [
  ['CommonJS', 'exports.models = [];'],
  ['ES module', 'export const models = [];', asModule],
  ['ES module that does not say so', 'export const models = [];'],
  ['ES module with top-level await', 'export const models = await [];', asModule],
  ['JSON', "module.exports = require('./data.json');"],
]) {
  leaves(`changes the state of a package: ${kind}`, {
    files: installed('registry', { 'index.js': code, 'data.json': '{ "models": [] }' }, manifest),
    top: "import { models } from 'registry';",
    look: 'expect(models).toEqual([])',
    act: "models.push('User')",
  });
}
leaves('extends a package through its plug-in, and stubs it', {
  files: installed('days', { 'index.js': 'exports.now = () => 1;', 'utc.js': "require('./index').utc = true;" }),
  top: "const days = require('days');",
  look: 'expect([days.utc, days.now()]).toEqual([undefined, 1])',
  act: "require('days/utc'); days.now = () => 2; expect(days.utc).toBe(true)",
});
leaves('has a package read its page and its environment', {
  files: installed('screen', { 'index.js': 'exports.seen = [globalThis.page, process.env.WHO];' }),
  look: 'g.page = process.env.WHO = __filename',
  act: "expect(require('screen').seen).toEqual([__filename, __filename])",
});
leaves('has a package patch a built-in on demand, once', {
  files: installed('mocks', {
    'index.js': "let isOn; exports.on = () => { if (!isOn) require('http').get = () => 'fake'; isOn = true; };",
  }),
  look: "expect(String(http.get)).not.toMatch('fake')",
  act: "require('mocks').on(); expect(http.get()).toBe('fake')",
});
leaves('fills a container that reads metadata', {
  files: { 'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }) },
  top: "import 'reflect-metadata'; import { container, injectable } from 'tsyringe'; class B {} @injectable() class C { constructor(public b: B) {} }",
  look: "expect(container.isRegistered('x')).toBe(false)",
  act: "container.register('x', { useValue: 1 }); expect(container.resolve(C).b).toBeInstanceOf(B)",
});
leaves('loads a polyfill that defines things for good', {
  files: installed('fill', {
    'index.js': `Object.defineProperty(Set.prototype, 'filled', { value: 1 });
      Object.defineProperties(globalThis, { [Symbol.for('fill')]: { value: 1 } });`,
  }),
  look: "expect([new Set().filled, g[Symbol.for('fill')]]).toEqual([undefined, undefined])",
  act: "require('fill'); expect(new Set().filled).toBe(1)",
});
leaves("replaces the pool of Node's fetch", {
  files: installed('agents', {
    'index.js': `const key = Symbol.for('undici.globalDispatcher.1');
      exports.set = (value) => Object.defineProperty(globalThis, key, { value, writable: true, configurable: false });`,
  }),
  look: "expect(g[Symbol.for('undici.globalDispatcher.1')]?.isFake).toBeUndefined()",
  act: "require('agents').set(new (class Agent { isFake = true; })())",
});
leaves('extends its own copy of expect', {
  top: "import { expect as own } from 'expect'; const before = own(1).toBeOwn; own.extend({ toBeOwn: () => ({ pass: true }) });",
  look: 'expect(before).toBeUndefined()',
  act: 'expect(1).toBeOwn()',
});
leaves('uses a package that wraps an add-on', {
  top: "import { parseSync } from 'oxc-parser';",
  look: "expect(parseSync('a.js', 'a').errors).toEqual([])",
  act: "expect(parseSync('a.js', '(').errors).toHaveLength(1)",
});
leaves('fakes timers through node:test', {
  top: "import { mock } from 'node:test';",
  look: 'await new Promise((done) => setTimeout(done, 1))',
  act: "mock.timers.enable({ apis: ['setTimeout'] })",
});
leaves('subscribes to a channel, and hooks into promises', {
  top: "import channels from 'node:diagnostics_channel'; import hooks from 'node:async_hooks';",
  look: "await 0; expect([channels.hasSubscribers('own'), g.hooked]).toEqual([false, undefined])",
  act: "g.channel = channels.channel('own'); channels.subscribe('own', () => {}); hooks.createHook({ init() { g.hooked = true; } }).enable()",
});
leaves('hooks into require', {
  top: "import Module from 'node:module';",
  look: "expect(() => require('made-up')).toThrow(/Cannot find/)",
  act: "Module._load = () => 1; expect(require('made-up')).toBe(1)",
});

situation('a file has one copy of a package, whoever asks for it and however', {
  ...installed('state', { 'index.js': 'module.exports = {};' }),
  ...installed('requires', { 'index.js': "exports.state = require('state');" }),
  ...installed(
    'imports',
    {
      'index.js': `import state from 'state'; import { createRequire } from 'node:module';
        export const all = [state, createRequire(import.meta.url)('state'), (await import('state')).default];`,
    },
    asModule,
  ),
  'inner.ts': "export const state = require('state');",
  'a.test.ts': checking(
    "import state from 'state'; import { all } from 'imports'; import { createLoader } from 'annot-test/runner';",
    `const inner = await createLoader({ root: __dirname }).load('./inner');
     expect(new Set([state, require('requires').state, inner.state, ...all]).size).toBe(1);`,
  ),
});

situation("a package's own import() gets the file's copy of a project file", {
  ...installed('scanner', {
    'index.js': `exports.ways = [(url) => import(url), new Function('url', 'return import(url)'), (url) => eval('import(url)')];`,
  }),
  'route.ts': 'export enum Verb { Get } export default { Verb };',
  'a.test.ts': checking(
    "import route from './route'; import { ways } from 'scanner'; import { pathToFileURL } from 'node:url';",
    `const loaded = await Promise.all(ways.map((way) => way(pathToFileURL(__dirname + '/route.ts').href)));
     expect(loaded.map((found) => found.default === route)).toEqual([true, true, true]);`,
  ),
});

situation('a thread and a fork of a TypeScript file run, with their arguments', {
  'size.ts': 'export enum Size { S, M }',
  'job.ts': `import { parentPort, workerData } from 'node:worker_threads'; import { Size } from './size';
    const report = [Size.M, workerData, process.argv.slice(2), require.main === module];
    parentPort ? parentPort.postMessage(report) : process.send!(report, () => process.exit());`,
  'broken.ts': "throw new RangeError('broken');",
  'a.test.ts': checking(
    "import { Worker } from 'node:worker_threads'; import { fork } from 'node:child_process'; import { once } from 'node:events';",
    `const children = [new Worker(__dirname + '/job.js', { workerData: 7, argv: ['x'] }), fork(__dirname + '/job.ts', ['y'])];
     const [[threaded], [forked], [error]] = await Promise.all([
       ...children.map((child) => once(child, 'message')), once(new Worker(__dirname + '/broken.ts'), 'error')]);
     expect([threaded, forked, error.message]).toEqual([[1, 7, ['x'], true], [1, null, ['y'], true], 'broken']);`,
  ),
});

situation('a context ends with its test, and one that a hook entered reaches it', {
  'a.test.ts': `import { BeforeAll, BeforeEach, Test, expect } from 'annot-test';
    import { AsyncLocalStorage } from 'node:async_hooks';
    const [user, tenant, request] = [1, 2, 3].map(() => new AsyncLocalStorage<string>());
    const seen = () => [user, tenant, request].map((storage) => storage.getStore());
    class FirstTest {
      @BeforeAll static all() { tenant.enterWith('shop'); }
      @BeforeEach each() { expect(request.getStore()).toBeUndefined(); request.enterWith('GET'); }
      @Test a() { user.enterWith('admin'); tenant.enterWith('other'); }
      @Test async b() { await 0; expect(seen()).toEqual([undefined, 'shop', 'GET']); user.enterWith('late'); }
      @Test c() { expect(seen()).toEqual([undefined, 'shop', 'GET']); }
    }
    class SecondTest { @Test a() { expect(seen()).toEqual([undefined, undefined, undefined]); } }`,
});

situation(
  'a file system that throws at every call, down to its binding, reaches nothing of the runner',
  {
    ...installed('late', { 'index.js': 'export const late = 1;' }, asModule),
    'later.ts': 'export namespace Later { export const late = 1; }',
    'rows.csv': 'n\n1\n',
    'a.test.ts': `import { CsvFileSource, ParameterizedTest, TempDir, Test, expect } from 'annot-test'; import fs from 'node:fs';
      const calls: string[] = [];
      for (const owner of [fs, (process as any).binding('fs')])
        for (const name of Object.keys(owner).filter((key) => /^[a-z]/.test(key) && typeof owner[key] === 'function'))
          if (name !== 'writeSync' && !/^write(Buffer|String)$/.test(name))
            owner[name] = () => { calls.push(name); throw new Error(name); };
      class StubbedTest {
        @TempDir folder!: string;
        @Test async loads() { expect([(await import('late')).late, (await import('./later')).Later.late]).toEqual([1, 1]); }
        @ParameterizedTest @CsvFileSource('./rows.csv') reads(n: number) { console.log('printed'); }
        @Test sawNoCall() { expect(calls).toEqual([]); }
      }`,
  },
  ({ results }) =>
    assert.deepEqual(
      results.map(({ status, errors, stdout }) => [status, errors[0]?.message, stdout]),
      [
        ['passed', undefined, ''],
        ['passed', undefined, 'printed\n'],
        ['passed', undefined, ''],
      ],
    ),
);

situation('a package that looks for Jest does not find it in a file of classes', {
  ...installed('probe', { 'index.js': 'exports.found = typeof jest;' }),
  'a.test.ts': checking("import { found } from 'probe';", "expect(found).toBe('undefined');"),
});
