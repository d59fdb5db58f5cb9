import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { readFileSync } from 'node:fs';
import { createProject, repository } from '../support/project.mjs';
import { failing, filesOf, passing, testClass } from '../support/sources.mjs';

const covering = (name, id, call) =>
  testClass(name, `@Test @UseCase(${id}) runs() { ${call}; }`, {
    names: 'Test, UseCase',
    imports: "import { sign } from './src/sign';",
  });
const files = {
  'src/sign.ts': 'export function sign(n: number) {\n  if (n < 0) {\n    return -1;\n  }\n  return 1;\n}\n',
  'big.test.ts': `${covering('BigTest', 47, 'sign(-1)')}// ${'padding '.repeat(200)}`,
  'small.test.ts': covering('SmallTest', 48, 'sign(1)'),
  'third.test.ts': passing(),
  'use-cases.txt': '47\n48\n',
};
const project = createProject(files);
const gates = ['--min-coverage', '100', '--use-cases', 'use-cases.txt'];
const shards = Promise.all(
  [1, 2].map((index) => project.run(['--shard', `${index}/2`, '-r', `json=saved/${index}.jsonl`, ...gates])),
);

test('shards divide the files by size, and leave the gates to merge', async () => {
  const runs = await shards;
  assert.deepEqual(runs.map(filesOf), [['big.test.ts'], ['small.test.ts', 'third.test.ts']]);
  assert.deepEqual(
    runs.map(({ exitCode }) => exitCode),
    [0, 0],
  );
  assert.match(runs[0].stdout, /Give those options to annot-test merge/);
});

test('recorded durations outweigh sizes', async () => {
  const [, { events }] = await shards;
  const slowThird = events.map((event) =>
    event.type === 'file-finished' ? { ...event, durationMs: event.file.startsWith('third') ? 900 : 1 } : event,
  );
  slowThird.splice(1, 0, { type: 'file-finished', file: 'big.test.ts', durationMs: 1 });
  const own = createProject({ ...files, 'earlier.jsonl': slowThird.map((event) => JSON.stringify(event)).join('\n') });
  const run = await own.run(['--shard', '1/2', '--durations', 'earlier.jsonl', '-r', 'json=earlier.jsonl']);
  assert.deepEqual(filesOf(run), ['third.test.ts']);
});

test('merge, in another checkout, adds up results, coverage and use cases', async () => {
  await shards;
  const other = createProject({
    ...files,
    '1.jsonl': project.read('saved/1.jsonl'),
    '2.jsonl': project.read('saved/2.jsonl'),
  });
  const run = await other.run(['merge', '*.jsonl', '-r', 'json=all.jsonl', '--junit', 'junit.xml', ...gates]);
  assert.deepEqual([run.exitCode, run.summary], [0, '3 passed, 0 failed, 0 skipped']);
  assert.match(run.stdout, /sign\.ts +\| +100 \| +100 \| +100 \| +100/);
  assert.match(run.stdout, /47 +verified\n.*48 +verified/);
  assert.match(other.read('junit.xml'), /tests="3"/);

  assert.match((await other.cli(['merge', '*.jsonl'])).stderr, /is repeated: it is in 1.jsonl and in all.jsonl/);

  other.write({ 'src/sign.ts': 'export {};' });
  const outdated = await other.cli(['merge', '1.jsonl', '2.jsonl', '--coverage']);
  assert.equal(outdated.exitCode, 2);
  assert.match(outdated.output, /src\/sign.ts is absent, or is not the file that was measured/);
});

test('merge names a shard that is missing, repeated, cut short or of another run', async () => {
  await shards;
  const second = project.read('saved/2.jsonl');
  project.write({
    'copy.jsonl': second,
    'mid-line.jsonl': second.slice(0, 300),
    'no-end.jsonl': second.replace(/.*\n$/, ''),
    'lost-line.jsonl': second.replace(/.*"test-finished".*\n/, ''),
    'other-run.jsonl': second.replace(/"suite":"/, '$&x'),
    'future.jsonl': second.replace('"version":1', '"version":99'),
  });
  for (const [more, message] of [
    [[], /Shard 2\/2 is missing/],
    [['saved/2.jsonl', 'copy.jsonl'], /Shard 2\/2 is repeated: it is in saved\/2.jsonl and in copy.jsonl/],
    [['mid-line.jsonl'], /mid-line.jsonl was cut short/],
    [['no-end.jsonl'], /no-end.jsonl was cut short/],
    [['lost-line.jsonl'], /lost-line.jsonl is damaged/],
    [['other-run.jsonl'], /shards are of different runs/],
    [['future.jsonl'], /future.jsonl has format version 99/],
    [['use-cases.txt'], /use-cases.txt is not an event file/],
  ]) {
    const run = await project.cli(['merge', 'saved/1.jsonl', ...more]);
    assert.match(run.stderr, message);
    assert.equal(run.exitCode, 2);
  }
});

test('an empty shard is no error, and a failure in any shard fails the merge', async () => {
  const own = createProject({ 'a.test.ts': failing() });
  const runs = await Promise.all(
    [1, 2].map((index) => own.cli(['--shard', `${index}/2`, '-r', `json=saved/${index}.jsonl`])),
  );
  assert.deepEqual(
    runs.map(({ exitCode }) => exitCode),
    [1, 0],
  );
  const merged = await own.run(['merge', 'saved']);
  assert.deepEqual([merged.exitCode, merged.summary], [1, '0 passed, 1 failed, 0 skipped']);
});

test('runs that had nothing to run merge to exit 0, and runs whose filter matched nothing to exit 2', async () => {
  const own = createProject({ 'a.test.ts': passing() });
  for (const [flags, exitCode] of [
    [['--failed'], 0],
    [['--tag', 'none', '--pass-with-no-tests'], 2],
  ]) {
    await own.cli([...flags, '-r', 'json=saved.jsonl']);
    assert.equal((await own.cli(['merge', 'saved.jsonl'])).exitCode, exitCode);
  }
});

test('an event file of format version 1 replays whole', async () => {
  const sample = join(repository, 'test/reporters/saved-events-v1.jsonl');
  const saved = readFileSync(sample, 'utf8').trimEnd().split('\n').map(JSON.parse);
  const run = await createProject({}).run(['merge', sample]);
  const inner = (events) =>
    events.filter(({ type, message }) => !type.startsWith('run-') && !/^Coverage cannot be merged/.test(message));
  assert.deepEqual(inner(run.events), inner(saved));
  assert.deepEqual(run.events.at(-1), saved.at(-1));
});
