import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, start, tsconfig } from '../support/project.mjs';

const text = (name) => [name.length, ...Buffer.from(name)];
const section = (id, ...bytes) => [id, bytes.length, ...bytes];
const TWO_NUMBERS_TO_ONE = section(1, 1, 0x60, 2, 0x7f, 0x7f, 1, 0x7f);
const wasm = (...sections) =>
  Buffer.from([0, ...Buffer.from('asm'), 1, 0, 0, 0, ...TWO_NUMBERS_TO_ONE, ...sections.flat()]);
const [ADD, MULTIPLY] = [0x6a, 0x6c];

/** Exports `apply(a, b)`, and 42 as a global named `the answer`. */
const calculator = (operation) =>
  wasm(
    section(3, 1, 0),
    section(6, 1, 0x7f, 0, 0x41, 42, 0x0b),
    section(7, 2, ...text('apply'), 0, 0, ...text('the answer'), 3, 0),
    section(10, 1, 7, 0, 0x20, 0, 0x20, 1, operation, 0x0b),
  );

/** Exports `relay(a, b)`, which calls `combine` of ./host.mjs. */
const relay = wasm(
  section(2, 1, ...text('./host.mjs'), ...text('combine'), 0, 0),
  section(3, 1, 0),
  section(7, 1, ...text('relay'), 0, 1),
  section(10, 1, 8, 0, 0x20, 0, 0x20, 1, 0x10, 0, 0x0b),
);

const printing = (from) => `import { seen } from '${from}'; it('prints', () => console.log(JSON.stringify(seen)));`;

test('a .wasm file is a module with imports and exports, or a source, as from Node 24 on', async () => {
  const project = createProject({
    'calculator.wasm': calculator(ADD),
    'relay.wasm': relay,
    'host.mjs': 'export const combine = (a, b) => a * 10 + b;',
    'node_modules/sums/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/sums/index.js': "export * from './sums.wasm';",
    'node_modules/sums/sums.wasm': calculator(ADD),
    'main.mjs': `import * as all from './calculator.wasm'; import { relay } from './relay.wasm';
      import { apply } from 'sums'; import source compiled from './calculator.wasm';
      export const seen = [{ ...all, apply: all.apply(2, 3) }, relay(1, 2), apply(1, 1),
        (await import('./relay.wasm')).relay === relay, new WebAssembly.Instance(compiled).exports.apply(4, 4),
        (await import.source('./relay.wasm')) instanceof WebAssembly.Module];`,
    'a.test.mjs': printing('./main.mjs'),
  });
  const expected = `${JSON.stringify([{ apply: 5, 'the answer': 42 }, 12, 2, true, 8, true])}\n`;
  const run = await project.run();
  assert.equal(run.results[0].stdout, expected, run.output);
  if (parseInt(process.versions.node) < 24) return;
  const script = "import('./main.mjs').then(({ seen }) => console.log(JSON.stringify(seen)))";
  assert.equal((await start(process.execPath, ['-e', script], { cwd: project.root }).finished).stdout, expected);
});

test('TypeScript imports one too, a change to it is seen, and a broken one is named', async () => {
  const project = createProject({
    'tsconfig.json': tsconfig({ module: 'commonjs' }),
    'calculator.wasm': calculator(ADD),
    'main.ts': "import { apply } from './calculator.wasm'; export const seen: number = apply(2, 3);",
    'a.test.ts': printing('./main'),
  });
  assert.equal((await project.run()).results[0].stdout, '5\n');
  project.write({ 'calculator.wasm': calculator(MULTIPLY) });
  assert.equal((await project.run()).results[0].stdout, '6\n');
  project.write({ 'calculator.wasm': 'text' });
  assert.match((await project.run()).results[0].errors[0].message, /calculator\.wasm: .*magic word/);
});
