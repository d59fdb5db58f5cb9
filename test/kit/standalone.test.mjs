import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { createProject, repository, start, tsconfig } from '../support/project.mjs';

test('annot-test/annotations loads no runner, no compiler and no dependency', async () => {
  const script = "require('annot-test/annotations'); console.log(JSON.stringify(Object.keys(require.cache)))";
  const { stdout } = await start(process.execPath, ['-e', script], { cwd: repository }).finished;
  assert.deepEqual(
    JSON.parse(stdout).map((file) => basename(file)),
    ['annotations.js', 'kit.js'],
  );
});

test("it bundles for a browser, and runs with none of Node's globals", async () => {
  const contents = `
    import { defineAnnotation, getAnnotation, intercept } from 'annot-test/annotations';
    const Times = defineAnnotation('Times', { defaults: { value: 1 } });
    intercept(Times, ({ values, proceed }) => proceed() * values.value);
    class Subject { @Times(3) two() { return 2; } }
    report(getAnnotation(Times, Subject, 'two').value, new Subject().two());`;
  const stdin = { contents, loader: 'ts', resolveDir: repository };
  const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', target: 'es2022', write: false });
  let reported;
  runInNewContext(outputFiles[0].text, { report: (...values) => (reported = values) });
  assert.deepEqual(reported, [3, 6]);
});

test("it reflects over the runner's annotations, but does not intercept them", async () => {
  const { Tag, Test } = await import('annot-test');
  const { getAnnotation, intercept } = await import('annot-test/annotations');
  class Subject {}
  Tag('slow')(Subject);
  assert.deepEqual(getAnnotation(Tag, Subject), { names: ['slow'] });
  assert.throws(() => intercept(Test, () => {}), /@Test cannot be intercepted/);
});

test('a library can publish declarations of its own annotations, with no @types package', async () => {
  const library = `
    import { defineAnnotation, getAnnotatedMembers, getAnnotation } from 'annot-test/annotations';
    export const Key = defineAnnotation('Key', { defaults: { unique: false } });
    export const Column = defineAnnotation('Column', { defaults: { key: Key(), pair: [1, 2] }, required: ['value'] });
    export const applied = Column(1);
    export const read = (type: new () => object) => [getAnnotation(Column, type), getAnnotatedMembers(Key, type)];`;
  const options = {
    strict: true,
    declaration: true,
    module: 'node16',
    lib: ['es2022'],
    types: [],
    skipDefaultLibCheck: true,
  };
  const project = createProject({ 'library.ts': library, 'tsconfig.json': tsconfig(options) });
  // A copy, since through a link tsc could name the package's files by relative paths.
  for (const part of ['package.json', 'dist/types']) {
    cpSync(join(repository, part), project.path(`node_modules/annot-test/${part}`), { recursive: true });
  }
  const tsc = join(repository, 'node_modules/typescript/bin/tsc');
  const { output, exitCode } = await start(process.execPath, [tsc], { cwd: project.root }).finished;
  assert.deepEqual({ output, exitCode }, { output: '', exitCode: 0 });
});
