import assert from 'node:assert/strict';
import { test } from 'node:test';
import { initialized, manifest } from '../support/init.mjs';

const all = { lines: 100, statements: 100, functions: 100, branches: 100 };
const vitest = (version, coverage) => ({
  ...manifest('vitest run --coverage', { devDependencies: { vitest: version } }),
  'vitest.config.js': `export default { test: { coverage: ${JSON.stringify(coverage)} } };`,
});

/** Each has a project's files, its gate, and its provider where that is not Istanbul. */
const gates = {
  "c8's flags": [manifest('c8 --100 mocha'), all, 'v8'],
  'a figure in .nycrc and a switch in the script': [
    { ...manifest('nyc --check-coverage --per-file mocha'), '.nycrc': '{ "lines": 95 }' },
    { lines: 95, perFile: true },
  ],
  '.c8rc.json around Jest': [
    { ...manifest('c8 jest'), '.c8rc.json': '{ "check-coverage": true }' },
    { lines: 90 },
    'v8',
  ],
  'package.json, where c8 starts another script': [
    manifest({ test: 'c8 npm run unit', unit: 'mocha' }, { c8: { 'check-coverage': true, lines: 95 } }),
    { lines: 95 },
    'v8',
  ],
  'a command of its own': [
    manifest({ test: 'nyc mocha', posttest: 'nyc check-coverage --branches 5' }),
    { lines: 90, branches: 5 },
  ],
  "Jest's globs and counts": [
    manifest('jest --coverage', {
      jest: { coverageProvider: 'v8', coverageThreshold: { './src/*.js': { lines: -3 } } },
    }),
    { 'src/*.js': { lines: -3, perFile: true } },
    'v8',
  ],
  "Vitest 3's thresholds": [
    vitest('^3.2.0', { thresholds: { lines: 50, 'src/**': { 100: true } } }),
    { lines: 50, 'src/**': all },
    'v8',
  ],
  "Vitest 4's, whose figures are Istanbul's": [
    vitest('^4.0.0', { thresholds: { lines: 50, perFile: true } }),
    { lines: 50, perFile: true },
  ],
};

for (const [name, [files, minCoverage, provider]] of Object.entries(gates)) {
  test(`init keeps the gate and the provider of ${name}`, async () => {
    const { config, script, left } = await initialized(files);
    assert.deepEqual(
      [config.minCoverage, config.coverageProvider, script, left],
      [minCoverage, provider, 'annot-test --coverage', []],
    );
  });
}

test("a well covered folder with a threshold of its own does not lift Jest's global figure", async () => {
  const coverageThreshold = { global: { lines: 80 }, './src/pay/': { lines: 100 } };
  const jest = { collectCoverage: true, coverageThreshold, coveragePathIgnorePatterns: ['/(node_modules|made)/'] };
  const { project } = await initialized({
    ...manifest('jest', { jest }),
    'src/pay/full.js': 'exports.n = 1;\n'.repeat(30),
    'src/made/full.js': 'exports.n = 1;\n'.repeat(30),
    'src/half.js': 'exports.f = () => {\n  return 1;\n};\n',
    'a.test.js': `it('a', () => ['pay/full', 'made/full', 'half'].forEach((name) => require('./src/' + name)));`,
  });
  const { exitCode, output } = await project.run();
  assert.equal(exitCode, 1);
  assert.match(output, /lines.* 50%.*80%/);
});
