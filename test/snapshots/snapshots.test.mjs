import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, dialects } from '../support/project.mjs';

const HEADER = '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing';
const snapshotFile = (entries, header = HEADER) =>
  `${[header, ...Object.entries(entries).map(([key, text]) => `exports[\`${key}\`] = \`${text}\`;`)].join('\n\n')}\n`;
const suite = (body) =>
  `import { expect, Disabled, ParameterizedTest, Retry, Test, ValueSource, currentTest } from 'annot-test';\n${body}`;
const SNAP = '__snapshots__/a.test.ts.snap';

test('a snapshot is refused on CI, then written, compared and updated', async () => {
  const project = createProject({
    'a.test.ts': suite(
      `class A { @Test a() { expect({ n: process.env.N }).toMatchSnapshot(); expect(process.env.N).toMatchSnapshot(); } }`,
    ),
    'b.test.ts': suite(`class B { @Test b() { expect(1).toMatchInlineSnapshot(); } }`),
  });
  const stored = (n) => snapshotFile({ 'A a 1': `\n{\n  "n": "${n}",\n}\n`, 'A a 2': `"${n}"` });
  const onCi = await project.run(['-u'], { env: { N: '1', CI: 'true' } });
  assert.deepEqual(onCi.statuses, { a: 'failed', b: 'failed' });
  assert.match(onCi.output, /none is written on CI[^]*-u was ignored/);
  assert.equal(project.exists(SNAP), false);

  assert.match((await project.run([], { env: { N: '1' } })).output, /Snapshots: 3 written\./);
  const changed = await project.run([], { env: { N: '2' } });
  assert.equal(changed.errorsOf('a').length, 2);
  assert.match(changed.errorsOf('a')[0], /`A a 1`[^]*- +"n": "1",\n\+ +"n": "2",[^]*-u/);
  assert.equal(project.read(SNAP), stored(1));

  assert.match((await project.run(['-u'], { env: { N: '2' } })).output, /Snapshots: 2 updated\./);
  assert.equal(project.read(SNAP), stored(2));
});

test("names and values are written as Jest writes them, and Jest's older files are read", async () => {
  const run = await createProject({
    'annot-test.config.json': '{ "snapshotSerializers": "./money.cjs" }',
    'money.cjs': 'module.exports = { test: (value) => value?.cents, print: (value) => `${value.cents} c` };',
    'a.test.ts': `expect.addSnapshotSerializer({ test: (value) => value?.secret, serialize: () => 'hidden' });
      describe('d', () => {
        it('hints', () => { expect(1).toMatchSnapshot('h'); expect(2).toMatchInlineSnapshot('2'); expect('\`\${a}\\\\').toMatchSnapshot(); });
        it('properties', () => expect({ id: Math.random(), list: [{ at: new Date() }] }).toMatchSnapshot({ id: expect.any(Number), list: [{ at: expect.any(Date) }] }));
        it('serializers', () => expect([{ cents: 5 }, { secret: 1 }, jest.fn()]).toMatchSnapshot());
        it('throws', () => expect(Promise.reject(new Error('a', { cause: 'b' }))).rejects.toThrowErrorMatchingSnapshot());
        it.each([10, 9])('row %i', (n) => expect(n).toMatchSnapshot());
        it.failing('known', () => expect(1).toMatchSnapshot());
      });`,
    'b.test.ts': `it('old', () => expect({ a: ['"'], b: { secret: 1 } }).toMatchSnapshot());`,
    '__snapshots__/b.test.ts.snap': snapshotFile(
      { 'old 1': '\nObject {\n  "a": Array [\n    "\\\\"",\n  ],\n  "b": Object {\n    "secret": 1,\n  },\n}\n' },
      '// Jest Snapshot v1, https://goo.gl/fbAQLP',
    ),
  }).run(['-j', '1']);
  assert.equal(run.exitCode, 0, run.output);
  assert.equal(
    run.project.read(SNAP),
    snapshotFile({
      'd hints 2': '"\\`\\${a}\\\\"',
      'd hints: h 1': '1',
      'd properties 1': '\n{\n  "id": Any<Number>,\n  "list": [\n    {\n      "at": Any<Date>,\n    },\n  ],\n}\n',
      'd row 9 1': '9',
      'd row 10 1': '10',
      'd serializers 1': '\n[\n  5 c,\n  hidden,\n  [MockFunction],\n]\n',
      'd throws 1': '\n"a\nCause: b"\n',
    }),
  );
});

test('only a whole run reports or removes obsolete snapshots, and it spares those of tests that were cut short', async () => {
  const spared = { 'A fails 1': '1', 'A kept 1': '1', 'A off [1] 1 1': '1' };
  const before = snapshotFile({ ...spared, 'A gone 1': '1', 'A kept 2': '1' });
  const project = createProject({
    'a.test.ts': suite(`class A {
      @Test kept() { expect(1).toMatchSnapshot(); }
      @Test fails() { throw new Error('early'); }
      @Disabled @ParameterizedTest @ValueSource(1) off(n: number) { expect(n).toMatchSnapshot(); }
    }`),
    'broken.test.ts': 'throw new Error("no load");',
    [SNAP]: before,
    '__snapshots__/broken.test.ts.snap': before,
    '__snapshots__/deleted.test.ts.snap': snapshotFile({ 'x 1': '1' }),
  });
  await project.cli(['-u', '--grep', 'kept']);
  await project.cli(['-u', 'a.test.ts::A.kept']);
  const { output } = await project.cli([]);
  assert.match(output, /3 obsolete snapshots[^]*A gone 1[^]*A kept 2[^]*deleted.test.ts.snap: its test file is gone/);
  assert.equal(project.read(SNAP), before);

  assert.match((await project.cli(['-u'])).output, /Snapshots: 3 removed\./);
  assert.equal(project.read(SNAP), snapshotFile(spared));
  assert.equal(project.read('__snapshots__/broken.test.ts.snap'), before);
  assert.equal(project.exists('__snapshots__/deleted.test.ts.snap'), false);
});

test('an interrupted run changes no snapshot', async () => {
  const before = snapshotFile({ 'a 1': '0', 'gone 1': '1' });
  const project = createProject({
    'a.test.ts': `it('a', () => expect(1).toMatchSnapshot());`,
    'b.test.ts': `it('b', () => { process.kill(process.ppid, 'SIGINT'); return new Promise(() => {}); }, 60_000);`,
    [SNAP]: before,
  });
  assert.equal((await project.cli(['-u', '-j', '1'])).exitCode, 130);
  assert.equal(project.read(SNAP), before);
});

test('a retry starts its count again, and a lost worker loses no snapshot', async () => {
  const run = await createProject({
    'a.test.ts': suite(`class A {
      @Retry(1) @Test a() {
        const { attempt } = currentTest();
        expect(attempt).toMatchSnapshot();
        expect(attempt).toMatchInlineSnapshot();
        if (attempt === 1) { expect(0).toMatchSnapshot(); throw new Error('again'); }
      }
      @Test b() { process.kill(process.pid, 'SIGKILL'); }
      @Test c() { expect(3).toMatchSnapshot(); }
    }`),
  }).run();
  assert.deepEqual(run.statuses, { a: 'passed', b: 'failed', c: 'passed' });
  assert.equal(run.project.read(SNAP), snapshotFile({ 'A a 1': '2', 'A c 1': '3' }));
  assert.match(run.project.read('a.test.ts'), /toMatchInlineSnapshot\(`2`\)/);
});

test('inline snapshots are written where they are called, and then hold', async () => {
  const source = (a, b, c, d) =>
    `\ufeff${suite(`class A {\n\t@Test async a() {\n\t\texpect('😀').toMatchInlineSnapshot(${a}); expect({ id: 1 }).toMatchInlineSnapshot({ id: expect.any(Number) }${b});\n\t\tawait expect(Promise.reject(new Error('\`')))\n\t\t\t.rejects.toThrowErrorMatchingInlineSnapshot(${c});\n\t\tfor (const _ of [1, 2]) expect(2).toMatchInlineSnapshot(${d});\n\t}\n}\n`)}`.replaceAll(
      '\n',
      '\r\n',
    );
  const written = source('`"😀"`', ', `\n\t\t\t{\n\t\t\t  "id": Any<Number>,\n\t\t\t}\n\t\t`', '`"\\`"`', '`2`');
  const blank = source('', '', '', "'old'");
  const project = createProject({
    'a.test.ts': blank,
    'legacy/a.test.ts': blank,
    'legacy/tsconfig.json': dialects.legacy['tsconfig.json'],
  });
  assert.match((await project.cli(['-u'])).output, /Snapshots: 6 written, 2 updated\./);
  assert.deepEqual([project.read('a.test.ts'), project.read('legacy/a.test.ts')], [written, written]);
  assert.equal((await project.cli([], { env: { CI: 'true' } })).exitCode, 0);
});

test('misuse and a damaged file fail the test, and say why', async () => {
  const run = await createProject({
    'a.test.ts': `it('damaged', () => expect(1).toMatchSnapshot());`,
    [SNAP]: `${HEADER}\n<<<<<<< HEAD\n`,
    'b.test.ts': `it('not', () => expect(1).not.toMatchSnapshot());
      it('no throw', () => expect(() => {}).toThrowErrorMatchingSnapshot());
      it('properties', () => expect({ id: 1 }).toMatchSnapshot({ id: expect.any(String) }));
      it('two values', () => [1, 2].forEach((n) => expect(n).toMatchInlineSnapshot()));
      it('swallowed', () => { try { expect(1).toMatchInlineSnapshot('2'); } catch {} });
      it('serializer', () => expect.addSnapshotSerializer({}));
      it.concurrent('guilty', async () => { expect(1).toMatchInlineSnapshot('2'); await new Promise((done) => setTimeout(done, 20)); });
      it.concurrent('innocent', async () => {});`,
  }).run();
  const causes = {
    damaged: /Cannot read __snapshots__\/a.test.ts.snap[^]*-u/,
    not: /cannot be used with not/,
    'no throw': /did not throw/,
    properties: /Expected properties/,
    'two values': /holds only one/,
    swallowed: /Snapshot: 2\nReceived: 1/,
    serializer: /is no snapshot serializer/,
    guilty: /Snapshot: 2/,
  };
  for (const [name, cause] of Object.entries(causes)) assert.match(run.errorsOf(name).join(), cause);
  assert.equal(run.statuses.innocent, 'passed');
});
