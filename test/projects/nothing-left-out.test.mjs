import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { createProject, start } from '../support/project.mjs';
import { json, seen, telling, twice, warningsOf, workspace } from './support.mjs';

const filesOf = async (project, args = [], options = {}) =>
  (await project.cli(['list', '--files-only', ...args], options)).stdout.split('\n').slice(0, -2);

function commit({ root }) {
  for (const args of [
    ['init', '-q'],
    ['add', '-A'],
    ['commit', '-qm', 'first'],
  ])
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd: root });
}

test("from a folder below the workspace's top, packages keep their configurations", async () => {
  const project = workspace({ 'scripts/a.test.ts': '' });
  const run = await project.run(['--slowest', '2'], { cwd: project.path('packages') });
  assert.deepEqual(seen(run), ['api: api', 'web: web']);
  assert.match(run.stdout, /s {2}\[api] tells \(api\/a\.test\.ts:2\)/);
  const inScripts = { cwd: project.path('scripts') };
  assert.deepEqual(await filesOf(project, [], inScripts), ['a.test.ts']);
  assert.deepEqual(await filesOf(project, ['../packages/api'], inScripts), ['[api] ../packages/api/a.test.ts']);
});

test('a run from a folder is not held to the gate of a project outside it', async () => {
  const project = workspace({
    'annot-test.config.json': json({ projects: ['packages/api', 'tools/*'] }),
    'packages/api/annot-test.config.json': json({ minCoverage: 50 }),
    'tools/one/a.test.ts': telling('1'),
  });
  const run = await project.run(['--coverage'], { cwd: project.path('tools') });
  assert.equal(run.exitCode, 0, run.output);
});

test('the packages of a workspace in a package, or in a listed folder, keep their configurations', async () => {
  const project = workspace({
    'packages/api/package.json': json({ name: 'api', workspaces: ['plugins/*'] }),
    'packages/api/plugins/one/package.json': json({ name: 'one', 'annot-test': {} }),
    'packages/api/plugins/one/a.test.ts': '',
  });
  const files = ['[api] packages/api/a.test.ts', '[one] packages/api/plugins/one/a.test.ts'];
  assert.deepEqual(await filesOf(project, ['packages/api']), files);
  for (const projects of [['packages/api'], ['packages/api', 'packages/api/plugins/*']]) {
    project.write({ 'annot-test.config.json': json({ projects }) });
    assert.deepEqual(await filesOf(project), files);
  }
});

test(
  'a link to a test file runs under the project that it lies in',
  { skip: process.platform === 'win32' },
  async () => {
    const project = workspace({ 'shared/contract.ts': '' });
    symlinkSync(project.path('shared/contract.ts'), project.path('packages/api/contract.test.ts'));
    assert.deepEqual(await filesOf(project, ['packages/api/contract.test.ts']), ['[api] shared/contract.ts']);
  },
);

test("the top's options and patterns that reach no test get a warning", async () => {
  const run = await workspace({
    'annot-test.config.json': json({ include: 'packages/**/*.slow.ts', env: { A: 1 } }),
    'packages/api/a.slow.ts': telling('1'),
    'packages/web/a.slow.ts': telling('1'),
    'packages/web/annot-test.config.json': json({ setup: './setup.ts', exclude: '*.slow.ts' }),
  }).run();
  assert.match(warningsOf(run).join('\n'), /^No project runs packages\/api\/a\.slow\.ts: the `include` of top/m);
  assert.match(warningsOf(run).join('\n'), /^No test runs under these options of the top's configuration: 'env'\./m);
});

test('a package that may have no tests passes when it is selected alone', async () => {
  const project = workspace({ 'packages/plain/annot-test.config.json': json({ passWithNoTests: true }) });
  assert.equal((await project.cli(['--project', 'plain'])).exitCode, 0);
});

test('--changed runs the tests of a package whose configuration is gone', async () => {
  const project = workspace({ 'packages/api/a.test.ts': telling('setUp') });
  commit(project);
  rmSync(project.path('packages/api/annot-test.config.json'));
  assert.deepEqual(await filesOf(project, ['--changed']), ['[top] packages/api/a.test.ts']);
});

test('--changed finds a type error in a package none of whose tests is affected', async () => {
  const project = createProject({
    'annot-test.config.json': json({ projects: ['one', 'two'] }),
    'one/annot-test.config.json': json({ typecheck: true }),
    'one/tsconfig.json': json({ compilerOptions: { types: [], lib: ['es5'] }, include: ['src'] }),
    'one/a.test.js': telling('1'),
    'two/a.test.js': telling('1'),
  });
  commit(project);
  project.write({ 'one/src/wrong.ts': 'export const n: number = "";' });
  assert.equal((await project.run(['--changed'])).resultOf('checking types').test.file, 'one/src/wrong.ts');
});

test('a snapshot that two projects of a file write differently gets a warning', async () => {
  const project = twice({
    'a.test.ts': `it('differs', () => expect(process.env.AGE).toMatchSnapshot());
      it('agrees', () => expect(1).toMatchSnapshot());`,
  });
  for (const args of [[], ['-u']]) {
    const warnings = warningsOf(await project.run(args));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /^The snapshot 'differs 1' of a\.test\.ts differs between the projects new, old/);
  }
});

test("merge tells packages apart without a checkout, and an earlier release's files by their names", async () => {
  const project = workspace({ 'packages/api/ids.txt': 'UC-1' });
  const saved = {};
  for (const name of ['api', 'web'])
    saved[`${name}.jsonl`] = (await project.cli(['-r', 'json'], { cwd: project.path(`packages/${name}`) })).stdout;
  const filesIn = ({ results }) => results.map(({ test }) => test.file);
  const both = ['packages/api/a.test.ts', 'packages/web/a.test.ts'];
  assert.deepEqual(filesIn(await createProject(saved).run(['merge', '*.jsonl'])), both);

  const [api, web] = Object.values(saved).map((text) => text.replace(/,"folder":"[^"]*"/, ''));
  project.write({ 'out/events-api.jsonl': api, 'out/web/events.jsonl': web, 'unnamed.jsonl': web });
  assert.deepEqual(filesIn(await project.run(['merge', 'out'])), both);
  assert.match(
    warningsOf(await project.run(['merge', 'unnamed.jsonl'])).join(),
    /^unnamed\.jsonl may be of packages\/api or packages\/web/,
  );

  project.write({
    'packages/api/annot-test.config.json': json({ useCases: 'ids.txt' }),
    'shard.jsonl': api.replace(
      '"files"',
      '"folder":"packages/api","shard":{"index":1,"also":[2],"count":2,"suite":"s"},"files"',
    ),
  });
  assert.match(warningsOf(await project.run(['merge', 'shard.jsonl'])).join(), /^'useCases' of api is not checked/);
});

test("the top's tsconfig is checked if it names files, although no test runs under the top", async () => {
  const run = await workspace({
    'annot-test.config.json': json({ typecheck: true }),
    'tsconfig.json': json({ compilerOptions: { types: [], lib: ['es5'] }, include: ['scripts'] }),
    'scripts/wrong.ts': 'export const n: number = "";',
  }).run();
  assert.equal(run.resultOf('checking types').test.file, 'scripts/wrong.ts');
});

test('the options of run() are the defaults of the objects that it lists', async () => {
  const project = createProject(
    {
      'a.test.ts': telling('process.env.AGE'),
      'main.mjs': `import { run } from 'annot-test/runner';
        await run({ reporter: 'json', env: { AGE: 'top' }, projects: [{ name: 'a' }, { name: 'b', env: { AGE: 'own' } }] });`,
    },
    { packages: ['annot-test'] },
  );
  const { stdout } = await start(process.execPath, ['main.mjs'], { cwd: project.root }).finished;
  const results = stdout
    .trim()
    .split('\n')
    .map(JSON.parse)
    .filter(({ type }) => type === 'test-finished');
  assert.deepEqual(seen({ results }), ['a: top', 'b: own']);
});
