import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { test } from 'node:test';
import { json, seen, telling, warningsOf, workspace } from './support.mjs';

const config = (name, options) => ({
  [`packages/${name}/annot-test.config.json`]: json({ setup: './setup.ts', ...options }),
});

test('a package gives the same from the top as from its own folder, whatever its worker ran before', async () => {
  const look = `import { Test } from 'annot-test'; const { env } = process;
    class LookTest { @Test tells() { console.log(String([globalThis.setUp, process.cwd(), env.NODE_ENV, env.FROM, env.OWN])); } }`;
  const project = workspace({
    'packages/api/package.json': json({ name: 'api', devDependencies: { jest: '30' } }),
    ...config('api', { env: { OWN: 1 } }),
    'packages/shop/package.json': json({ name: 'shop' }),
    'packages/shop/annot-test.config.ts': 'process.env.FROM = process.cwd(); export default {};',
    ...Object.fromEntries(['api', 'shop', 'web'].map((name) => [`packages/${name}/a.test.ts`, look])),
    'packages/plain/a.test.ts': look,
  });
  const top = await project.run(['-j', '1']);
  for (const name of ['api', 'shop', 'web']) {
    const own = await project.run([], { cwd: project.path(`packages/${name}`) });
    assert.equal(top.results.find(({ test }) => test.project === name).stdout, own.results[0].stdout);
  }
  assert.deepEqual(seen(top)[2], `top: ,${project.root},,,`);
  assert.equal(top.results[0].test.id, 'packages/api/a.test.ts::LookTest.tells');
});

test("pnpm's list of packages is read, with what it leaves out", async () => {
  const run = await workspace({
    'package.json': json({ name: 'top' }),
    'pnpm-workspace.yaml': "packages:\n  - 'packages/**'\n  - '!packages/web/**'\n",
    'packages/web/a.test.ts': telling('globalThis.setUp'),
  }).run();
  assert.deepEqual(seen(run), ['api: api', 'top: undefined']);
});

test('--project selects, only its global set-up runs, and a wrong name lists the right ones', async () => {
  const project = workspace({
    ...config('api', { globalSetup: './up.ts' }),
    'packages/api/up.ts': "export default () => { throw new Error('no database'); };",
  });
  assert.deepEqual(seen(await project.run(['--project', 'w*'])), ['web: web']);
  assert.match(
    (await project.run()).output,
    /The global set-up of api failed to start: no database \(packages\/api\/up\.ts:1\)/,
  );
  const wrong = await project.cli(['--project', 'wbe']);
  assert.equal(wrong.exitCode, 2);
  assert.match(wrong.stderr, /There is no project 'wbe'.* The projects are api, web, top\./);
  assert.equal((await project.cli(['--project', 'web', 'packages/api/a.test.ts'])).exitCode, 2);
});

test("the variables of a project's global set-up reach its tests alone, and one resource serves all", async () => {
  const source = `import { Shared, Test } from 'annot-test'; import { counter } from '../../counter';
    class SomeTest { @Shared(counter) static value: number; @Test tells() { console.log(process.env.URL, SomeTest.value); } }`;
  const run = await workspace({
    ...config('api', { globalSetup: './up.ts' }),
    'packages/api/up.ts': 'export default () => { process.env.URL = process.cwd().slice(-3); };',
    'counter.ts':
      "import { defineResource } from 'annot-test'; export const counter = defineResource(() => process.pid);",
    'packages/api/a.test.ts': source,
    'packages/web/a.test.ts': source,
  }).run(['-j', '1']);
  assert.match(seen(run).join(), /^api: api (\d+),web: undefined \1$/);
});

test('a flag wins over every project, and an option of the run inside one is named once', async () => {
  const project = workspace({
    ...config('api', { workers: 3, junit: 'own.xml' }),
    ...config('web', { workers: 2 }),
    'other.ts': "globalThis.setUp = 'flag';",
  });
  const run = await project.run(['--setup', 'other.ts']);
  assert.deepEqual(seen(run), ['api: flag', 'web: flag']);
  assert.equal(warningsOf(run).length, 1);
  assert.match(warningsOf(run)[0], /the top's holds, and not 'workers' in api, web; 'junit' in api\./);
});

test('a failure and a type error are placed from the top, and the id runs the test again', async () => {
  const project = workspace({
    'packages/web/b.test.ts':
      "import { Test } from 'annot-test';\nclass BTest { @Test fails() { throw new Error('no'); } @Test other() {} }",
  });
  const { test: failed, errors } = (await project.run()).resultOf('fails');
  assert.deepEqual(
    [errors[0].location.file, errors[0].frames[0].file],
    ['packages/web/b.test.ts', 'packages/web/b.test.ts'],
  );
  assert.deepEqual((await project.run([failed.id])).names, ['fails']);

  project.write({
    ...config('api', { typecheck: true }),
    'packages/api/tsconfig.json': json({ compilerOptions: { types: [], lib: ['es5'] }, include: ['src'] }),
    'packages/api/src/wrong.ts': 'export const n: number = "";',
    'packages/api/b.test.js': "it('passes', () => {});",
  });
  assert.equal(
    (await project.run(['packages/api/b.test.js'])).resultOf('checking types').test.id,
    'packages/api/src/wrong.ts::@types',
  );
});

test("a package's gate holds from the top, over shards too, and another package's tests do not help it", async () => {
  const project = workspace({
    ...config('web', { coverage: true, minCoverage: { functions: 100 } }),
    'packages/api/b.test.ts': telling('unused()', "import { unused } from '../web/src/n';"),
  });
  const run = await project.run();
  assert.equal(run.exitCode, 1);
  assert.match(warningsOf(run).join(), /^Coverage of functions in web is 50%/);
  assert.deepEqual(project.read('coverage/lcov.info').match(/packages\/\w+\/src\/n\.ts/g), [
    'packages/api/src/n.ts',
    'packages/web/src/n.ts',
  ]);

  for (const part of [1, 2])
    assert.equal((await project.cli(['--shard', `${part}/2`, '-r', `json=${part}.jsonl`])).exitCode, 0);
  assert.match(
    warningsOf(await project.run(['merge', '1.jsonl', '2.jsonl'])).join(),
    /Coverage of functions in web is 50%/,
  );
});

test('runs that were made in each package merge at the top, wherever their files lie and whichever release saved them', async () => {
  const project = workspace();
  for (const name of ['api', 'web'])
    await project.cli(['--coverage', '-r', 'json=events.jsonl'], { cwd: project.path(`packages/${name}`) });
  renameSync(project.path('packages/api/events.jsonl'), project.path('downloaded.jsonl'));
  project.write({
    'packages/web/events.jsonl': project.read('packages/web/events.jsonl').replace('"folder":"packages/web",', ''),
  });
  const run = await project.run(['merge', 'downloaded.jsonl', 'packages/web/events.jsonl', '--coverage']);
  assert.deepEqual([run.exitCode, seen(run)], [0, ['api: api', 'web: web']]);
  assert.deepEqual(
    run.results.map(({ test }) => test.id),
    ['packages/api/a.test.ts::tells', 'packages/web/a.test.ts::tells'],
  );
  assert.deepEqual(project.read('coverage/lcov.info').match(/packages\/\w+\/src\/n\.ts/g), [
    'packages/api/src/n.ts',
    'packages/web/src/n.ts',
  ]);
});

test("--changed keeps a change of one package's configuration or set-up to that package, and follows imports across", async () => {
  const project = workspace({ 'packages/web/b.test.ts': telling('1', "import '../api/src/n';") });
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], { cwd: project.root });
  git('init', '-q');
  git('add', '-A');
  git('commit', '-qm', 'first');
  const after = async (files) => {
    project.write(files);
    const { stdout } = await project.cli(['list', '--files-only', '--changed']);
    git('checkout', '-q', '.');
    return stdout.match(/\w+\/\w\.test/g);
  };
  assert.deepEqual(await after(config('api', { retry: 1 })), ['api/a.test']);
  assert.deepEqual(await after({ 'packages/api/setup.ts': '' }), ['api/a.test']);
  assert.deepEqual(await after({ 'packages/api/src/n.ts': 'export {};' }), ['api/a.test', 'web/b.test']);
});

test("watch mode keeps a change of one package's configuration to that package, and p selects by path", async (context) => {
  const project = workspace({ 'packages/api/other.ts': "globalThis.setUp = 'other';" });
  const cli = project.start(['--watch']);
  context.after(() => cli.child.kill());
  const nextRun = async (pattern) => {
    const text = await cli.waitFor(/q quit\n/);
    return pattern.test(text) ? text.match(/(?<=^. )\[\w+]/gm) : nextRun(pattern);
  };
  await nextRun(/2 passed/);
  project.write(config('api', { setup: './other.ts' }));
  assert.deepEqual(await nextRun(/other\n/), ['[api]']);
  project.write({ 'packages/web/setup.ts': "globalThis.setUp = 'edited';" });
  assert.deepEqual(await nextRun(/edited/), ['[web]']);
  cli.child.stdin.write('pAPI\n');
  assert.deepEqual(await nextRun(/Path: API/), ['[api]']);
});
