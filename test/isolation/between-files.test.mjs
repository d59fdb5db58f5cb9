// One worker runs all of these files in the order of their names.
import assert from 'node:assert/strict';
import { checking, gatherSituations, installed } from '../loading/support/situations.mjs';
import { leavesIn } from './leaves.mjs';

const situation = gatherSituations({
  env: { INHERITED: 'yes' },
  packages: ['dotenv', 'reflect-metadata'],
});

const leaves = leavesIn.bind(null, situation);

/** Replaces a member with a function that can be recognised. */
function patches(member, top) {
  leaves(`patches ${member}`, {
    top,
    look: `expect(${member}?.patched).toBeUndefined()`,
    act: `const real = ${member}; ${member} = Object.assign(function (...args) { return real.apply(this, args); }, { patched: true })`,
  });
}

leaves("changes a project module's state", {
  files: {
    'state.ts': 'export const list: number[] = [];',
    'state.cjs': 'exports.size = 0;',
    'data.json': '{ "size": 0 }',
  },
  top: "import { list } from './state'; import data from './data.json'; const legacy = require('./state.cjs');",
  look: 'expect([list, data.size, legacy.size]).toEqual([[], 0, 0])',
  act: 'list.push(1); data.size++; legacy.size++',
});
const usesConsole = checking('', "console.count(); console.time(); console.group('open'); console.groupCollapsed();");
situation(
  "the next file does not inherit the console's counters, timers and groups",
  { 'a.test.ts': usesConsole, 'b.test.ts': usesConsole },
  ({ results }) => {
    const printed = results.map(({ stdout, stderr }) => stdout + (stderr ?? ''));
    assert.deepEqual(printed, ['default: 1\nopen\n', 'default: 1\nopen\n']);
  },
);
leaves('sets and deletes globals', {
  look: "expect([g.added, g[Symbol.for('added')], typeof structuredClone, typeof fetch, typeof URL]).toEqual([undefined, undefined, 'function', 'function', 'function'])",
  act: "g.added = g[Symbol.for('added')] = 1; delete g.structuredClone; g.fetch = 1; delete g.URL",
});
leaves('sets and deletes environment variables', {
  look: "expect([process.env.ADDED, process.env.INHERITED]).toEqual([undefined, 'yes'])",
  act: "process.env.ADDED = '1'; delete process.env.INHERITED",
});
leaves('replaces process.env', { look: "expect(process.env.INHERITED).toBe('yes')", act: 'process.env = {}' });
leaves('changes the time zone', {
  look: 'expect(new Date(0).getMinutes()).not.toBe(45)',
  act: "process.env.TZ = 'Pacific/Chatham'; expect(new Date(0).getMinutes()).toBe(45)",
});
leaves('changes the working folder, and deletes it', {
  look: "expect([fs.existsSync('package.json'), fs.existsSync(process.cwd() + '/package.json')]).toEqual([true, true])",
  act: "fs.mkdirSync(__dirname + '/gone'); process.chdir(__dirname + '/gone'); process.cwd(); if (process.platform !== 'win32') fs.rmdirSync(__dirname + '/gone')",
});
leaves('adds and removes listeners', {
  look: "expect([...['SIGTERM', 'exit', 'uncaughtException'].map((name) => process.listenerCount(name)), process.stdout.listenerCount('own')]).toEqual([0, 0, 1, 0])",
  act: "process.on('SIGTERM', () => {}).once('exit', () => {}).removeAllListeners('uncaughtException'); process.stdout.on('own', () => {})",
});
leaves('changes settings of the process', {
  look: "expect([process.exitCode, process.argv.includes('--own'), process.title === 'own', process.platform === 'own', process.umask() === 0o123]).toEqual([undefined, false, false, false, false])",
  act: "process.exitCode = 3; process.argv.push('--own'); process.title = 'own'; Object.defineProperty(process, 'platform', { value: 'own' }); process.umask(0o123)",
});
leaves("changes settings of Node's modules", {
  look: 'expect([util.inspect.defaultOptions.depth, http.globalAgent.own, require.extensions[".own"], Error.stackTraceLimit > 0]).toEqual([2, undefined, undefined, true])',
  act: 'util.inspect.defaultOptions.depth = 0; http.globalAgent = Object.assign(new http.Agent(), { own: 1 }); require.extensions[".own"] = () => {}; Error.stackTraceLimit = 0',
});
leaves('changes how connections are made, and marks the timeline', {
  top: "import dns from 'node:dns'; import https from 'node:https';",
  look: "expect([dns.getDefaultResultOrder(), https.globalAgent.options.rejectUnauthorized, performance.getEntriesByName('own')]).toEqual(['verbatim', undefined, []])",
  act: "dns.setDefaultResultOrder('ipv4first'); https.globalAgent.options.rejectUnauthorized = false; performance.mark('own')",
});
leaves('changes the defaults of streams and sockets', {
  top: "import stream from 'node:stream';",
  look: 'expect([stream.getDefaultHighWaterMark(true), net.getDefaultAutoSelectFamily()]).toEqual([16, true])',
  act: 'stream.setDefaultHighWaterMark(true, 1); net.setDefaultAutoSelectFamily(false)',
});
leaves('takes over uncaught exceptions', {
  look: 'expect(process.hasUncaughtExceptionCaptureCallback()).toBe(false)',
  act: 'process.setUncaughtExceptionCaptureCallback(() => {})',
});

for (const member of `Date.now Math.random JSON.stringify console.log Array.prototype.map Promise.prototype.then g.setTimeout
  fs.readFileSync fs.promises.readFile process.stdout.write process.hrtime.bigint process.exit performance.now
  http.Server.prototype.listen crypto.randomUUID Response.prototype.json AbortSignal.timeout TextEncoder.prototype.encode`.split(
  /\s+/,
)) {
  patches(member);
}
for (const member of `process.memoryUsage.rss util.types.isDate Intl.NumberFormat.prototype.formatToParts crypto.subtle.digest
  Intl.Collator.supportedLocalesOf fs.realpathSync.native WebAssembly.Module.exports process.report.getReport util.parseArgs
  process.stdin.setEncoding process.stdout._write Object.getPrototypeOf([].values()).next
  Object.getPrototypeOf(setImmediate(Date)).unref fs.promises.constructor.keys`.split(/\s+/)) {
  patches(member);
}
leaves('patches classes that only their instances lead to', {
  look: `const [handle, watcher] = [await fs.promises.open(__filename), fs.watch(__filename)];
    await handle.close(); watcher.close();
    const classes = [handle, watcher, require('node:crypto').createSecretKey('key')].map(Object.getPrototypeOf);
    expect(classes.some((prototype) => prototype.isPatched)).toBe(false)`,
  act: 'for (const prototype of classes) prototype.isPatched = true',
});
leaves('closes a file watcher, or fails to open one', {
  look: '',
  act: "fs.watch(__filename).close(); try { fs.watch(__filename + '.absent'); } catch {}",
});
leaves("replaces a member whose getter reads it back, and hooks V8's promises", {
  look: 'expect([process.allowedNodeEnvironmentFlags.size > 0, await Promise.resolve().then(() => g.hooked)]).toEqual([true, undefined])',
  act: `process.allowedNodeEnvironmentFlags = new Set();
    require('node:v8').promiseHooks.onInit(() => (g.hooked = true))`,
});
leaves('declares a constant in a script of its own', {
  look: '',
  act: "require('node:vm').runInThisContext('const fromScript = 1;')",
  worker: 'replaced',
});
leaves('changes values deep inside built-ins', {
  top: "import https from 'node:https'; import os from 'node:os';",
  look: "expect([process.stdin.isTTY, process.stdin.listenerCount('keypress'), process.execArgv.includes('--own'), http.STATUS_CODES[418], https.globalAgent.maxSockets, util.inspect.styles.number, process.release.own, process.report.compact]).toEqual([undefined, 0, false, \"I'm a Teapot\", Infinity, 'yellow', undefined, false])",
  act: "process.stdin.isTTY = true; process.stdin.on('keypress', () => {}); process.execArgv.push('--own'); http.STATUS_CODES[418] = 'Tea'; https.globalAgent.maxSockets = 1; util.inspect.styles.number = 'red'; process.release.own = 'own'; process.report.compact = true",
});
leaves('has used an async hook beside v8', {
  top: "import 'node:v8'; import { createHook } from 'node:async_hooks';",
  look: 'await new Promise((done) => setImmediate(done))',
  act: 'createHook({ init() {} }).enable(); await null',
});
leaves('gives members to plain functions', {
  look: 'expect([Date.now.own, fs.readFile[util.promisify.custom], Math.max.hidden, Math.min.name]).toEqual([undefined, undefined, undefined, "min"])',
  act: "Date.now.own = 1; fs.readFile[util.promisify.custom] = () => {}; Object.defineProperty(Math.max, 'hidden', { value: 1, configurable: true }); Object.defineProperty(Math.min, 'name', { value: 'own' })",
});
leaves('changes only the attributes of properties', {
  look: "expect([Object.getOwnPropertyDescriptor(process, 'env').writable, Object.keys(Array.prototype), Object.keys(JSON), Object.keys(Math)]).toEqual([true, [], [], []])",
  act: `Object.defineProperty(process, 'env', { writable: false }); Reflect.defineProperty(Math, 'max', { enumerable: true });
    for (const [owner, key] of [[Array.prototype, 'at'], [JSON, Object.getOwnPropertyNames(JSON).at(-1)]]) { const real = owner[key]; delete owner[key]; owner[key] = real; }`,
});
leaves('calls the setters of built-ins', {
  top: "import dns from 'node:dns'; import threads from 'node:worker_threads';",
  look: "expect([dns.getServers().includes('127.0.0.9'), threads.getEnvironmentData('own')]).toEqual([false, undefined])",
  act: "dns.setServers(['127.0.0.9']); threads.setEnvironmentData('own', 1)",
});
leaves('makes a module, loads it and deletes it', {
  look: "expect(() => require.resolve('./made')).toThrow(/Cannot find/)",
  act: "fs.writeFileSync(__dirname + '/made.js', 'exports.n = 1;'); expect(require('./made').n).toBe(1); fs.rmSync(__dirname + '/made.js')",
});
for (const [writer, write] of [
  ['it', "fs.writeFileSync(path, 'export const n = ' + (n + 1))"],
  [
    'its child',
    "require('node:child_process').execFileSync(process.execPath, ['-e', 'fs.writeFileSync(...process.argv.slice(1))', path, 'export const n = ' + (n + 1)])",
  ],
]) {
  leaves(`has imported a module that ${writer} then rewrites`, {
    files: { 'count.ts': 'export const n = 0' },
    top: "import { n } from './count'; const path = __dirname + '/count.ts';",
    look: "expect(fs.readFileSync(path, 'utf8')).toBe('export const n = ' + n)",
    act: write,
  });
}
patches('os.homedir', "const os = process.getBuiltinModule('os');");

leaves('adds to the prototypes of arrays and objects', {
  look: 'expect([[].last, {}.extra, [].toJSON]).toEqual([undefined, undefined, undefined])',
  act: "Array.prototype.last = () => 1; Object.prototype.extra = { type: 1 }; Array.prototype.toJSON = () => 'array'",
});
leaves('breaks methods of arrays', {
  look: 'expect([[1].includes(2), [1].map(String), [1].filter(Boolean)]).toEqual([false, ["1"], [1]])',
  act: 'Array.prototype.includes = () => true; Array.prototype.map = () => []; Array.prototype.filter = () => []; Array.prototype.some = Array.prototype.every = () => true',
});
leaves('replaces Promise and Date', {
  files: installed('waits', { 'index.js': 'export const one = await 1;' }, { type: 'module' }),
  look: 'expect([Promise.name, Date.name]).toEqual(["Promise", "Date"])',
  act: 'g.Promise = class Other extends Promise {}; g.Date = class Fake extends Date {}; expect((await import("waits")).one).toBe(1)',
});
leaves('extends expect', {
  look: 'expect([expect.toBeOwn, expect.not.toBeOwn]).toEqual([undefined, undefined]); expect(expect(1).toBeOwn).toBeUndefined()',
  act: 'expect.extend({ toBeOwn: () => ({ pass: true }) })',
});

const PAUSE = 'await new Promise((done) => setTimeout(done, 20)); expect(g.ticked).toBeUndefined()';
leaves('leaves timers running', {
  look: PAUSE,
  act: 'setInterval(() => (g.ticked = 1), 1); setInterval(() => (g.ticked = 1), 1).unref(); setTimeout(() => {}, 1e6)',
});
leaves('leaves a timer that sets itself again', {
  look: PAUSE,
  act: 'const tick = () => { g.ticked = 1; setTimeout(tick, 1); }; tick()',
});

const worker = 'replaced';
leaves('leaves a loop of immediates', {
  worker,
  look: PAUSE,
  act: 'const tick = () => { g.ticked = 1; setImmediate(tick); }; tick()',
});
for (const ending of ['', '.unref()']) {
  leaves(`leaves a timer that a package started${ending}`, {
    files: installed('ticker', { 'index.js': `exports.every = (work) => setInterval(work, 1)${ending};` }),
    look: PAUSE,
    act: "require('ticker').every(() => (g.ticked = 1))",
  });
  leaves(`leaves a server listening${ending}`, {
    worker,
    look: "const port = fs.existsSync(__dirname + '/port') ? Number(fs.readFileSync(__dirname + '/port')) : 0",
    act: `const server = net.createServer();
      await new Promise((done, fail) => server.on('error', fail).listen(port, '127.0.0.1', done));
      fs.writeFileSync(__dirname + '/port', String(server.address().port)); server${ending}`,
  });
}
leaves('defines a global for good', {
  worker,
  look: 'expect(g.fixed).toBeUndefined()',
  act: "Object.defineProperty(g, 'fixed', { value: 1 })",
});
leaves('reads standard input', {
  worker,
  look: 'expect(process.stdin.readableLength).toBe(0)',
  act: "process.stdin.push('y')",
});
leaves('calls a setter that has no getter', {
  worker,
  look: "expect(require('node:vm').runInNewContext('typeof gc')).toBe('undefined')",
  act: "require('node:v8').setFlagsFromString('--expose-gc')",
});
leaves('freezes a built-in', { worker, look: 'expect(Object.isFrozen(Math)).toBe(false)', act: 'Object.freeze(Math)' });
leaves('ends or corks an output stream', {
  look: 'expect([process.stdout.writable, process.stderr.writableCorked]).toEqual([true, 0])',
  act: 'process.stdout.end(); process.stderr.cork()',
});

leaves('has served and fetched a request, and closed the server', {
  look: "const server = http.createServer((_, response) => response.end('ok'))",
  act: `await new Promise((done) => server.listen(0, '127.0.0.1', done));
    expect(await (await fetch('http://127.0.0.1:' + server.address().port)).text()).toBe('ok');
    server.closeAllConnections(); await new Promise((done) => server.close(done))`,
});

/** Files that import a package alternate with files that do not. */
function hasEffect(title, imports, probe, files = {}) {
  const [using, without] = [
    checking(imports, `expect(${probe}).toBeTruthy();`),
    checking('', `expect(${probe}).toBeFalsy();`),
  ];
  situation(`only a file that imports it sees the effect of ${title}`, {
    ...files,
    'a.test.ts': using,
    'b.test.ts': without,
    'c.test.ts': using,
    'd.test.ts': without,
    'e.test.ts': using,
  });
}

hasEffect('reflect-metadata', "import 'reflect-metadata';", 'Reflect.getMetadata');
hasEffect('dotenv/config', "import './choose'; import 'dotenv/config';", 'process.env.FROM_FILE', {
  '.env': 'FROM_FILE=1',
  'choose.ts': "process.env.DOTENV_CONFIG_PATH = __dirname + '/.env';",
});
hasEffect('a polyfill behind another package', "import 'outer';", 'globalThis.filled', {
  ...installed('outer', { 'index.js': "require('polyfill');" }, { dependencies: { polyfill: '*' } }),
  ...installed('polyfill', { 'index.js': 'globalThis.filled = true;' }),
});
hasEffect(
  'an ES module with top-level await',
  "import 'waits';",
  'Array.prototype.filled',
  installed('waits', { 'index.js': 'await 0; Array.prototype.filled = true;' }, { type: 'module' }),
);
hasEffect(
  'a package that adds a listener',
  "import 'listens';",
  "process.listenerCount('own')",
  installed('listens', { 'index.js': "process.on('own', () => {});" }),
);

hasEffect(
  'an ES module that patches a built-in',
  "import 'intercepts';",
  "require('node:dns').patched",
  installed('intercepts', { 'index.js': "import dns from 'node:dns'; dns.patched = true;" }, { type: 'module' }),
);

situation('a polyfill that was first loaded behind an ES module has its effect when it is imported directly', {
  ...installed('outer', { 'index.js': "import 'polyfill';" }, { type: 'module', dependencies: { polyfill: '*' } }),
  ...installed('polyfill', { 'index.js': 'globalThis.filled = true;' }),
  'a.test.ts': checking("import 'outer';", 'expect(globalThis.filled).toBe(true);'),
  'b.test.ts': checking("import 'polyfill';", 'expect(globalThis.filled).toBe(true);'),
});

situation('two entries of one package that share a polyfill both have its effect', {
  ...installed('polyfill', {
    'index.js': "require('./fill');",
    'auto.js': "require('./fill');",
    'fill.js': 'globalThis.filled = true;',
  }),
  'a.test.ts': checking("import 'polyfill';", 'expect(globalThis.filled).toBe(true);'),
  'b.test.ts': checking("import 'polyfill/auto';", 'expect(globalThis.filled).toBe(true);'),
});

situation("a package's main entry does not bring the effect of its opt-in entry", {
  ...installed('checks', {
    'index.js': 'exports.check = 1;',
    'register.js': "globalThis.check = require('./index').check;",
  }),
  'a.test.ts': checking("import 'checks/register';", 'expect(globalThis.check).toBe(1);'),
  'b.test.ts': checking("import 'checks';", 'expect(globalThis.check).toBeUndefined();'),
});

situation('dotenv/config does not override what the file has set, nor keep what an earlier file had', {
  '.env': 'FROM_FILE=file',
  'choose.ts': "process.env.DOTENV_CONFIG_PATH = __dirname + '/.env';",
  'a.test.ts': checking(
    "process.env.FROM_FILE = 'own'; import './choose'; import 'dotenv/config';",
    "expect(process.env.FROM_FILE).toBe('own');",
  ),
  'b.test.ts': checking("import './choose'; import 'dotenv/config';", "expect(process.env.FROM_FILE).toBe('file');"),
});

situation("a package's patch does not bring back the stub that it was first loaded over", {
  ...installed('wraps', { 'index.js': 'const { random } = Math; Math.random = () => random();' }),
  'a.test.ts': checking("Math.random = () => 7; import 'wraps';", 'expect(Math.random()).toBe(7);'),
  'b.test.ts': checking("import 'wraps';", 'expect(Math.random()).toBeLessThan(1);'),
});
