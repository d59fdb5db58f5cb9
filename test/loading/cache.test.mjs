import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createProject, tsconfig } from '../support/project.mjs';
import { checking, installed } from './support/situations.mjs';

const printing = (value) => ({
  'value.ts': `export const value = ${value};`,
  'a.test.ts': checking("import { value } from './value';", 'console.log(value);'),
});

/** What the test printed, and where `value.ts` came from. */
async function seenBy(project, args = []) {
  const run = await project.run(['--trace-load', ...args]);
  assert.equal(run.exitCode, 0, run.output);
  return [run.results[0].stdout.trim(), /^load value\.ts by a\.test\.ts \((.*)\)$/m.exec(run.stderr)[1]];
}

test('the cache is used until the source changes, even with the same size and time', async () => {
  const project = createProject(printing(1));
  const setTime = () => fs.utimesSync(project.path('value.ts'), 1e9, 1e9);
  setTime();
  assert.deepEqual(await seenBy(project), ['1', 'compiled']);
  assert.deepEqual(await seenBy(project), ['1', 'disk cache']);
  assert.deepEqual(await seenBy(project, ['--no-cache']), ['1', 'compiled']);
  project.write(printing(2));
  setTime();
  assert.deepEqual(await seenBy(project), ['2', 'compiled']);
});

test('a change in a tsconfig that is extended is seen', async () => {
  const project = createProject({
    ...printing("'field' in new (class { field?: number })()"),
    'tsconfig.json': '{ "extends": "./base.json" }',
    'base.json': tsconfig({ useDefineForClassFields: true }),
  });
  assert.deepEqual(await seenBy(project), ['true', 'compiled']);
  project.write({ 'base.json': tsconfig({ useDefineForClassFields: false }) });
  assert.deepEqual(await seenBy(project), ['false', 'compiled']);
});

test('metadata follows a type in another file, and where that file is', async () => {
  const mapping = (file) => ({
    'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true, paths: { id: [file] } }),
  });
  const project = createProject({
    ...printing(''),
    ...mapping('./first.ts'),
    'first.ts': 'export type Id = string;',
    'second.ts': 'export type Id = boolean;',
    'value.ts': `
      import { Id } from 'id';
      export let value = '';
      (Reflect as any).metadata = (_: string, type: Function) => () => void (value ||= type.name);
      class Order { @((() => {}) as any) id!: Id; }`,
  });
  assert.deepEqual(await seenBy(project), ['String', 'compiled']);
  assert.deepEqual(await seenBy(project), ['String', 'disk cache']);
  project.write({ 'first.ts': 'export type Id = number;' });
  assert.deepEqual(await seenBy(project), ['Number', 'compiled']);
  project.write(mapping('./second.ts'));
  assert.deepEqual(await seenBy(project), ['Boolean', 'compiled']);
});

test('another version of the compiler does not use the cache', async () => {
  const project = createProject({
    ...printing(1),
    'upgrade.cjs': `const { parse } = JSON;
      JSON.parse = (...given) => {
        const value = parse(...given);
        return value?.name === 'esbuild' ? { ...value, version: value.version + '-next' } : value;
      };`,
  });
  await seenBy(project);
  const run = await project.run(['--trace-load'], { env: { NODE_OPTIONS: '--require ./upgrade.cjs' } });
  assert.match(run.stderr, /load value\.ts .*\(compiled\)/);
});

test('entries that are cut short, empty or damaged are compiled again', async () => {
  const damages = [
    (bytes) => bytes.subarray(0, bytes.length >> 1),
    () => '',
    (bytes) => bytes.fill(7, bytes.length - 50),
  ];
  const project = createProject({ ...printing("require('./inner').inner"), 'inner.ts': 'export const inner = 1;' });
  await seenBy(project);
  const folder = project.path('.annot-test/cache');
  const entries = fs
    .readdirSync(folder)
    .filter((name) => name.endsWith('.bin'))
    .map((name) => join(folder, name));
  assert.equal(entries.length, damages.length);
  entries.forEach((entry, index) => fs.writeFileSync(entry, damages[index](fs.readFileSync(entry))));
  const run = await project.run(['--trace-load']);
  assert.deepEqual([run.results[0].stdout, run.stderr.match(/\(compiled\)/g).length], ['1\n', 3]);
});

test('runs with different settings can share the cache at the same time', async () => {
  const project = createProject({
    ...printing("'field' in new (class { field?: number })()"),
    'true.json': tsconfig({ useDefineForClassFields: true }),
    'false.json': tsconfig({ useDefineForClassFields: false }),
  });
  const settings = ['true', 'false'];
  const seen = await Promise.all(settings.map((name) => seenBy(project, ['--tsconfig', `${name}.json`])));
  assert.deepEqual(
    seen.map(([value]) => value),
    settings,
  );
});

test('a cache that cannot be written is neither an error nor stale', async (t) => {
  const project = createProject(printing(1));
  await seenBy(project);
  project.write(printing(2));
  // Permissions do not bind root, but nobody can write a file where a folder stands.
  const folder = project.path('.annot-test/cache');
  const entry = join(
    folder,
    fs.readdirSync(folder).find((name) => name.includes('value')),
  );
  fs.rmSync(entry);
  fs.mkdirSync(entry);
  fs.chmodSync(folder, 0o555);
  t.after(() => fs.chmodSync(folder, 0o755));
  assert.deepEqual(await seenBy(project), ['2', 'compiled']);
});

test('the run needs no folder of its own', async (t) => {
  const project = createProject({ ...printing(1), '.annot-test': 'a file is in the way, even of root' });
  fs.chmodSync(project.root, 0o555);
  t.after(() => fs.chmodSync(project.root, 0o755));
  assert.deepEqual(await seenBy(project), ['1', 'compiled']);
});

test('an import that is hidden from tsc in a string works, also from the cache', async () => {
  const project = createProject({
    ...printing('(await new Function(\'return import("esm")\')()).default + (await eval(\'import("esm")\')).default'),
    ...installed('esm', { 'index.js': 'export default 1;' }, { type: 'module' }),
  });
  assert.deepEqual(await seenBy(project), ['2', 'compiled']);
  assert.deepEqual(await seenBy(project), ['2', 'disk cache']);
});

test('a module that a test rewrites is loaded as it is now', async () => {
  const writing = (value) =>
    checking(
      "import { writeFileSync } from 'node:fs';",
      `writeFileSync('made.ts', 'export default ${value}'); expect((await import('./made')).default).toBe(${value});`,
    );
  const run = await createProject({ 'a.test.ts': writing(1), 'b.test.ts': writing(2) }).run(['--workers', '1']);
  assert.equal(run.summary, '2 passed, 0 failed, 0 skipped', run.output);
});

test('a new global declaration file renews the metadata that it changes', async () => {
  const project = createProject({
    ...printing('0'),
    'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
    'value.ts': `export let value; Reflect.metadata = (_, type) => () => void (value ??= type.name);
      class User { @((() => {}) as any) id: UserId; }`,
  });
  assert.deepEqual(await seenBy(project), ['Object', 'compiled']);
  project.write({ 'types/ids.d.ts': 'type UserId = string;' });
  assert.deepEqual(await seenBy(project), ['String', 'compiled']);
});

test("a package's cached code is renewed when its file changes", async () => {
  const versionOf = (n) => installed('dep', { 'index.js': `export const n = ${n};` }, { type: 'module' });
  const project = createProject({ ...printing("require('dep').n"), ...versionOf(1) });
  assert.equal((await seenBy(project))[0], '1');
  project.write(versionOf(2));
  assert.equal((await seenBy(project))[0], '2');
});

test('entries of files that are gone, and old bytecode, are removed in time', async () => {
  const project = createProject({
    ...printing("require('./gone').n"),
    'gone.ts': 'export const n = 1;',
    'tmp/keep': '',
  });
  const env = { TMPDIR: project.path('tmp') };
  await project.run([], { env });
  const bytecode = `tmp/${fs.readdirSync(env.TMPDIR).find((name) => name.startsWith('annot-test-bytecode'))}`;
  project.write({ ...printing(1), [`${bytecode}/old/entry`]: '' });
  fs.rmSync(project.path('gone.ts'));
  for (const path of [`${bytecode}/old`, `${bytecode}/pruned`, '.annot-test/cache/pruned'])
    fs.utimesSync(project.path(path), 1e9, 1e9);
  await project.run([], { env });
  const entries = fs.readdirSync(project.path('.annot-test/cache')).map((name) => name.replace(/^\w+-/, ''));
  assert.deepEqual(
    [entries.sort(), project.exists(`${bytecode}/old`)],
    [['a.test.ts.bin', 'pruned', 'value.ts.bin'], false],
  );
});
