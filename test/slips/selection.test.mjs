import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { createProject, tsconfig } from '../support/project.mjs';
import { filesOf, passing, testClass } from '../support/sources.mjs';

function commit({ root }) {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd: root });
  git('init', '-q');
  git('add', '-A');
  git('commit', '-qm', 'first');
}

test('flags that select tests or name files add up, and of a single value the last wins', async () => {
  const members =
    "@Test @UseCase('UC-2') first() {} @Test second() { return new Promise((done) => setTimeout(done, 20)); } @Test third() {}";
  const project = createProject({
    'a.test.ts': testClass('A', members, { names: 'Test, UseCase' }),
    'a.txt': 'UC-1\n',
    'b.txt': 'UC-2\n',
  });
  const twice = (flag, ...values) => values.flatMap((value) => [flag, value]);
  const run = await project.run([
    ...twice('-g', 'first', '/^sec/'),
    ...twice('--use-cases', 'a.txt', 'b.txt'),
    ...twice('--junit', 'one.xml', 'two.xml'),
    ...twice('--timeout', '1', '60000'),
  ]);
  assert.deepEqual([run.exitCode, run.statuses], [1, { first: 'passed', second: 'passed' }]);
  const { useCases } = run.events.find(({ type }) => type === 'use-cases-checked');
  assert.deepEqual(
    useCases.map(({ id, status }) => `${id} ${status}`),
    ['UC-1 missing', 'UC-2 verified'],
  );
  assert.equal(project.read('one.xml'), project.read('two.xml'));
});

test('two shards in one run merge with the third', async () => {
  const project = createProject({ 'a.test.ts': passing(), 'b.test.ts': passing(), 'c.test.ts': passing() });
  const [, , mixed] = await Promise.all([
    project.cli(['--shard', '1/3', '--shard', '3/3', '-r', 'json=ends.jsonl']),
    project.cli(['--shard', '2/3', '-r', 'json=middle.jsonl']),
    project.cli(['--shard', '1/2', '--shard', '1/3']),
  ]);
  const merged = await project.run(['merge', 'ends.jsonl', 'middle.jsonl']);
  assert.deepEqual([merged.exitCode, merged.summary], [0, '3 passed, 0 failed, 0 skipped']);
  assert.equal(mixed.exitCode, 2);
  assert.match(mixed.output, /parts of one division/);
});

test('an unknown tag gets a suggestion only where one is near', async () => {
  const project = createProject({
    'a.test.ts': testClass('A', "@Test @Tag('db', 'smoke') a() {}", { names: 'Test, Tag' }),
  });
  const { output } = await project.cli(['-t', 'e2e | smoek']);
  assert.match(output, /'e2e'\. Their tags are db, smoke\./);
  assert.match(output, /'smoek'\. Did you mean 'smoke'\?/);
});

test('--failed finds rows and dynamic tests that have moved, or were renamed', async () => {
  const sourceOf = (values, renamed) =>
    testClass(
      'A',
      `@ParameterizedTest @ValueSource(${values}) rows(n: number) { assert.ok(n > 0); }
      @ParameterizedTest('case {index}') @ValueSource(${values}) numbered(n: number) { assert.ok(n > 0); }
      @ParameterizedTest @ValueSource(${renamed}) renamed(n: number) { assert.ok(n > 0); }
      @TestFactory made() { return [${values}].map((n) => dynamicTest('is ' + n, () => assert.ok(n > 0))); }`,
      { names: 'ParameterizedTest, ValueSource, TestFactory, dynamicTest' },
    );
  const project = createProject({ 'a.test.ts': sourceOf([7, -9], [7, -8]) });
  await project.cli();
  project.write({ 'a.test.ts': sourceOf([7, 8, -9], [7, 8, -9]) });
  const run = await project.run(['--failed']);
  const ran = run.results.map(({ test, status }) => `${test.id.split('.').at(-1)}${status === 'failed' ? '!' : ''}`);
  assert.equal(
    ran.join(' '),
    'rows[3]! numbered[1] numbered[2] numbered[3]! renamed[1] renamed[2] renamed[3]! made[3]!',
  );
});

test('--changed follows extends, and a workspace package that is imported through its build', async () => {
  const library = (name, manifest) => ({
    [`${name}/package.json`]: JSON.stringify({ name, main: 'dist/n.js', ...manifest }),
    [`${name}/src/n.ts`]: 'export const n = 1;',
    [`${name}/dist/n.js`]: 'exports.n = 1;',
  });
  const using = (name) => testClass('A', '@Test a() { assert.ok(n); }', { imports: `import { n } from '${name}';` });
  const project = createProject({
    '.gitignore': 'node_modules\ndist\n',
    'tsconfig.json': tsconfig({}, { extends: ['./config/base'] }),
    'config/base.json': tsconfig({}, { extends: './root.json' }),
    'config/root.json': tsconfig({}),
    ...library('core'),
    ...library('bundle', { dependencies: { core: '*' } }),
    ...library('other'),
    'core.test.ts': using('core'),
    'bundle.test.ts': using('bundle'),
    'other.test.ts': using('other'),
  });
  for (const name of ['core', 'bundle', 'other']) project.link(`node_modules/${name}`, name);
  commit(project);
  project.write({ 'core/src/n.ts': 'export const n = 0;' });
  assert.deepEqual(filesOf(await project.run(['--changed'])), ['bundle.test.ts', 'core.test.ts']);
  project.write({ 'core/src/n.ts': 'export const n = 1;', 'config/root.json': tsconfig({ strict: true }) });
  assert.equal(filesOf(await project.run(['--changed'])).length, 3);
});

test('--failed finds a test that has moved among others of its title, of its series or of its class', async () => {
  const sourceOf = (values) => `import assert from 'node:assert';
    import { ParameterizedClass, Test, ValueSource } from 'annot-test';
    it.each([${values}])('same', (n) => assert.ok(n > 0));
    it.each([${values}])('case %#', (n) => assert.ok(n > 0));
    it.each([${values}])('value %i', (n) => assert.ok(n > 0));
    describe.each([${values}])('group', (n) => { it('inner', () => assert.ok(n > 0)); it('passes', () => {}); });
    @ParameterizedClass @ValueSource(${values})
    class Rows { constructor(readonly n: number) {} @Test row() { assert.ok(this.n > 0); } }`;
  const project = createProject({ 'a.test.ts': sourceOf([7, -9]) });
  await project.cli();
  project.write({ 'a.test.ts': sourceOf([7, 8, -9]) });
  const { results, names } = await project.run(['--failed']);
  const failed = results.filter(({ status }) => status === 'failed').map(({ test }) => test.name);
  assert.deepEqual(failed.sort(), ['case 2', 'inner', 'row', 'same', 'value -9']);
  assert.ok(!names.includes('passes') && !names.includes('value 7'), names.join());
});
