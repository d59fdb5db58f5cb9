import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, runProject } from '../support/project.mjs';
import { json, seen, telling, twice, warningsOf } from './support.mjs';

const onlyNew = "it('ages', () => expect(process.env.AGE).toBe('new'));";

test('one file in two projects has two ids, two names in JUnit XML, and its own line in --failed', async () => {
  const project = twice({ 'a.test.ts': onlyNew });
  await project.run(['--junit', 'junit.xml']);
  assert.deepEqual(project.read('junit.xml').match(/(?<=classname=")[^.]*/g), ['[new] a', '[old] a']);
  const { tests } = JSON.parse((await project.cli(['list', '--json'])).stdout);
  assert.deepEqual(
    tests.map(({ id, project }) => [id, project]),
    [
      ['a.test.ts::new::ages', 'new'],
      ['a.test.ts::old::ages', 'old'],
    ],
  );
  const projectsRunBy = async (...args) => (await project.run(args)).results.map(({ test }) => test.project).sort();
  assert.deepEqual(await projectsRunBy('--failed'), ['old']);
  assert.deepEqual(await projectsRunBy('a.test.ts::new::ages'), ['new']);
  assert.deepEqual(await projectsRunBy('a.test.ts::ages'), ['new', 'old']);
});

test('-u keeps the snapshots that another project of the file uses', async () => {
  const project = twice({ 'a.test.ts': 'it(process.env.AGE, () => expect(1).toMatchSnapshot());' });
  await project.run(['-u']);
  await project.run(['-u', '--project', 'old']);
  assert.deepEqual(project.read('__snapshots__/a.test.ts.snap').match(/\w+ 1`]/g), ['new 1`]', 'old 1`]']);
});

test("projects are folders, globs, configurations and objects, and only an object takes the top's options", async () => {
  const look = telling("[process.env.FROM, require('node:path').basename(process.cwd())]");
  const project = createProject({
    'annot-test.config.ts': `export default { env: { FROM: 'top' }, projects: ['libs/*', '!libs/off', 'annot-test.e2e.config.json',
      { name: 'tools', root: 'tools' }, { name: 'jest-like', root: 'tools', workingFolder: '../libs', include: '*.check.ts' }] };`,
    'annot-test.e2e.config.json': json({ include: 'e2e/*.e2e.ts' }),
    'libs/README.md': '',
    'libs/off/annot-test.config.json': '{ "broken',
    'libs/one/annot-test.config.json': json({ env: { FROM: 'own' } }),
    'libs/two/annot-test.config.json': json({ projects: [{ name: 'inner' }] }),
    ...Object.fromEntries(
      ['libs/one/a.test.ts', 'libs/two/a.test.ts', 'e2e/a.e2e.ts', 'tools/a.test.ts', 'tools/a.check.ts'].map(
        (file) => [file, look],
      ),
    ),
  });
  assert.deepEqual(seen(await project.run()), [
    `e2e: ,${project.root.split(/[\\/]/).at(-1)}`,
    'jest-like: top,libs',
    'one: own,one',
    'tools: top,tools',
    'two:inner: ,two',
  ]);
  assert.deepEqual(seen(await project.run(['tools/a.check.ts'])), ['jest-like: top,libs']);
});

test('what a shared package does stays with the workers of its project', async () => {
  const run = await runProject(
    {
      'annot-test.config.json': json({ projects: [{ name: 'a', share: 'marks' }, { name: 'b' }] }),
      'node_modules/marks/package.json': json({ name: 'marks' }),
      'node_modules/marks/index.js': 'globalThis.marks = (globalThis.marks ?? 0) + 1;',
      'a.test.ts': telling('marks', "import 'marks';"),
    },
    ['-j', '1'],
  );
  assert.deepEqual(seen(run), ['a: 1', 'b: 1']);
});

test('a project without tests, and options that no project takes, get a warning', async () => {
  const run = await runProject({
    'annot-test.config.json': json({ timeout: 1, projects: ['one', 'two'] }),
    'one/package.json': '{}',
    'one/a.test.ts': telling('1'),
    'two/package.json': '{}',
  });
  assert.match(
    warningsOf(run).join('\n'),
    /^No project takes these options .*: 'timeout'\..*\nThe project two has no test file/,
  );
});

for (const [projects, message] of [
  [['nowhere/*'], /'projects' names nowhere\/\*, which is no folder and no configuration/],
  [[{ include: 'a' }], /'projects' must be a path, a glob, or an object with a name/],
  [[{ name: 'a' }, { name: 'a' }], /Two projects are named a\./],
  [[{ name: 'a', timout: 1 }], /has a project a, whose 'timout' is not an option\. Did you mean 'timeout'\?/],
  [[], /'projects' leaves no project/],
]) {
  test(`the projects ${json(projects)} are refused`, async () => {
    const { exitCode, stderr } = await createProject({ 'annot-test.config.json': json({ projects }) }).cli([]);
    assert.equal(exitCode, 2);
    assert.match(stderr, message);
  });
}

test('an argument that is no path selects the files whose path holds it', async () => {
  const project = createProject({
    'test/ShoppingCart.test.ts': "it('cart', () => {});",
    'test/user.test.ts': "it('user', () => {});",
  });
  assert.deepEqual((await project.run(['cart'])).names, ['cart']);
  assert.equal((await project.cli(['order'])).exitCode, 2);
});

test('env files are read as Node reads them, a later one wins, and the shell wins over both', async () => {
  const project = createProject({
    'one.env': '\uFEFFA="x y"\r\n# note\r\nB=file\r\nC=one\r\n',
    'two.env': 'C=two',
    'annot-test.config.json': json({ env: { C: 'option' } }),
    'missing.json': json({ envFile: 'none.env' }),
    'a.test.ts': telling('[process.env.A, process.env.B, process.env.C]'),
  });
  const run = await project.run(['--env-file', 'one.env', '--env-file', 'two.env'], { env: { B: 'shell' } });
  assert.equal(run.results[0].stdout, 'x y,shell,two\n');
  const { exitCode, stderr } = await project.cli(['--config', 'missing.json']);
  assert.deepEqual([exitCode, /'envFile' names none\.env, which is no file/.test(stderr)], [2, true]);
});

test("a package's gate that only some of its projects ran for is named", async () => {
  const run = await runProject(
    {
      'annot-test.config.json': json({ projects: ['api'] }),
      'api/annot-test.config.json': json({ minCoverage: 100, projects: [{ name: 'unit' }, { name: 'e2e' }] }),
      'api/n.ts': 'export const n = 1;',
      'api/a.test.ts': telling('1'),
    },
    ['--coverage', '--project', 'api:unit'],
  );
  assert.deepEqual(warningsOf(run), ['The coverage gate of api is not checked: only some of its projects ran.']);
});
