import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { beforeEach, test } from 'node:test';
import { createProject, tsconfig } from '../support/project.mjs';
import { filesOf, passing, testClass } from '../support/sources.mjs';

const using = (imports, body = '') => testClass('SomeTest', `@Test async runs() { ${body} }`, { imports });
const fromCsv = (file) =>
  testClass('CsvTest', `@ParameterizedTest @CsvFileSource('./${file}') row(a: string) {}`, {
    names: 'CsvFileSource, ParameterizedTest',
  });

const project = createProject({
  'tsconfig.json': tsconfig({ paths: { '@/*': ['./src/*'] } }),
  'src/leaf.ts': 'export const leaf = 1;',
  'src/index.ts': "export * from './leaf.js';",
  'src/lazy.ts': 'export {};',
  'src/setup.ts': 'export {};',
  'README.md': '',
  'alias.test.ts': using("import '@/index';"),
  'lazy.test.ts': using('', "await import('./src/lazy');"),
  'alone.test.ts': passing(),
  'one.test.ts': fromCsv('one.csv'),
  'two.test.ts': fromCsv('two.csv'),
  'one.csv': 'x\n',
  'two.csv': 'x\n',
});
const git = (...args) =>
  execFileSync(
    'git',
    ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false', ...args],
    { cwd: project.root, stdio: 'pipe' },
  );
const commit = () => [git('add', '.'), git('commit', '-m', 'change')];
git('init');
commit();
git('tag', 'start');
beforeEach(() => [git('reset', '--hard', 'start'), git('clean', '-fd')]);

async function filesAfter(changes, args = ['--changed']) {
  project.write(changes);
  return filesOf(await project.run(args));
}

test('a change that no test can see runs nothing, says so and exits 0', async () => {
  project.write({ 'README.md': 'new' });
  const run = await project.run(['--changed']);
  assert.deepEqual([run.exitCode, run.names], [0, []]);
  assert.match(run.stdout, /Nothing to run: no test is affected/);
});

test('changes are followed through aliases, index files, dynamic imports and CSV files, and new tests run', async () => {
  const changes = { 'src/leaf.ts': '', 'src/lazy.ts': '', 'two.csv': 'y\n', 'new.test.ts': passing() };
  assert.deepEqual(await filesAfter(changes), ['alias.test.ts', 'lazy.test.ts', 'new.test.ts', 'two.test.ts']);
});

test('a deleted module runs its importers', async () => {
  rmSync(project.path('src/leaf.ts'));
  assert.deepEqual(await filesAfter({}), ['alias.test.ts']);
});

test('a file runs when it is unsure: after a computed import, or a read of the disk', async () => {
  project.write({
    'computed.test.ts': using('', "await import('./src/' + String('lazy'));"),
    'reads.test.ts': using("import { readdirSync } from 'node:fs';", "readdirSync('.');"),
  });
  commit();
  assert.deepEqual(await filesAfter({ 'data.txt': '' }), ['computed.test.ts', 'reads.test.ts']);
});

test('module.require is followed', async () => {
  project.write({ 'own.test.js': "module.require('./src/lazy'); it('a', () => {});" });
  commit();
  assert.deepEqual(await filesAfter({ 'src/lazy.ts': '' }), ['lazy.test.ts', 'own.test.js']);
});

test('what a package loads for a test is followed, by whatever string the test names it', async () => {
  const loading = (argument) =>
    using("import { load } from 'loader'; import { join } from 'node:path';", `load(${argument});`);
  project.write({
    'node_modules/loader/index.js': 'exports.load = () => {};',
    'node_modules/stubber/index.js': 'delete require.cache[__filename];',
    'lib/price.js': "require('../src/lazy');",
    'lib/other.js': '',
    'relative.test.ts': loading("'./lib/price'"),
    'joined.test.ts': loading("join(__dirname, 'lib', 'price')"),
    'folder.test.ts': loading("__dirname + '/lib'"),
    'pattern.test.ts': loading("'lib/**/*.js'"),
    'aliased.test.ts': loading("'@/lazy'"),
    'stubbed.test.ts': using("import 'stubber';"),
    'other.test.ts': loading("join(__dirname, 'lib/other.js'), 'a.b'.split('.').join('/')"),
  });
  commit();
  const expected = ['aliased', 'folder', 'joined', 'lazy', 'pattern', 'relative', 'stubbed'];
  assert.deepEqual(
    await filesAfter({ 'src/lazy.ts': '' }),
    expected.map((name) => `${name}.test.ts`),
  );
});

test('what a manual mock imports counts for those who import its module, and for all if it mocks a package', async () => {
  project.write({
    'src/__mocks__/leaf.ts': "export * from '../../fakes/leaf';",
    '__mocks__/mailer.ts': "export * from '../fakes/mailer';",
    'fakes/leaf.ts': 'export {};',
    'fakes/mailer.ts': 'export {};',
  });
  commit();
  assert.deepEqual(await filesAfter({ 'fakes/leaf.ts': '' }), ['alias.test.ts']);
  assert.equal((await filesAfter({ 'fakes/mailer.ts': '' })).length, 5);
});

test(
  'links are followed: one that points elsewhere, and one whose target has changed',
  { skip: process.platform === 'win32' },
  async () => {
    const link = (file, target) => [
      rmSync(project.path(file), { force: true }),
      symlinkSync(target, project.path(file)),
    ];
    project.write({
      'v1/n.ts': '',
      'v2/n.ts': '',
      'v3.ts': '',
      'common/suite.ts': passing(),
      'file.test.ts': using("import './current';"),
      'folder.test.ts': using("import './latest/n';"),
    });
    link('current.ts', 'v1/n.ts');
    link('latest', 'v1');
    link('linked.test.ts', 'common/suite.ts');
    commit();
    link('current.ts', 'v3.ts');
    link('latest', 'v2');
    const files = await filesAfter({ 'common/suite.ts': `${passing()}\n` });
    assert.deepEqual(files, ['file.test.ts', 'folder.test.ts', 'linked.test.ts']);
  },
);

test('a change to a tsconfig or to a set-up file runs everything', async () => {
  assert.equal((await filesAfter({ 'src/setup.ts': '' }, ['--changed', '--setup', 'src/setup.ts'])).length, 5);
  assert.equal((await filesAfter({ 'tsconfig.json': `${project.read('tsconfig.json')}\n` })).length, 5);
});

test('--since takes in commits, and refuses a name that git does not know', async () => {
  project.write({ 'src/lazy.ts': '' });
  commit();
  assert.deepEqual(await filesAfter({}, ['--since', 'start']), ['lazy.test.ts']);
  const run = await project.cli(['--since', 'nowhere']);
  assert.equal(run.exitCode, 2);
  assert.match(run.stderr, /'nowhere', which git does not know/);
});
