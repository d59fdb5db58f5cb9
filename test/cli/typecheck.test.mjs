import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, tsconfig } from '../support/project.mjs';

const withValue = (value) => `import { Test } from 'annot-test';
export class SomeTest { @Test runs(): number { return ${value}; } }`;

test('type errors fail the run, also in tests that the tsconfig leaves out', async () => {
  const options = { strict: true, target: 'es2022', module: 'nodenext', rootDir: 'src', skipLibCheck: true };
  const project = createProject(
    {
      'tsconfig.json': tsconfig(options, { include: ['src'] }),
      'src/a.ts': '\nexport const a: string = 1;',
      'test/a.test.ts': withValue("'one'"),
    },
    { packages: ['annot-test'] },
  );
  const run = await project.run(['--typecheck']);
  assert.deepEqual([run.exitCode, run.summary], [1, '1 passed, 2 failed, 0 skipped']);
  assert.match(run.stdout, /Run again: npx annot-test --typecheck\n/);
  const errors = run.results
    .flatMap((result) => result.errors)
    .map(({ type, location }) => `${location.file}:${location.line} ${type}`);
  assert.deepEqual(errors.sort(), ['src/a.ts:2 TS2322', 'test/a.test.ts:2 TS2322']);
});

test('a project with no tsconfig and no type error passes', async () => {
  const run = await createProject({ 'a.test.ts': withValue(1) }, { packages: ['annot-test'] }).run(['--typecheck']);
  assert.equal(run.exitCode, 0, run.output);
});

test("the project's own tsc is used, and its crash is no pass", async () => {
  const run = await createProject({
    'a.test.ts': withValue(1),
    'node_modules/typescript/package.json': '{ "bin": { "tsc": "tsc.js" } }',
    'node_modules/typescript/tsc.js': 'console.error("own tsc gave up"); process.exit(3);',
  }).run(['--typecheck']);
  assert.equal(run.exitCode, 1);
  assert.deepEqual(run.errorsOf('checking types'), ['tsc failed: own tsc gave up']);
});
