import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, runProject } from '../support/project.mjs';
import { failing, filesOf, idsOf, passing, testClass } from '../support/sources.mjs';

const members = `@Tag('fast') @Test
  adds() {
    assert.ok(true);
  }
  helper() {}
  @Tag('slow') @Test removes() {}`;
const project = createProject({
  'unit/cart.test.ts': testClass('CartTest', members, { names: 'Tag, Test' }),
  'unit/(app)/[id].test.ts': passing(),
  'other/Check.ts': passing(),
});

test('files, folders and globs add up, and a named file needs no test name', async () => {
  const run = await project.run(['unit/(app)', 'unit/(app)/[id].test.ts', 'other/*.ts']);
  assert.deepEqual(idsOf(run), ['other/Check.ts::PassingTest.passes', 'unit/(app)/[id].test.ts::PassingTest.passes']);
});

test('a line selects the method that holds it, or else the class', async () => {
  assert.deepEqual((await project.run(['unit/cart.test.ts:4:9'])).names, ['adds']);
  assert.deepEqual((await project.run(['unit/cart.test.ts:6'])).names, ['adds', 'removes']);
});

test('a line or an id that names no test is exit 2, even beside other tests and under a filter', async () => {
  const file = 'unit/cart.test.ts';
  const run = await project.run([`${file}:99`, `${file}:4`, `${file}::CartTest.nope`, '--exclude-tag', 'slow']);
  assert.deepEqual([run.exitCode, run.names], [2, ['adds']]);
  assert.match(run.output, /No test was selected by unit\/cart.test.ts:99 and unit\/cart.test.ts::CartTest.nope\./);
});

test('a row that does not exist is exit 2', async () => {
  const rows = testClass('RowTest', '@ParameterizedTest @ValueSource(1) rows(_: number) {}', {
    names: 'ParameterizedTest, ValueSource',
  });
  const run = await runProject({ 'a.test.ts': rows }, ['a.test.ts::RowTest.rows[1]', 'a.test.ts::RowTest.rows[2]']);
  assert.deepEqual([run.exitCode, run.names], [2, ['[1] 1']]);
  assert.match(run.output, /by a.test.ts::RowTest.rows\[2\]\./);
});

test('--grep takes text or a pattern', async () => {
  assert.deepEqual((await project.run(['--grep', 'cartTest > ADD'])).names, ['adds']);
  assert.deepEqual((await project.run(['-g', '/^re.*s$/'])).names, ['removes']);
});

test('a misspelt tag is exit 2 with the nearest tag, unless no tests are allowed', async () => {
  const run = await project.run(['--tag', 'fsat']);
  assert.equal(run.exitCode, 2);
  assert.match(run.output, /tag 'fsat'\. Did you mean 'fast'\?/);
  assert.equal((await project.run(['--tag', 'fsat', '--pass-with-no-tests'])).exitCode, 0);
});

test('a shard that a misspelt tag empties is no error, but warns', async () => {
  const run = await project.run(['--tag', 'fsat', '--shard', '1/2']);
  assert.equal(run.exitCode, 0);
  assert.match(run.output, /Did you mean 'fast'/);
});

test('--failed runs what failed when it last ran, until it passes', async () => {
  const source = (value) => testClass('SomeTest', `@Test fine() {} @Test broken() { assert.ok(${value}); }`);
  const own = createProject({ 'a.test.ts': source(false), 'b.test.ts': passing(), 'c.test.ts': 'syntax error' });
  await own.run();
  await own.run(['b.test.ts']);
  own.write({ 'a.test.ts': source(true), 'c.test.ts': passing() });
  assert.deepEqual(idsOf(await own.run(['--failed'])), ['a.test.ts::SomeTest.broken', 'c.test.ts::PassingTest.passes']);
  const none = await own.run(['--failed']);
  assert.deepEqual([none.exitCode, none.names], [0, []]);
  assert.match(none.stdout, /Nothing to run/);
});

test('--bail starts no file after a failure', async () => {
  const run = await runProject({ 'a.test.ts': failing(), 'b.test.ts': passing() }, ['--bail', '-j', '1']);
  assert.deepEqual([run.exitCode, filesOf(run)], [1, ['a.test.ts']]);
  assert.match(run.stdout, /--bail stopped the run, and left out 1 file/);
});

test('--shuffle prints its seed, and --seed repeats the order', async () => {
  const methods = Array.from({ length: 12 }, (_, index) => `@Test t${index + 10}() {}`).join('\n');
  const own = createProject({ 'a.test.ts': testClass('ATest', methods), 'b.test.ts': testClass('BTest', methods) });
  const order = (run) => run.results.map((result) => result.test.id);
  const first = await own.run(['--shuffle', '-j', '1']);
  const again = await own.run(['--seed', /--seed (\d+)/.exec(first.stdout)[1], '-j', '1']);
  assert.deepEqual(order(again), order(first));
  assert.notDeepEqual(again.names, [...again.names.slice(0, 12).sort(), ...again.names.slice(12).sort()]);
});

test('list prints the selected tests with tags and places, and runs none', async () => {
  const source = `@BeforeAll static open() { throw new Error('ran'); }
    @Test @Tag('a', 'b') one() { throw new Error('ran'); }
    @ParameterizedTest @ValueSource(1, 2) rows(_: number) {}
    @TestFactory made() { throw new Error('ran'); }`;
  const own = createProject({
    'a.test.ts': testClass('ATest', source, {
      names: 'BeforeAll, ParameterizedTest, Tag, Test, TestFactory, ValueSource',
    }),
  });
  const text = await own.cli(['list']);
  assert.equal(text.exitCode, 0);
  assert.deepEqual(text.stdout.split('\n'), [
    'a.test.ts:3  ATest > one  [a, b]',
    'a.test.ts:4  ATest > rows > [1] 1',
    'a.test.ts:4  ATest > rows > [2] 2',
    'a.test.ts:5  ATest > made > …',
    '4 tests',
    '',
  ]);

  own.write({ 'b.test.ts': 'console.log("noise"); throw new Error("broken");' });
  const json = await own.cli(['list', '--json', '--tag', 'a']);
  const { version, tests, problems } = JSON.parse(json.stdout);
  const names = { className: 'ATest', method: 'one', suites: ['ATest'], name: 'one', fullName: 'ATest > one' };
  const place = { file: 'a.test.ts', location: { file: 'a.test.ts', line: 3 } };
  assert.deepEqual(tests, [
    { id: 'a.test.ts::ATest.one', kind: 'test', ...names, ...place, tags: ['a', 'b'], useCases: [], dynamic: false },
  ]);
  assert.deepEqual([json.exitCode, version, problems.map(({ errors }) => errors[0].message)], [1, 1, ['broken']]);
});
