import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const snapOf = (file) => `__snapshots__/${file}.snap`;
const snapshotFile = (entries) =>
  `// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n${Object.entries(entries)
    .map(([key, value]) => `\nexports[\`${key}\`] = \`"${value}"\`;\n`)
    .join('')}`;
const storedIn = (project, file) =>
  Object.fromEntries(
    Array.from(project.read(snapOf(file)).matchAll(/^exports\[`(.*)`\] = `"(.*)"`;$/gm), (match) => match.slice(1)),
  );

/** Every test file gets `snap(value)`, `wait(ms)`, `BROKEN` and the annotations. */
function projectOf(tests, others = {}) {
  const prelude =
    "import { assumeTrue, DisplayName, MethodSource, ParameterizedClass, ParameterizedTest, Test, ValueSource } from 'annot-test'; " +
    'const snap = (value: string) => expect(process.env[value] ?? value).toMatchSnapshot(); const { BROKEN } = process.env; ' +
    'const wait = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));\n';
  const files = Object.entries(tests).map(([file, body]) => [file, prelude + body]);
  return createProject({ ...Object.fromEntries(files), ...others });
}

test('-u keeps what was not reached, and still removes what a finished test no longer asks for', async () => {
  const tests = {
    'rows.test.ts': `@ParameterizedClass @MethodSource(() => { if (BROKEN) throw new Error('down'); return ['disk']; })
      class A { constructor(private kind: string) {} @Test a() { snap(this.kind); } }`,
    'failing.test.ts': `(BROKEN ? it.failing : it)('known', () => { if (BROKEN) throw new Error('bug'); snap('right'); });`,
    'hooks.test.ts': `describe('a', () => { beforeAll(() => { assumeTrue(!BROKEN); snap('schema'); }); it('a', () => snap('row')); });
      it('b', () => snap('b'));
      (BROKEN ? describe.skip : describe)('c', () => { beforeAll(() => snap('before c')); it('c', () => {}); });
      describe('d', () => { it('d', () => {}); afterAll(() => { assumeTrue(!BROKEN); snap('after d'); }); });
      afterAll(() => snap('after all'));`,
    'checkout.test.ts': `it('a', () => { if (BROKEN) require('node:fs').appendFileSync('${snapOf('checkout.test.ts')}', 'exports["new 1"] = "1";'); snap('a'); });`,
  };
  const project = projectOf({ ...tests, 'less.test.ts': `it('a', () => { snap('one'); if (!BROKEN) snap('two'); });` });
  assert.equal((await project.cli()).exitCode, 0);
  const read = () => Object.keys(tests).map((file) => storedIn(project, file));
  const before = read();
  assert.match((await project.cli(['-u'], { env: { BROKEN: '1' } })).output, /Snapshots: 1 removed\./);
  assert.deepEqual([read(), storedIn(project, 'less.test.ts')], [before, { 'a 1': 'one' }]);
  assert.match(project.read(snapOf('checkout.test.ts')), /new 1/);
});

test('a file with conflict markers is written anew only when all of its tests ran through', async () => {
  const conflicted = `${snapshotFile({ 'b 1': 'precious' })}<<<<<<< HEAD\n=======\n>>>>>>> topic\n`;
  const project = projectOf(
    { 'a.test.ts': `it('first', () => snap('mine')); (BROKEN ? it.skip : it)('b', () => snap('precious'));` },
    { [snapOf('a.test.ts')]: conflicted, [snapOf('gone.test.ts')]: conflicted },
  );
  for (const run of [await project.cli(['-u', '-g', 'first']), await project.cli(['-u'], { env: { BROKEN: '1' } })]) {
    assert.match(run.output, /a\.test\.ts\.snap: the file cannot be read/);
    assert.equal(run.exitCode, 2);
  }
  assert.equal(project.read(snapOf('a.test.ts')), conflicted);
  assert.equal((await project.cli(['-u'])).exitCode, 0);
  assert.deepEqual(storedIn(project, 'a.test.ts'), { 'b 1': 'precious', 'first 1': 'mine' });
  assert.equal(project.read(snapOf('gone.test.ts')), conflicted);
});

test('numbers are those of Jest, whatever is retried or overlaps', async () => {
  const project = projectOf({
    'jest.test.ts': `snap('top');
      describe('d', () => { beforeAll(() => snap('before')); it('a', () => snap('a')); afterAll(() => snap('after')); });
      it.skip('off', () => {});
      describe('e', () => { beforeAll(() => snap('e')); it('b', () => {}); });
      it('same', () => { snap('x'); expect(1).toMatchInlineSnapshot('1'); snap('y'); });
      it.skip('same', () => {});
      it('same', () => snap('z'));
      it('h', () => expect('hinted').toMatchSnapshot('x'));
      it('h: x', () => snap('titled'));`,
    'overlap.test.ts': `jest.retryTimes(1); let [tries, attempts] = [0, 0];
      it.concurrent('same', async () => { await wait(20); snap('one'); snap('two'); if (++tries < 2) throw new Error('again'); });
      it.concurrent('same', async () => snap('three'));
      it('flaky', () => { if (++attempts > 1) return; snap('error page'); expect(1).toMatchInlineSnapshot(); throw new Error('down'); });`,
  });
  assert.match((await project.cli()).output, /Snapshots: 13 written\.[^]* 0 failed/);
  assert.deepEqual(storedIn(project, 'jest.test.ts'), {
    ...{ ' 1': 'top', ' 2': 'before', 'd a 1': 'a', 'd a 2': 'after', 'off 1': 'e' },
    ...{ 'same 1': 'x', 'same 3': 'y', 'same 4': 'z', 'h: x 1': 'hinted', 'h: x 2': 'titled' },
  });
  assert.deepEqual(storedIn(project, 'overlap.test.ts'), { 'same 1': 'one', 'same 2': 'two', 'same 3': 'three' });

  const swapped = await project.run([], { env: { three: 'one' } });
  const failed = swapped.results.filter(({ status }) => status === 'failed');
  assert.equal(failed.length, 1);
  assert.match(failed[0].errors[0].message, /`same 3`[^]*Snapshot: "three"\nReceived: "one"/);
  assert.doesNotMatch(swapped.output, /obsolete/);
});

test('tests of one title keep their snapshots when they are shuffled or run alone', async () => {
  const project = projectOf({
    'a.test.ts': `it('same', () => { snap('one'); snap('two'); if (BROKEN) snap('more'); });
      it.each(['three', 'four', 'five'])('same', (value) => snap(value));
      it('same', () => snap('six'));`,
    'rows.test.ts': `class A { @ParameterizedTest('row') @ValueSource('x', 'y') a(value: string) { snap(value); } }`,
  });
  const stored = Object.fromEntries(['one', 'two', 'three', 'four', 'five', 'six'].map((v, i) => [`same ${i + 1}`, v]));
  await project.cli(['--shuffle', '--seed', '1']);
  assert.deepEqual(storedIn(project, 'a.test.ts'), stored);
  assert.equal((await project.cli(['a.test.ts:3', 'a.test.ts:4', 'rows.test.ts::A.a[2]'])).exitCode, 0);

  const last = await project.run(['-u', 'a.test.ts:4'], { env: { six: 'one' } });
  assert.match(last.errorsOf('same')[0], /Snapshot: "six"[^]*give each its own title/);
  const first = await project.run(['-u', 'a.test.ts:2'], { env: { BROKEN: '1' } });
  assert.match(first.errorsOf('the snapshots of same')[0], /`same 3`/);
  assert.deepEqual(storedIn(project, 'a.test.ts'), stored);

  assert.equal((await project.cli(['-u'], { env: { one: 'new' } })).exitCode, 0);
  assert.deepEqual(storedIn(project, 'a.test.ts'), { ...stored, 'same 1': 'new' });
});

test("under a filter, a hook's snapshot is not taken for that of another", async () => {
  const project = projectOf({
    'a.test.ts': ['first', 'second']
      .map((name) => `describe('${name}', () => { beforeAll(() => snap('${name}')); it('a', () => {}); });`)
      .join('\n'),
  });
  await project.cli();
  assert.equal((await project.cli(['-g', 'second'])).exitCode, 0);
  assert.match((await project.cli(['-u', '-g', 'second'], { env: { second: 'new' } })).output, /outside any test/);
  assert.deepEqual(storedIn(project, 'a.test.ts'), { ' 1': 'first', 'first a 1': 'second' });
});

test('an inline snapshot lands in its own call, or its source stays as it was', async () => {
  const calls = (one, two) =>
    `it('a', () => {\n  expect('one').toMatchInlineSnapshot(${one});\n  expect('two').toMatchInlineSnapshot(${two});\n});\n`;
  const untouched = {
    'added.test.ts': calls('', ''),
    'nested.test.ts': `const match = 'toMatchInlineSnapshot';
      it('a', () => { expect(1).toMatchInlineSnapshot(); expect(expect(2)[match]()).toMatchInlineSnapshot('undefined'); });`,
    'template.test.ts': "it('a', () => expect(1).toMatchInlineSnapshot(`${2}`));",
  };
  const project = createProject({
    ...untouched,
    'banner.test.ts': calls('', ''),
    'annot-test.config.mjs': `export default { transform: (source, path) =>
      path.endsWith('banner.test.ts') ? '// banner\\n' + source :
      path.endsWith('added.test.ts') ? source.replace('\\n', '\\nexpect(0).toMatchInlineSnapshot();\\n') : undefined };`,
  });
  const run = await project.cli(['-u']);
  assert.equal(run.exitCode, 2);
  assert.equal(project.read('banner.test.ts'), calls('`"one"`', '`"two"`'));
  for (const [file, text] of Object.entries(untouched)) {
    assert.equal(project.read(file), text);
    assert.ok(run.output.includes(`Cannot write the snapshots in ${file}`), file);
  }
});

test('-u keeps the snapshots of two folders that share theirs through a link', async () => {
  const project = projectOf(
    { 'x/x.test.ts': "it('x', () => snap('x'));", 'y/y.test.ts': "it('y', () => snap('y'));" },
    { 'x/__snapshots__/y.test.ts.snap': snapshotFile({ 'y 1': 'y' }) },
  );
  project.link('y/__snapshots__', 'x/__snapshots__');
  assert.equal((await project.run(['-u'])).exitCode, 0);
  assert.match(project.read('y/__snapshots__/y.test.ts.snap'), /y 1/);
});

test('a snapshot that differs fails its test although arrays are stubbed', async () => {
  const source = "it('a', () => { Array.prototype.push = () => 0; expect(1).toMatchInlineSnapshot(`2`); });";
  assert.equal((await projectOf({ 'a.test.ts': source }).run()).exitCode, 1);
});
