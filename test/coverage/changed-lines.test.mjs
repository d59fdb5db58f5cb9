import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createProject } from '../support/project.mjs';

const PAY = `export function used() {
  return 1;
}
export function unused(a: number) {
  return Math.max(
    a,
    2,
  );
}
`;
const OLD = 'export function old() {\n  return "never run, and only moved";\n}\n';
const NO_PULL_REQUEST = {
  CI_DEFAULT_BRANCH: '',
  CI_MERGE_REQUEST_DIFF_BASE_SHA: '',
  CI_MERGE_REQUEST_TARGET_BRANCH_NAME: '',
};

const gitIn =
  (project) =>
  (...args) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.com', ...args], {
      cwd: project.root,
      stdio: 'pipe',
    });

/** On the branch `work`, which has left `main`. */
function createBranch() {
  const project = createProject({
    '.gitignore': 'coverage\n*.jsonl\n',
    'src/pay.ts': PAY,
    'src/old.ts': OLD,
    'src/theirs.ts': 'export const a = () => {\n  return 1;\n};\n',
    'a.test.ts': "import { used } from './src/pay'; it('a', () => { used(); });",
  });
  const git = gitIn(project);
  const commit = (files) => [project.write(files), git('add', '-A'), git('commit', '-qm', 'a')];
  git('init', '-qb', 'main');
  git('config', 'diff.noprefix', 'true');
  commit({});
  git('branch', 'work');
  commit({ 'src/theirs.ts': 'export const a = () => {\n  return 2;\n};\n' });
  git('checkout', '-q', 'work');
  git('mv', 'src/old.ts', 'src/moved.ts');
  commit({ 'src/pay.ts': PAY.replace('return 1', 'return 1 + 0').replace('    a,', '    // A note.\n    a,') });
  return { project, git, commit };
}

const gate = (percent) => ['--coverage-reporter', 'none', '--min-diff-coverage', String(percent)];
const checked = ({ events }) => events.find(({ type }) => type === 'coverage-diff-checked');

test('old gaps, comments, moved files and later work on the base do not count', async () => {
  const run = await createBranch().project.run(gate(100), { env: NO_PULL_REQUEST });
  assert.equal(run.exitCode, 0, run.output);
  assert.deepEqual(checked(run), { type: 'coverage-diff-checked', base: 'main', total: 1, missed: [] });
});

test('committed, uncommitted and new lines that no test ran are named, also by merge and on GitHub', async () => {
  const { project, commit } = createBranch();
  commit({ 'src/é 1.ts': 'export const a = 1;\n' });
  project.write({
    'src/pay.ts': project.read('src/pay.ts').replace('2,', '3,'),
    'src/new.ts': 'export interface A {}\nconsole.log(1);\nconsole.log(2);\n',
  });
  const places = ['src/new.ts:2', 'src/new.ts:3', 'src/pay.ts:8', 'src/é 1.ts:1'];
  const run = await project.cli([...gate(20), '--diff-base', 'main', '-r', 'dot', '-r', 'json=run.jsonl']);
  assert.equal(run.exitCode, 0, run.output);
  assert.deepEqual(run.output.match(/src\/.*:\d+/g), places);

  const merged = await project.cli(['merge', 'run.jsonl', ...gate(21), '-r', 'github'], {
    env: { GITHUB_BASE_REF: 'main' },
  });
  assert.equal(merged.exitCode, 1);
  assert.match(merged.output, /lines changed since main is 20%(?:25)? \(1 of 5\), below the minimum of 21%/);
  assert.deepEqual(merged.stdout.match(/(?<=^::warning )file=.*?endLine=\d+/gm), [
    'file=src/new.ts,line=2,endLine=3',
    'file=src/pay.ts,line=8,endLine=8',
    'file=src/é 1.ts,line=1,endLine=1',
  ]);
});

test('a new file fails the gate also where its package has no test to run', async () => {
  const { project, commit } = createBranch();
  commit({
    'package.json': '{ "workspaces": ["lib"] }',
    'lib/package.json': '{ "name": "lib", "annot-test": { "timeout": 9000 } }',
    'lib/a.test.ts': "it('a', () => {});",
  });
  project.write({ 'lib/new.ts': 'export const a = 1;\n' });
  const run = await project.run([...gate(100), '--diff-base', 'HEAD', '--changed']);
  assert.deepEqual([run.exitCode, run.names, checked(run).missed], [1, [], [{ file: 'lib/new.ts', line: 1 }]]);
});

test('a line of a call counts beside a callback, whose own lines count as they ran', async () => {
  const { project, commit } = createBranch();
  const source = `export const load = (url: string) => {
  return fetch(url, {
    keepalive: true,
  }).then((answer) => answer.json());
};
export const each = [].map(
  function never(
    item: 'true',
  ) {
    return item;
  },
  true,
);
`;
  commit({ 'src/load.ts': source, 'b.test.ts': "import './src/load'; it('b', () => {});" });
  project.write({ 'src/load.ts': source.replaceAll('true', 'false') });
  const run = await project.run([...gate(100), '--diff-base', 'HEAD']);
  assert.deepEqual([run.exitCode, checked(run).total, checked(run).missed], [1, 2, [{ file: 'src/load.ts', line: 3 }]]);
});

test("lines are git's, also below a separator that only JavaScript takes for a line's end", async () => {
  const { project, commit } = createBranch();
  const source = `export const gap = '\u2028\u2028\u2028';\n${OLD}`;
  commit({ 'src/gap.ts': source });
  project.write({ 'src/gap.ts': source.replace('moved', 'changed') });
  for (const provider of ['istanbul', 'v8']) {
    const run = await project.run([...gate(100), '--diff-base', 'HEAD', '--coverage-provider', provider]);
    assert.deepEqual(checked(run).missed, [{ file: 'src/gap.ts', line: 3 }], provider);
  }
});

test('a changed file without counts does not pass, in a run or in a merge', async () => {
  const { project } = createBranch();
  const flags = [...gate(100), '--diff-base', 'HEAD'];
  project.write({
    'src/stamp.ts': 'export const a = 1;\n',
    'b.test.ts': `import './src/stamp'; it('b', () => { require('node:fs').appendFileSync('src/stamp.ts', 'a.toFixed();'); });`,
  });
  const run = await project.cli([...flags, '-r', 'dot', '-r', 'json=run.jsonl']);
  assert.equal(run.exitCode, 2);
  assert.match(run.output, /changed lines of src\/stamp\.ts cannot be judged: it was changed during the run/);

  const merged = await project.run(['merge', 'run.jsonl', ...flags]);
  assert.deepEqual(checked(merged).missed, [
    { file: 'src/stamp.ts', line: 1 },
    { file: 'src/stamp.ts', line: 2 },
  ]);
});

test('a shallow clone is told how to fetch the base, and that command is enough', async () => {
  const { project, git } = createBranch();
  git('clone', '-q', '--depth', '1', pathToFileURL(project.root).href, 'clone');
  const options = { cwd: project.path('clone'), env: { GITHUB_BASE_REF: 'main' } };
  const refused = await project.cli(gate(100), options);
  assert.equal(refused.exitCode, 2);
  assert.match(refused.stderr, /'origin\/main', which git does not know\. This clone is shallow/);
  git('-C', 'clone', .../Run: git (.*)/.exec(refused.stderr)[1].split(' '));
  const run = await project.run(gate(100), options);
  assert.deepEqual([run.exitCode, checked(run).base], [0, 'origin/main']);
});

test('a base without a gate is refused', async () => {
  const run = await createProject({}).cli(['--diff-base', 'main']);
  assert.equal(run.exitCode, 2);
  assert.match(run.stderr, /--diff-base needs --min-diff-coverage/);
});
