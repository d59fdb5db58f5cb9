import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allPass, assertOutcomes, checking, gatherSituations, IMPORTS } from '../loading/support/situations.mjs';
import { createProject } from '../support/project.mjs';

const situation = gatherSituations();
const classOf = (members, top = '') => ({ 'a.test.ts': `${IMPORTS} ${top}\nclass FaultTest { ${members} }` });

const THROWN = {
  undefined: ['undefined', /undefined was thrown/],
  null: ['null', /null was thrown/],
  'a string': ["'plain text'", /plain text/],
  'an empty string': ["''", /'' was thrown/],
  'a BigInt': ['10n', /10n was thrown/],
  'a symbol': ["Symbol('odd')", /Symbol\(odd\)/],
  'a cycle': ['((loop) => (loop.self = loop))({})', /Circular/],
  'an object with no prototype': ['Object.assign(Object.create(null), { code: 7 })', /code: 7/],
  'an object whose getter throws': ['{ get message() { throw 1; } }', /message: \[Getter\]/],
  'an error whose getters throw': [
    "Object.defineProperties(new Error(), Object.fromEntries(['stack', 'message', 'name', 'cause'].map((key) => [key, { get() { throw 1; } }])))",
    /unreadable/,
  ],
  'a revoked proxy': ['(({ proxy, revoke }) => (revoke(), proxy))(Proxy.revocable({}, {}))', /was thrown/],
  'an error that is its own cause': ["((error) => (error.cause = error))(new Error('again'))", /again/],
  'an error with an odd stack': [
    "Object.assign(new Error('odd'), { stack: 'Error: odd\\n    at file://host/a%2F.js:1:1' })",
    /odd/,
  ],
  'an assertion with odd parts': [
    "Object.assign(new Error('odd'), { code: 'ERR_ASSERTION', operator: Object.create(null), actual: 1n })",
    /odd/,
  ],
  'a huge message': ["new Error('x'.repeat(1e7))", /more characters were cut\]$/],
  'errors that all hold each other': [
    "((all) => (all.forEach((error) => (error.errors = all)), all[0]))(Array.from({ length: 30 }, () => new Error('tangle')))",
    /tangle/,
  ],
};
for (const [title, [value, message]] of Object.entries(THROWN)) {
  situation(
    `a test that throws or rejects with ${title} fails readably`,
    classOf(`@Test throws() { throw ${value}; } @Test rejects() { return Promise.reject(${value}); }`),
    (view) => {
      assertOutcomes(view, { throws: message, rejects: message });
      assert.deepEqual(
        view.results.map(({ status }) => status),
        ['failed', 'failed'],
      );
    },
  );
}

situation(
  'causes and the members of an AggregateError are shown',
  classOf(
    "@Test throws() { throw new Error('outer', { cause: new AggregateError([new Error('first member', { cause: 'root cause' }), 'second member'], 'inner') }); }",
  ),
  ({ run }) =>
    assert.match(run.stdout, /Error: outer[^]*AggregateError: inner[^]*first member[^]*root cause[^]*second member/),
);

const WAITING = '@Test async waits() { await new Promise((done) => { release = done; finishEarlier(); }); }';
const UNHANDLED =
  '\nThis is an unhandled rejection: nothing awaited or caught the promise. An `await` is probably missing.';
for (const [title, late, message] of [
  ['rejection', "Promise.reject(new Error('late'))", `late${UNHANDLED}`],
  ['throw', "process.nextTick(() => { throw new Error('late'); })", 'late'],
]) {
  situation(
    `a ${title} during a later test is blamed on the test that started it`,
    classOf(
      `@Test starts() { new Promise((done) => (finishEarlier = done)).then(() => { ${late}; setTimeout(release); }); } ${WAITING}`,
      'let release, finishEarlier;',
    ),
    (view) =>
      assertOutcomes(view, { starts: 'passed', 'an error after starts ended': `failed: ${message}`, waits: 'passed' }),
  );
  situation(
    `a ${title} after the last test is not missed`,
    classOf(`@Test starts() { setTimeout(() => { ${late}; }, 200); }`),
    ({ results }) =>
      assert.deepEqual(
        results.flatMap(({ test, errors }) => errors.map(({ message }) => [test.method, message])),
        [['starts', message]],
      ),
  );
}

situation(
  'a rejection that nobody awaits fails its test',
  classOf("@Test forgets() { Promise.reject(new Error('forgotten')); }"),
  (view) => assertOutcomes(view, { forgets: `failed: forgotten${UNHANDLED}` }),
);
situation(
  'an assertion after a read that nobody awaits is not missed',
  classOf("@Test forgets() { require('fs').promises.readFile(__filename).then(() => { throw new Error('late'); }); }"),
  ({ results }) =>
    assert.deepEqual(
      results.flatMap(({ errors }) => errors.map(({ message }) => message)),
      [`late${UNHANDLED}`],
    ),
);
situation(
  'a rejection at the top of a file is a failure',
  { 'a.test.ts': checking("Promise.reject(new Error('loose'));") },
  (view) => assertOutcomes(view, { 'loading the file': `failed: loose${UNHANDLED}` }),
);

situation(
  'a failure survives patched built-ins',
  classOf(`
    @Test serialises() { Array.prototype.toJSON = Object.prototype.toJSON = () => 0; JSON.stringify = () => ''; throw new Error('real'); }
    @Test writes() { require('fs').writeSync = () => 0; Buffer.from = () => Buffer.alloc(0); throw new Error('real'); }
    @Test filters() { Array.prototype.filter = () => []; throw new Error('real'); }`),
  (view) => assertOutcomes(view, { serialises: 'failed: real', writes: 'failed: real', filters: /^failed/ }),
);

situation(
  'fake timers that are never restored do not stop a timeout',
  classOf(
    '@Test fakes() { for (const name of ["setTimeout", "setImmediate", "clearTimeout", "queueMicrotask"]) globalThis[name] = require("timers")[name] = () => {}; Date.now = performance.now = process.hrtime = process.nextTick = () => 0; }' +
      '@Test @Timeout(20) async hangs() { await new Promise(() => {}); } @Test after() {}',
  ),
  (view) => assertOutcomes(view, { fakes: 'passed', hangs: /timed out after 20 ms/, after: 'passed' }),
);

situation(
  'replacing process.stdout.write, calling process.send and setting an exit code change nothing',
  classOf(`
    @Test writes() { process.stdout.write = process.stderr.write = () => { throw new Error('taken'); }; }
    @Test async sends() { process.send({ type: 'file-done' }); await new Promise((done) => process.send('ready', done)); }
    @Test exitCode() { process.exitCode = 1; }`),
  allPass,
);

situation(
  'output belongs to the test that printed it, however it was written',
  classOf(`
    @Test logs() { console.log('log'); console.error('error'); }
    @Test writes() { require('fs').writeSync(1, 'direct'); }
    @Test spawns() { require('child_process').execFileSync(process.execPath, ['-p', '"child"'], { stdio: 'inherit' }); }`),
  ({ results }) =>
    assert.deepEqual(
      results.map(({ stdout, stderr }) => [stdout, stderr]),
      [
        ['log\n', 'error\n'],
        ['direct', ''],
        ['child\n', ''],
      ],
    ),
);

situation(
  'of 100 MB of output the start is kept, and the result says how much was cut',
  classOf(
    "@Test floods() { const line = 'x'.repeat(99_999); for (let i = 0; i < 1000; i++) console.log(line); } @Test after() { console.log('after'); }",
  ),
  ({ results: [floods, after] }) => {
    assert.equal(floods.stdout, `${'x'.repeat(65_536)}\n[99,934,464 more bytes of output were cut]\n`);
    assert.equal(after.stdout, 'after\n');
  },
);

test('whatever runs while an instance is made is a step of its test', async () => {
  const project = createProject({
    'a.test.ts': `import { Test } from 'annot-test';
      const fail = (): never => { throw new Error('no instance'); };
      const initialises = (_: unknown, context: ClassMethodDecoratorContext) => context.addInitializer(fail);
      class Base { constructor() { fail(); } }
      class ByField { value = fail(); @Test field() {} }
      class ByAccessor { accessor value = fail(); @Test accessorField() {} }
      class ByBase extends Base { @Test base() {} }
      class ByDecorator { @Test @initialises decorator() {} }`,
  });
  const run = await project.run();
  assert.deepEqual(
    run.results.map(({ errors }) => errors[0].during),
    ['ByField', 'ByAccessor', 'ByBase', 'ByDecorator'].map((name) => `The constructor of ${name}`),
  );
});
