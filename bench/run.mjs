// Usage: npm run bench -- [COMPARISON...] [--runs N] [--slow-runs N] [--without RUNNER,...].
// With --slow-runs 0, Jest, Vitest and node:test are left out.
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { env, race, timeCommand } from './measure.mjs';
import { installPeers, runnersIn } from './peers.mjs';
import { bareSuite, cartSuite, indexSuite, nestSuite, packagesSuite } from './suites.mjs';
import { startWatching } from './watch-latency.mjs';

const options = {
  runs: { type: 'string', default: '9' },
  'slow-runs': { type: 'string', default: '3' },
  without: { type: 'string', default: '' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const rounds = { runs: Number(values.runs), slowRuns: Number(values['slow-runs']) };
const scratch = join(tmpdir(), 'annot-test-bench');
const runners = runnersIn(scratch);
const folder = (name) => join(scratch, 'suites', name);
const chosen = (...keys) =>
  keys.filter((key) => !values.without.split(',').includes(key) && (rounds.slowRuns > 0 || !runners[key].slow));

function contender(key, suite, { label, flags = [], fileCount = Infinity, before } = {}) {
  const { name, command, passed, slow } = runners[key];
  const files = suite.testFiles(key).slice(0, fileCount);
  const job = {
    command: [...command(files), ...flags],
    cwd: suite.root,
    passed,
    tests: files.length * suite.testsPerFile,
  };
  const measure = (samplesMemory) => {
    before?.();
    return timeCommand(job, samplesMemory);
  };
  return { name: label ? `${name}, ${label}` : name, slow, job, measure };
}

const everyone = (suite, keys, settings) =>
  Object.fromEntries(keys.map((key) => [key, contender(key, suite, settings)]));
const cold = (suite) => ({
  label: 'cold cache',
  before: () => rmSync(join(suite.root, '.annot-test'), { recursive: true, force: true }),
});

function calls(name, kind, count) {
  const command = [join(import.meta.dirname, 'calls.mjs'), kind, String(count)];
  return { name, measure: () => ({ ms: Number(execFileSync(process.execPath, command, { cwd: scratch, env })) }) };
}

/** Each gives its title, its contenders, and the ratios to print: `[ours, theirs, the most that it may be]`. */
const comparisons = {
  main() {
    const keys = chosen('annot', 'bun', 'testdeck', 'jest', 'vitest', 'nodetest');
    const suite = cartSuite(folder('main'), 200, keys);
    const [forCold, forStandard, forCoverage, forColdCoverage] = ['cold', 'standard', 'coverage', 'cold-coverage'].map(
      (name) => cartSuite(folder(name), 200, ['annot']),
    );
    const large = cartSuite(folder('large'), 2000, ['annot']);
    const contenders = {
      ...everyone(suite, keys),
      cold: contender('annot', forCold, cold(forCold)),
      standard: contender('annot', forStandard, {
        label: 'standard decorators',
        flags: ['--tsconfig', 'tsconfig.standard.json'],
      }),
      coverage: contender('annot', forCoverage, { label: '--coverage', flags: ['--coverage'] }),
      coldCoverage: contender('annot', forColdCoverage, {
        ...cold(forColdCoverage),
        label: '--coverage, cold',
        flags: ['--coverage'],
      }),
      large: contender('annot', large, { label: '2,000 files' }),
      largeCoverage: contender('annot', large, { label: '2,000 files, --coverage', flags: ['--coverage'] }),
    };
    const ratios = [
      ['annot', 'testdeck', 0.33],
      ['annot', 'bun', 1.4],
      ...['jest', 'vitest', 'nodetest'].map((key) => ['annot', key]),
      ['cold', 'testdeck', 0.5],
      ['standard', 'annot', 1.3],
      ['coverage', 'annot', 1.4],
      ['coldCoverage', 'cold', 1.5],
      ['large', 'annot', 10],
    ];
    return { title: '200 files, 5,000 tests', contenders, ratios };
  },
  async single() {
    const keys = ['annot', 'bun', 'testdeck'];
    const suite = cartSuite(folder('single'), 200, keys);
    const watched = cartSuite(folder('watched'), 200, ['annot']);
    const watching = await startWatching(
      contender('annot', watched).job,
      join(watched.root, 'src/cart0.ts'),
      watched.testsPerFile,
    );
    const contenders = {
      ...everyone(suite, keys, { fileCount: 1 }),
      node: {
        name: 'node -e 0',
        measure: (samples) => timeCommand({ command: [process.execPath, '-e', '0'] }, samples),
      },
      watch: { name: 'annot-test --watch, from save to result', measure: watching.measure },
    };
    const ratios = [
      ['annot', 'testdeck', 0.7],
      ['annot', 'node', 3.5],
      ['annot', 'bun'],
      ['watch', 'annot', 0.5],
    ];
    return { title: 'One file of the 200', contenders, ratios, finish: watching.stop };
  },
  nest() {
    const keys = chosen('annot', 'bun', 'jest', 'vitest');
    const suite = nestSuite(folder('nest'), keys);
    const forCold = nestSuite(folder('nest-cold'), ['annot']);
    const large = contender('annot', nestSuite(folder('nest-large'), ['annot'], 1000), { label: '1,000 files' });
    return {
      title: '100 files that import NestJS and mock three collaborators',
      contenders: {
        ...everyone(suite, keys),
        cold: contender('annot', forCold, cold(forCold)),
        large: { ...large, slow: true },
      },
      ratios: [
        ['annot', 'bun', 0.6],
        ['annot', 'jest', 1 / 7],
        ['annot', 'vitest'],
        ['cold', 'annot', 2],
        ['large', 'annot', 10],
      ],
    };
  },
  packages() {
    const keys = chosen('annot', 'bun', 'jest');
    const forCold = packagesSuite(folder('packages-cold'), ['annot']);
    return {
      title: '50 files that import ten large packages',
      contenders: {
        ...everyone(packagesSuite(folder('packages'), keys), keys),
        cold: contender('annot', forCold, cold(forCold)),
      },
      ratios: [
        ['annot', 'jest', 0.2],
        ['cold', 'jest', 0.5],
        ['annot', 'bun'],
      ],
    };
  },
  index() {
    const keys = chosen('annot', 'bun', 'testdeck', 'jest', 'vitest');
    const ratios = [
      ['annot', 'jest', 0.2],
      ['annot', 'vitest', 0.2],
      ['annot', 'testdeck'],
      ['annot', 'bun'],
    ];
    return {
      title: '50 files that import an index of 300 modules',
      contenders: everyone(indexSuite(folder('index'), keys), keys),
      ratios,
    };
  },
  mocks() {
    const entries = ['primitive', 'object', 'nested'].flatMap((shape) => [
      [`ours-${shape}`, calls(`annot-test, ${shape} argument`, `ours-${shape}`, 200_000)],
      [`jest-${shape}`, calls(`jest.fn, ${shape} argument`, `jest-${shape}`, 200_000)],
    ]);
    const limits = { primitive: 1, object: 1, nested: 1.3 };
    const ratios = Object.entries(limits).map(([shape, most]) => [`ours-${shape}`, `jest-${shape}`, most]);
    for (const kind of ['stubs', 'calls']) {
      for (const count of [2000, 20_000])
        entries.push([kind + count, calls(`${count} ${kind} on one mock`, kind, count)]);
      ratios.push([`${kind}20000`, `${kind}2000`, 12]);
    }
    return { title: '200,000 stubbed calls, 100 on each mock', contenders: Object.fromEntries(entries), ratios };
  },
  overhead() {
    const [few, many] = [1, 10_001].map((count) => contender('annot', bareSuite(folder(`bare-${count}`), count)));
    const measure = async () => ({ ms: (await many.measure()).ms - (await few.measure()).ms });
    const contenders = {
      annot: { name: 'annot-test, beyond a run of one test', measure },
      direct: calls('direct calls', 'direct', 10_000),
    };
    return { title: '10,000 tests that do next to nothing', contenders, ratios: [['annot', 'direct']] };
  },
};

const tools = { folder, contender, everyone, cold, chosen, runners, scratch };
for (const file of readdirSync(join(import.meta.dirname, 'comparisons'))) {
  const { default: compare } = await import(`./comparisons/${file}`);
  comparisons[basename(file, '.mjs')] = () => compare(tools);
}

const round = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 3 });

function print(title, results, ratios) {
  console.log(`\n### ${title}\n\n| Runner | Median, ms | Range, ms | Peak memory, MB |\n| --- | --: | --: | --: |`);
  for (const { name, ms, times, megabytes } of Object.values(results).filter(({ ms }) => ms)) {
    console.log(
      `| ${name} | ${round(ms)} | ${round(Math.min(...times))}–${round(Math.max(...times))} | ${megabytes ? round(megabytes) : ''} |`,
    );
  }
  console.log('\n| Ratio | Measured | Target |\n| --- | --: | --- |');
  for (const [ours, theirs, most] of ratios.filter(([ours, theirs]) => results[ours]?.ms && results[theirs]?.ms)) {
    const ratio = results[ours].ms / results[theirs].ms;
    const verdict = most === undefined ? '' : `at most ${round(most)}: ${ratio <= most ? 'met' : 'MISSED'}`;
    console.log(`| ${results[ours].name} ÷ ${results[theirs].name} | ${round(ratio)} | ${verdict} |`);
  }
}

const names = positionals.length > 0 ? positionals : Object.keys(comparisons);
if (!names.every((name) => Object.hasOwn(comparisons, name)) || !(rounds.runs >= 1 && rounds.slowRuns >= 0)) {
  console.error(
    `Usage: npm run bench -- [${Object.keys(comparisons).join(' | ')}]... [--runs N] [--slow-runs N] [--without RUNNER,...]`,
  );
  process.exit(2);
}
const versions = installPeers(scratch);
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, ${process.platform}, Node ${process.versions.node}; ${versions.join(', ')}.`,
);
for (const name of names) {
  const { title, contenders, ratios, finish } = await comparisons[name]();
  print(title, await race(contenders, rounds).finally(finish), ratios);
}
