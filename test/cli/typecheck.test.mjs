import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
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

const placesOf = ({ results }) =>
  results.flatMap(({ errors }) => errors.map(({ type, location }) => `${location.file} ${type}`)).sort();

test('tests that the tsconfig leaves out find what its own files find', async () => {
  const options = { strict: true, target: 'es2022', module: 'nodenext', lib: ['es5'], skipLibCheck: true };
  const uses = `import { price } from '@/price'; import { tax } from '#tax'; import { fee } from 'shop/fee';
    export const total: Cents = price + tax + fee + ROUNDING; export const mistake: string = tax;`;
  const project = createProject({
    'base.json': tsconfig({ ...options, paths: { '@/*': ['${configDir}/src/*'] } }),
    'shop/package.json': JSON.stringify({
      name: 'shop',
      imports: { '#tax': { types: './dist/tax.d.ts', default: './dist/tax.js' } },
      exports: { './*': './dist/*.js' },
    }),
    'shop/tsconfig.json': tsconfig(
      { rootDir: 'src', outDir: 'dist', types: ['./typings/cents', 'rounding'] },
      { extends: '../base.json', include: ['${configDir}/src'] },
    ),
    'shop/typings/cents.d.ts': 'type Cents = number; declare function it(name: string, body: () => void): void;',
    'shop/node_modules/@types/rounding/index.d.ts': 'declare const ROUNDING: number;',
    ...Object.fromEntries(['price', 'tax', 'fee'].map((name) => [`shop/src/${name}.ts`, `export const ${name} = 1;`])),
    'shop/src/cart.ts': uses,
    'shop/test/a.test.ts': `import type { price } from '@/price'; import type { tax } from '#tax';
      it('runs', () => { const both: [typeof price, typeof tax] = [1, 2]; });`,
  });
  const before = readdirSync(project.path('shop'));
  assert.deepEqual(placesOf(await project.run(['--typecheck'])), [
    'shop/src/cart.ts TS2322',
    'shop/test/a.test.ts TS2322',
  ]);
  assert.deepEqual(readdirSync(project.path('shop')), before);
});

test("TypeScript is found under an alias, and the one that is the project's tsc comes first", async () => {
  const compiler = (name, command) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ bin: { [command]: 'main.js' }, exports: {} }),
    [`node_modules/${name}/main.js`]: `console.error('${name}'); process.exit(3);`,
  });
  const project = createProject({ 'a.test.ts': withValue(1), ...compiler('typescript', 'tsc6') });
  const used = async () => (await project.run(['--typecheck'])).errorsOf('checking types');
  assert.deepEqual(await used(), ['tsc failed: typescript']);
  project.write({ 'package.json': '{ "devDependencies": { "ts7": "npm:typescript@7" } }', ...compiler('ts7', 'tsc') });
  assert.deepEqual(await used(), ['tsc failed: ts7']);
});

test('a .tsx test is checked although a .ts file has its name', async () => {
  const options = { strict: true, target: 'es2022', module: 'nodenext', jsx: 'preserve', skipLibCheck: true };
  const run = await createProject(
    { 'tsconfig.json': tsconfig(options), 'a.test.ts': withValue(1), 'a.test.tsx': withValue("'one'") },
    { packages: ['annot-test'] },
  ).run(['--typecheck']);
  assert.deepEqual(placesOf(run), ['a.test.tsx TS2322']);
});
