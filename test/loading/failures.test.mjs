import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, tsconfig } from '../support/project.mjs';
import { allPass, checking, gatherSituations, IMPORTS, installed } from './support/situations.mjs';

const situation = gatherSituations();

/** The situation has one result, a failure at `place`. */
const failsAt =
  (place, message) =>
  ({ results, folder }) => {
    assert.deepEqual(
      results.map(({ status }) => status),
      ['failed'],
    );
    const [{ location, ...error }] = results[0].errors;
    assert.match(error.message, message);
    assert.equal(`${location.file}:${location.line}`, `${folder}/${place}`);
  };

const importing = (name, source, more = {}) => ({
  'a.test.ts': checking(`import './${name}';`),
  [name]: source,
  ...more,
});
const TYPES = 'interface Erased {\n  size: number;\n}\n';
const METADATA = { 'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }) };

situation(
  'a syntax error in the test file',
  { 'a.test.ts': `${TYPES}const = 1;` },
  failsAt('a.test.ts:4', /Expected identifier/),
);
situation(
  'a syntax error in what it imports',
  importing('b.ts', `${TYPES}let x = (;`),
  failsAt('b.ts:4', /Unexpected/),
);
situation(
  'a fault that only V8 finds',
  importing('b.ts', `${TYPES}export const pattern = /a{2,1}/;`),
  failsAt('b.ts:4', /regular expression/),
);
situation('broken JSON', importing('b.json', '{\n"a": 1,\n}'), failsAt('b.json:3', /JSON/));
situation(
  'a missing file',
  importing('b.ts', `${TYPES}import './absent';`),
  failsAt('b.ts:4', /Cannot find module '\.\/absent'/),
);
situation(
  'a missing package',
  importing('b.ts', `${TYPES}export { x } from 'absent';`),
  failsAt('b.ts:4', /'absent'.*Install it/),
);
situation(
  'a missing file that is required',
  importing('b.ts', `${TYPES}require('./absent');`),
  failsAt('b.ts:4', /Cannot find module/),
);
situation(
  'a package of which only the types are installed',
  importing(
    'b.ts',
    `${TYPES}import { Pool } from 'db';\nnew Pool();`,
    installed('@types/db', { 'index.d.ts': 'export class Pool {}' }),
  ),
  failsAt('b.ts:4', /'db'.*Install it/),
);
situation(
  'a file that is not code',
  importing('b.ts', `${TYPES}import './b.css';`, { 'b.css': 'b {}' }),
  failsAt('b.ts:4', /`transform` hook/),
);
situation(
  'a throw at the top of a file',
  importing('b.ts', `${TYPES}throw new Error('early');`),
  failsAt('b.ts:4', /early/),
);
situation(
  'a rejection at the top of a file',
  importing('b.ts', `${TYPES}await Promise.reject(new Error('early'));`),
  failsAt('b.ts:4', /early/),
);
situation(
  'a throw in a file with decorator metadata',
  importing(
    'b.ts',
    `${TYPES}const mark = () => {};\n@mark class A { constructor(size: number) {\nthrow new Error('built'); } }\nnew A(1);`,
    METADATA,
  ),
  failsAt('b.ts:6', /built/),
);
situation(
  'a package that throws as it loads',
  importing('b.ts', `${TYPES}import 'broken';`, installed('broken', { 'index.js': "throw new Error('broken');" })),
  failsAt('b.ts:4', /broken/),
);
situation(
  'CRLF and a byte-order mark keep the lines',
  importing('b.ts', `\ufeff${TYPES}throw new Error('early');`.replaceAll('\n', '\r\n')),
  failsAt('b.ts:4', /early/),
);
situation(
  'an import that is missing is named as it is written',
  importing('b.ts', "import { absent } from './c';\nabsent();", { 'c.ts': 'export {};' }),
  failsAt('b.ts:2', /^absent is not a function$/),
);
situation(
  'a failed assert() quotes no other part of the file',
  importing('b.ts', `import assert from 'node:assert';\n${TYPES}assert(0);`),
  failsAt('b.ts:5', /^The expression evaluated to a falsy value: 0$/),
);
situation('a file with no test', { 'a.test.ts': 'class Plain {}' }, failsAt('a.test.ts:1', /has no test/));
situation('an empty file', { 'a.test.ts': '' }, failsAt('a.test.ts:1', /has no test/));
situation(
  "a file for Vitest's browser mode",
  { 'a.test.ts': "\nimport { page } from 'vitest/browser'; it('x', () => page);" },
  failsAt('a.test.ts:2', /[Bb]rowser mode/),
);

situation(
  'a file with only an abstract base class is no failure',
  {
    'base.test.ts': `${IMPORTS} export abstract class Base { @Test inherited() {} }`,
    'derived.test.ts': "import { Base } from './base.test'; class DerivedTest extends Base {}",
  },
  (view) => {
    allPass(view);
    assert.equal(view.results.length, 1);
  },
);

situation(
  "a stack has the original lines and names, and none of the runner's frames",
  {
    'cart.ts': `${TYPES}export class Cart {\n  static empty = new Cart();\n  add(item: Erased): void { throw new Error('full'); }\n}`,
    'a.test.ts': `${IMPORTS} import { Cart } from './cart';\n${TYPES}class CartTest {\n  @Test async adds() { await 0; new Cart().add({ size: 1 }); }\n}`,
  },
  ({ results, folder }) =>
    assert.deepEqual(results[0].errors[0].frames, [
      { name: 'Cart.add', file: `${folder}/cart.ts`, line: 6, column: 35 },
      { name: 'CartTest.adds', file: `${folder}/a.test.ts`, line: 6, column: 44 },
    ]),
);

situation('code that reads a stack itself sees the original lines', {
  'a.test.ts': checking(TYPES, "expect(new Error().stack.split('\\n')[1]).toMatch(/a\\.test\\.ts:5:/);"),
});

test('a file that does not load is in every report with its place, and the other files run', async () => {
  const project = createProject({
    'a.test.ts': checking("import './b';"),
    'b.ts': `${TYPES}let x = (;`,
    'c.test.ts': checking(''),
  });
  const reports = ['junit', 'tap', 'html', 'github', 'exception-log'];
  const run = await project.run(reports.flatMap((name) => ['-r', `${name}=out/${name}`]));
  assert.deepEqual([run.exitCode, run.summary], [1, '1 passed, 1 failed, 0 skipped']);
  for (const text of [run.stdout, ...reports.map((name) => project.read(`out/${name}`))])
    assert.match(text, /b\.ts(?::|,line=)4/);
});

test('odd paths work, also when they are named on the command line', async () => {
  const files = [
    'my tests/a b.test.ts',
    'app/[id]/(group)/page.test.ts',
    'tëst/日本語.test.ts',
    'c#/100%/{a,b}+$&.test.ts',
  ];
  const body =
    "expect((await import(new URL('./near.ts', import.meta.url).href)).near).toBe(near); throw new Error('reached');";
  const project = createProject(
    Object.fromEntries(
      files.flatMap((file) => [
        [file, `\ufeff${checking("import { near } from './near';\r", body)}`],
        [file.replace(/[^/]*$/, 'near.ts'), 'export const near = {};'],
      ]),
    ),
  );
  for (const args of [[], files]) {
    const { results } = await project.run(args);
    const seen = results.map(({ errors: [{ message, frames }] }) => `${message} ${frames[0].file}:${frames[0].line}`);
    assert.deepEqual(seen.sort(), files.map((file) => `reached ${file}:2`).sort());
  }
});
