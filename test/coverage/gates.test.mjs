// The tests run once. Each gate is then judged by `merge`, which shares that code with a run.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const HALF = 'export function used() {\n  return 1;\n}\nexport function unused(a: number) {\n  return a ? 2 : 3;\n}\n';
const FILES = {
  'src/pay/half.ts': HALF,
  'src/pay/whole.ts': 'export const a = 1;\n',
  'src/full.ts': [1, 2, 3, 4, 5, 6, 7].map((n) => `export const n${n} = ${n};\n`).join(''),
  'src/types.ts': 'export interface A {}\n',
  'a.test.ts': "import './src/full'; import { used } from './src/pay/half'; it('a', () => { used(); });",
  'b.test.ts': "import './src/pay/whole'; import { used } from './src/pay/half'; it('b', () => { used(); });",
};
const project = createProject(FILES);
const errorsOf = ({ events }) => events.flatMap(({ level, message }) => (level === 'error' ? message.split('\n') : []));

let saving;
const saveRuns = () =>
  (saving ??= Promise.all([
    project.cli(['--shard', '1/2', '--coverage-reporter', 'none', '-r', 'json=shards/1.jsonl']),
    project.cli(['--shard', '2/2', '--coverage-reporter', 'none', '-r', 'json=shards/2.jsonl']),
    project.cli(['--coverage-provider', 'v8', '--coverage-reporter', 'none', '-r', 'json=v8.jsonl']),
  ]));

async function judge(minCoverage, flags = []) {
  await saveRuns();
  project.write({ 'gate.json': JSON.stringify({ minCoverage }) });
  const merged = await project.run([
    'merge',
    'shards',
    '--config',
    'gate.json',
    '--coverage-reporter',
    'none',
    ...flags,
  ]);
  return [merged.exitCode, ...errorsOf(merged)];
}

test('a gate for each file names the file, where the total would pass', async () => {
  assert.deepEqual(await judge({ lines: 90 }), [0]);
  project.write({ 'gate.json': JSON.stringify({ minCoverage: { lines: 75, perFile: true } }) });
  const run = await project.run(['--config', 'gate.json', '--coverage']);
  assert.deepEqual(
    [run.exitCode, ...errorsOf(run)],
    [1, 'Coverage of lines in src/pay/half.ts is 50% (1 of 2), below the minimum of 75%.'],
  );
  assert.doesNotMatch(run.stdout, /types\.ts/);
});

test('a glob or a folder is judged as a whole, or file by file, beside the gate of a flag', async () => {
  const gates = {
    'src/pay/**': { lines: 70 },
    './src/pay/': { lines: 60 },
    'src/**': { functions: 100, perFile: true },
    '!src/pay': { lines: 100 },
  };
  assert.deepEqual(await judge({ lines: 1, ...gates }, ['--min-coverage', '95']), [
    1,
    'Coverage of lines is 90% (9 of 10), below the minimum of 95%.',
    "Coverage of lines in 'src/pay/**' is 66.66% (2 of 3), below the minimum of 70%.",
    'Coverage of functions in src/pay/half.ts is 50% (1 of 2), below the minimum of 100%.',
  ]);
});

test('a negative limit is the most that may be uncovered', async () => {
  assert.deepEqual(await judge({ lines: -1, branches: -1 }), [
    1,
    'Coverage of branches is 0% (0 of 2), with 2 not covered. The limit is 1.',
  ]);
});

test('a glob that matches no file is an error', async () => {
  const [exitCode, message] = await judge({ 'src/pya/**': { functions: 100 } });
  assert.equal(exitCode, 2);
  assert.match(message, /minCoverage names 'src\/pya\/\*\*', which matches no file/);
});

test('a run of no tests says that its gate is not checked', async () => {
  const run = await project.cli(['--min-coverage', '80', '--grep', 'none such', '--pass-with-no-tests']);
  assert.equal(run.exitCode, 0);
  assert.match(run.output, /No test ran, so minCoverage is not checked/);
});

test('a gate that is badly written is refused', async () => {
  const faults = [
    [{ 'src/**': 80 }, /has 'src\/\*\*', which is no measure\. A glob takes limits, as in \{ lines: 80 \}/],
    [{ 'src/**': { line: 80 } }, /has 'src\/\*\*', which has the unknown measure 'line'\. Did you mean 'lines'/],
    [{ 'src/**': {} }, /has 'src\/\*\*', which sets no limit/],
    [{ lines: -0.5 }, /has 'lines', which must be a number from 0 to 100, or a negative whole number/],
    [{ global: { lines: 80 } }, /has 'global'.*Write its limits at the top/],
  ];
  for (const [minCoverage, pattern] of faults) {
    project.write({ 'gate.json': JSON.stringify({ minCoverage }) });
    const run = await project.cli(['--config', 'gate.json']);
    assert.equal(run.exitCode, 2);
    assert.match(run.stderr, pattern);
  }
});

test('merged shards have the counts of one run', async () => {
  await saveRuns();
  const countsAfter = async (args) => {
    await project.cli([...args, '--coverage-reporter', 'json']);
    return project.read('coverage/coverage-final.json');
  };
  const merged = await countsAfter(['merge', 'shards']);
  assert.deepEqual(JSON.parse(merged)[project.path('src/pay/half.ts')].f, { 0: 2, 1: 0 });
  assert.equal(merged, await countsAfter(['-j', '1']));
});

test("V8's counts are merged as they are, and never added to the probes'", async () => {
  await saveRuns();
  const alone = await project.run(['merge', 'v8.jsonl', '--coverage-reporter', 'text-summary']);
  assert.match(alone.stdout, /Lines\s+: 78.57% \( 11\/14 \)/);
  const mixed = await project.run(['merge', 'v8.jsonl', 'shards']);
  assert.equal(mixed.exitCode, 2);
  assert.match(mixed.output, /v8\.jsonl was counted by v8, and shards.1\.jsonl by istanbul/);
});

test('a gate that --no-coverage turns off is named', async () => {
  const { output } = await createProject({ 'a.test.ts': "it('a', () => {});" }).cli([
    '--no-coverage',
    '--min-coverage',
    '80',
  ]);
  assert.match(output, /--no-coverage is given, so no coverage gate is checked/);
});
