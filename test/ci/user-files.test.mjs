import assert from 'node:assert/strict';
import { chmodSync, lstatSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { Linter } from 'eslint';
import noDirectWrites from '../../scripts/no-direct-writes.mjs';
import { cli, createProject, start } from '../support/project.mjs';
import { failing, passing } from '../support/sources.mjs';

const onPosix = { skip: process.platform === 'win32' && 'needs ulimit, modes and links to files' };
const MINE = 'written by hand\n';
const covered = { 'a.test.ts': `import './n'; it('a', () => {});`, 'n.ts': 'export const n = 1;' };

/** No file may grow beyond 300 KiB, as on a disk that is nearly full. */
const ROOM = 600 * 512;
const cramped = (project, args, env) =>
  start('sh', ['-c', 'ulimit -f 600 && exec "$@"', 'sh', process.execPath, cli, ...args], { cwd: project.root, env })
    .finished;
const nearlyFull = (text) => text.padEnd(ROOM - 20);

test('a full disk leaves a source, a snapshot file, the job summary and package.json whole', onPosix, async () => {
  const files = {
    'a.test.ts': nearlyFull(`it('a', () => { expect('x'.repeat(99)).toMatchInlineSnapshot(); });`),
    'b.test.ts': `it('b', () => expect('x'.repeat(500)).toMatchSnapshot()); it.skip('big');`,
    '__snapshots__/b.test.ts.snap': `// Jest Snapshot v1,\nexports[\`big 1\`] = \`${'x'.repeat(ROOM - 200)}\`;`,
    'summary.md': nearlyFull('An earlier step'),
    'package.json': `{\n "description": "${'x'.repeat(ROOM - 40)}"\n}`,
  };
  const project = createProject(files);
  const run = await cramped(project, ['--no-cache', '-r', 'github'], { GITHUB_STEP_SUMMARY: 'summary.md' });
  assert.deepEqual([run.exitCode, (await cramped(project, ['init'])).exitCode], [2, 2]);
  for (const [file, text] of Object.entries(files)) assert.ok(project.read(file) === text, file);
  const drafts = readdirSync(project.root, { recursive: true }).filter((name) => name.endsWith('.tmp'));
  assert.deepEqual(drafts, []);
});

test('a write keeps the mode, and follows a link even to a file that is not there yet', onPosix, async () => {
  const project = createProject({
    ...covered,
    'b.test.ts': `it('b', () => { expect(1).toMatchSnapshot(); expect(2).toMatchInlineSnapshot(); });`,
    '__snapshots__/README': '',
    'coverage/README': '',
  });
  const links = {
    '__snapshots__/b.test.ts.snap': '../to/b.snap',
    out: 'to/reports',
    'junit.xml': 'to/j',
    'coverage/lcov.info': '../to/l',
  };
  for (const [link, target] of Object.entries(links)) symlinkSync(target, project.path(link));
  chmodSync(project.path('b.test.ts'), 0o750);
  const args = ['--junit', 'junit.xml', '-r', 'tap=out/deep/tap', '--coverage-reporter', 'lcovonly'];
  await project.cli(args);
  for (const file of ['to/j', 'to/l']) chmodSync(project.path(file), 0o600);
  assert.equal((await project.cli(args)).exitCode, 0);

  assert.ok(Object.keys(links).every((link) => lstatSync(project.path(link)).isSymbolicLink()));
  assert.match(project.read('to/b.snap'), /b 1/);
  assert.match(project.read('b.test.ts'), /`2`/);
  const modes = ['b.test.ts', 'to/j', 'to/l'].map((file) => statSync(project.path(file)).mode & 0o777);
  assert.deepEqual(modes, [0o750, 0o600, 0o600]);
});

test("a user's file at a report's path is kept, and every earlier report goes", async () => {
  const project = createProject({
    'a.test.ts': failing(),
    'own.js': "module.exports = (context) => ({ onEvent: (event) => context.write(event.type + '\\n') });",
    'notes.md': MINE,
  });
  const names = ['junit', 'json', 'tap', 'html', 'exception-log', 'github', 'dot', 'tree'];
  const builtIn = names.flatMap((name) => ['-r', `${name}=out/${name}`]);
  await project.cli(builtIn);
  rmSync(project.path('.annot-test'), { recursive: true });
  project.write({ 'a.test.ts': passing() });
  await project.cli(['-r', './own.js=out/own']);
  assert.equal(readdirSync(project.path('out')).length, names.length + 1);

  const run = await project.cli(['-r', 'tap=notes.md', ...builtIn, '-r', './own.js=out/own']);
  assert.equal(run.exitCode, 2);
  assert.match(run.stderr, /tap report to notes\.md: a file is there/);
  assert.deepEqual([project.read('notes.md'), readdirSync(project.path('out'))], [MINE, []]);
});

test("an unknown file at a custom reporter's path is kept aside once the report takes its place", async () => {
  const project = createProject({
    'a.test.ts': passing(),
    'own.js': "module.exports = (context) => ({ onEvent: (event) => context.write(event.type + '\\n') });",
    'out.txt': MINE,
  });
  const args = ['-r', './own.js=out.txt'];
  assert.equal((await project.cli([...args, 'absent.test.ts'])).exitCode, 2);
  assert.equal(project.read('out.txt'), MINE);
  const run = await project.cli(args);
  assert.deepEqual([run.exitCode, project.read(/is kept as (.*)\./.exec(run.stderr)[1])], [0, MINE]);
  assert.match(project.read('out.txt'), /^run-started/);
  assert.equal((await project.cli(args)).stderr, '');
});

test("coverage replaces and removes its own reports, and none of the user's files", async () => {
  const mine = ['coverage/clover.xml', 'coverage/lcov-report/notes.html', 'site/index.html'];
  const project = createProject({
    ...covered,
    'gone/old.ts': 'export const old = 1;',
    ...Object.fromEntries(mine.map((file) => [file, MINE])),
  });
  const reporters = (...names) => names.flatMap((name) => ['--coverage-reporter', name]);
  await project.cli(reporters('lcov', 'html-spa', 'cobertura', 'json', 'json-summary'));
  rmSync(project.path('gone'), { recursive: true });
  assert.equal((await project.cli(reporters('html'))).exitCode, 0);
  assert.match(project.read('coverage/index.html'), /n\.ts/);
  assert.deepEqual(readdirSync(project.path('coverage/lcov-report')), ['notes.html']);
  const left = readdirSync(project.path('coverage')).filter((name) => /\.(?:xml|json|info)$/.test(name));
  assert.deepEqual(left, ['clover.xml']);

  const refused = await project.cli([...reporters('html'), '--coverage-dir', 'site']);
  assert.match(refused.output, /index\.html is there already/);
  assert.deepEqual([refused.exitCode, readdirSync(project.path('site'))], [2, ['index.html']]);
  for (const file of mine) assert.equal(project.read(file), MINE);
});

test('the linter refuses every other way to change a file, and allows reading', () => {
  const config = { plugins: { own: { rules: { writes: noDirectWrites } } }, rules: { 'own/writes': 'error' } };
  const isRefused = (code) => new Linter().verify(code, config).some(({ ruleId }) => ruleId === 'own/writes');
  const writes = [
    "import { writeFileSync as save } from 'node:fs';",
    "import { rm } from 'fs/promises';",
    "import { promises } from 'node:fs';",
    "import fs from 'node:fs';",
    "import * as fs from 'node:fs';",
    "export { cpSync } from 'node:fs';",
    "import { openSync } from 'node:fs'; openSync(path, 'w');",
    "require('node:fs').rename(a, b);",
    "await import('node:fs');",
    'disk.renameSync(a, b);',
    "disk.openSync(path, 'a');",
    'const { rmSync } = disk;',
  ];
  const reads = ["import { openSync, readFileSync } from 'node:fs'; openSync(path, 'r');", "disk.openSync(path, 'r');"];
  assert.deepEqual([...writes, ...reads].filter(isRefused), writes);
});
