// Random functions with a statement on each line. The judge is the same code with a counter before each statement.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createProject } from '../support/project.mjs';

const CALLS = 8;
const IS_STATEMENT = /^(?:x|if|for|switch|return|break)/;

const condition = fc.constantFrom('i % 2', 'i % 3', 'i < 3', 'i > 5', 'i >= 0', 'i > 99');
const { block } = fc.letrec((tie) => ({
  statement: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'nesting' },
    fc
      .tuple(condition, fc.nat(3))
      .map(([c, kind]) => ['x++;', `if (${c}) return 1;`, `x += ${c} ? 1 : 2;`, `x = (${c} && x) || 1;`][kind]),
    fc.tuple(condition, tie('block')).map(([c, body]) => `if (${c}) {\n${body}\n}`),
    fc.tuple(condition, tie('block')).map(([c, body]) => `if (${c}) {\n${body}\nreturn 2;\n}`),
    fc.tuple(condition, tie('block'), tie('block')).map(([c, yes, no]) => `if (${c}) {\n${yes}\n} else {\n${no}\n}`),
    tie('block').map((body) => `for (let n = 4; n < i; n++) {\n${body}\n}`),
    fc
      .tuple(tie('block'), tie('block'))
      .map(([one, other]) => `switch (i) {\ncase 1:\n${one}\nbreak;\ndefault:\n${other}\n}`),
  ),
  block: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((statements) => statements.join('\n')),
}));

function linesThatRun(lines) {
  const ran = new Set();
  const counted = lines.map((line, index) => (IS_STATEMENT.test(line) ? `ran.add(${index + 1}); ${line}` : line));
  const all = new Function('ran', counted.join('\n').replace('export const all =', 'return'))(ran);
  for (let i = 0; i < CALLS; i++) all.forEach((call) => call(i));
  return ran;
}

test('a statement is covered exactly if it ran, in any of several files and by any compiler', async () => {
  const bodies = fc.sample(block, { seed: Number(process.env.SEED ?? 1), numRuns: 120 });
  const source = `export const all = [\n${bodies.map((body) => `(i) => {\nlet x = 0;\n${body}\nreturn x;\n},`).join('\n')}\n];`;
  const sources = ['by-oxc.ts', 'by-esbuild.tsx', 'as-it-is.mjs'];
  const calls = (i) => sources.map((name) => `require('./${name}').all.forEach((call) => call(${i}));`).join('');
  const project = createProject({
    ...Object.fromEntries(sources.map((name) => [name, source])),
    ...Object.fromEntries(
      Array.from({ length: CALLS }, (_, i) => [`${i}.test.ts`, `it('calls', () => { ${calls(i)} });`]),
    ),
  });
  const run = await project.run(['--coverage-provider', 'v8', '--coverage-reporter', 'json']);
  assert.equal(run.exitCode, 0, run.output);

  const lines = source.split('\n');
  const ran = linesThatRun(lines);
  const statements = lines.flatMap((line, index) => (IS_STATEMENT.test(line) ? index + 1 : []));
  assert.ok(statements.length - ran.size > 100);
  const reports = JSON.parse(project.read('coverage/coverage-final.json'));
  for (const name of sources) {
    const counts = reports[project.path(name)].s;
    assert.deepEqual(
      { name, wrong: statements.filter((line) => counts[line - 1] > 0 !== ran.has(line)) },
      { name, wrong: [] },
    );
  }
});
