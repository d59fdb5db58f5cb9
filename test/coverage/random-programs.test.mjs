// The judges: istanbul-lib-instrument for the counts, and a run without coverage for what the program does.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { createProject, tsconfig } from '../support/project.mjs';
import { CALLS, randomSource } from './support/random-sources.mjs';

const [FIRST_SEED, LAST_SEED = FIRST_SEED] = (process.env.SEEDS ?? '1').split('-').map(Number);

function countedByIstanbul(source) {
  const instrumenter = createInstrumenter({
    esModules: true,
    parserPlugins: ['typescript'],
    coverageVariable: 'counts',
  });
  const { code } = transformSync(instrumenter.instrumentSync(source, 'm.ts'), { loader: 'ts', format: 'cjs' });
  delete globalThis.counts;
  for (let i = 0; i < CALLS; i++) {
    const module = {};
    new Function('module', code)(module);
    module.exports.run(i);
  }
  return globalThis.counts['m.ts'];
}

function itemsOf({ statementMap, fnMap, branchMap, s, f, b }) {
  const place = ({ start, end }) => `${start.line}:${start.column}-${end.line}:${end.column}`;
  return [
    ...Object.entries(statementMap).map(([key, range]) => `statement ${place(range)} ${s[key]}`),
    ...Object.entries(fnMap).map(
      ([key, { name, decl, loc }]) => `function ${name.replace(/\d+/, '')} ${place(decl)} ${place(loc)} ${f[key]}`,
    ),
    ...Object.entries(branchMap).map(
      ([key, { type, loc, locations }]) => `${type} ${place(loc)} ${locations.map(place)} ${b[key]}`,
    ),
  ];
}

const missingFrom = (some, others) => some.filter((item) => !others.includes(item));

for (let seed = FIRST_SEED; seed <= LAST_SEED; seed++) {
  test(`random programs count as under Istanbul, and do what they do without coverage (seed ${seed})`, async () => {
    const source = randomSource(seed, 30);
    const sources = {
      'oxc/random.ts': source,
      'esbuild/random.tsx': source,
      'old-fields/random.ts': source,
      'tsc/random.ts': `${source}enum Computed { A = 'a'.length }\n`,
    };
    const calls = (i) => `
      import { writeFileSync } from 'node:fs';
      it('runs', () => {
        const modules = ${JSON.stringify(Object.keys(sources))}.map((name) => require('./' + name));
        writeFileSync('seen-${i}.json', JSON.stringify(modules.map((m) => ${i} ? m.run(${i}) : [...m.run(0), ...m.all.map(String)])));
      });`;
    const numbers = Array.from({ length: CALLS }, (_, i) => i);
    const project = createProject({
      ...sources,
      'tsconfig.json': tsconfig({ target: 'es2022' }),
      'old-fields/tsconfig.json': tsconfig({ target: 'es2020' }),
      ...Object.fromEntries(numbers.map((i) => [`${i}.test.ts`, calls(i)])),
    });
    const seenWith = async (flags) => {
      const run = await project.run(flags);
      assert.equal(run.exitCode, 0, run.output);
      return numbers.map((i) => JSON.parse(project.read(`seen-${i}.json`)));
    };
    assert.deepEqual(await seenWith(['--coverage-reporter', 'json', '-j', '2']), await seenWith([]));

    const theirs = itemsOf(countedByIstanbul(source));
    assert.ok(theirs.length > 300);
    const reports = JSON.parse(project.read('coverage/coverage-final.json'));
    for (const name of Object.keys(sources)) {
      const ours = itemsOf(reports[project.path(name)]);
      assert.deepEqual(
        { name, extra: missingFrom(ours, theirs), missing: missingFrom(theirs, ours), total: ours.length },
        { name, extra: [], missing: [], total: theirs.length },
      );
    }
  });
}
