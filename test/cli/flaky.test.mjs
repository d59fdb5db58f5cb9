// --repeat, --fail-on-flaky and --slowest.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

/** Counts on the disk, so that the count outlives a worker. */
const COUNT = `const fs = require('node:fs');
  const count = (name) => (fs.appendFileSync(name + '.count', 'x'), fs.statSync(name + '.count').size);`;

test('--repeat runs every repetition, and says how many failed', async () => {
  const project = createProject({
    'a.test.ts': testClass(
      'A',
      `fresh = true;
      @Test steady() { assert.ok(this.fresh); this.fresh = false; count('steady'); }
      @Test wobbles() { const n = count('wobbles'); assert.ok(n % 2, 'run ' + n); }
      @Test @Retry(1) retried() { assert.notEqual(count('retried'), 2); }
      @Test dies() { if (count('dies') === 2) process.kill(process.pid, 'SIGKILL'); }
      @Test @Timeout(300) async hangs() { if (count('hangs') === 1) await new Promise(() => {}); }
      @Test skips() { assumeTrue(count('skips') < 5); }
      @ParameterizedTest @MethodSource(() => [[[1]]]) row(list: number[]) { assert.equal(list.pop(), 1); }`,
      { names: 'assumeTrue, MethodSource, ParameterizedTest, Retry, Test, Timeout', imports: COUNT },
    ),
    'b.test.js': `${COUNT} beforeEach(() => void count('hook'));
      it.concurrent('left', async () => { await null; expect(count('left')).not.toBe(5); });
      it.concurrent('right', async () => { expect.assertions(1); await null; expect(1).toBe(1); });
      it('plain', () => {});`,
  });
  const run = await project.run(['--repeat', '5', '--junit', 'junit.xml', '-r', 'html=report.html']);
  assert.equal(run.exitCode, 1);
  const tallies = run.results.map(({ test, status, repeats }) => [
    test.group ?? test.name,
    [status, repeats.total, repeats.failed, repeats.flaky],
  ]);
  assert.deepEqual(Object.fromEntries(tallies), {
    steady: ['passed', 5, 0, 0],
    wobbles: ['failed', 5, 2, 0],
    retried: ['passed', 5, 0, 1],
    dies: ['failed', 5, 1, 0],
    hangs: ['failed', 5, 1, 0],
    skips: ['passed', 5, 0, 0],
    row: ['passed', 5, 0, 0],
    left: ['failed', 5, 1, 0],
    right: ['passed', 5, 0, 0],
    plain: ['passed', 5, 0, 0],
  });
  const calls = ['steady', 'wobbles', 'retried', 'dies', 'left'].map((name) => project.read(`${name}.count`).length);
  assert.deepEqual(calls, [5, 5, 6, 5, 5]);
  assert.deepEqual(run.errorsOf('wobbles'), ['run 2']);
  for (const report of [run.stdout, project.read('junit.xml'), project.read('report.html')])
    assert.match(report, /failed 2 of 5 runs/);
  assert.match(run.stdout, /retried \(needed a retry in 1 of 5 runs\)/);
  assert.match(run.stdout, /Run again: npx annot-test --repeat 5 a.test.ts::A.wobbles/);
});

test('--bail ends the repetitions at the first failure', async () => {
  const project = createProject({ 'a.test.js': `${COUNT} it('a', () => expect(count('a')).not.toBe(2));` });
  const run = await project.run(['--repeat', '5', '--bail']);
  assert.deepEqual(run.resultOf('a').repeats, { total: 2, failed: 1, flaky: 0 });
});

test('a snapshot is taken once under --repeat, and fails if it varies', async () => {
  const project = createProject({
    'a.test.js': `let [stored, inline] = [0, 0];
      it('same', () => { expect('one').toMatchSnapshot(); expect('two').toMatchInlineSnapshot(); });
      it('stored', () => expect(++stored).toMatchSnapshot());
      it('inline', () => expect(++inline).toMatchInlineSnapshot());`,
  });
  const run = await project.run(['--repeat', '3']);
  assert.deepEqual(run.statuses, { same: 'passed', stored: 'failed', inline: 'failed' });
  assert.match(run.errorsOf('stored')[0], /An earlier repetition/);
  assert.deepEqual(project.read('__snapshots__/a.test.js.snap').match(/same \d/g), ['same 1']);
  assert.match(project.read('a.test.js'), /toMatchInlineSnapshot\(`"two"`\)/);
});

test('--fail-on-flaky and --slowest hold in a run and in a merge', async () => {
  const project = createProject({
    'a.test.js': `let tries = 0; jest.retryTimes(1); it('wobbles', () => expect(++tries).toBe(2)); it.skip('idle', () => {});`,
    'b.test.js': `it('quick', () => {});`,
  });
  assert.equal((await project.cli(['-r', 'json=lenient.jsonl'])).exitCode, 0);
  const strict = await project.cli(['--fail-on-flaky', '--slowest', '9', '-r', 'json=strict.jsonl']);
  assert.equal(strict.exitCode, 1);
  assert.match(strict.stdout, /^Slowest tests\n(?: .*(?:wobbles|quick).*\n){2}\nSlowest files\n(?: .*\n){2}\n/m);

  const timed = project
    .read('lenient.jsonl')
    .replace(/^.*(?:test|file)-finished.*b\.test.*$/gm, (line) => line.replace(/(?<="durationMs":)[\d.]+/, '900000'));
  project.write({ 'lenient.jsonl': timed });
  const lenient = await project.cli(['merge', 'lenient.jsonl', '--fail-on-flaky', '--slowest', '1', '-r', 'tap']);
  assert.equal(lenient.exitCode, 1);
  assert.match(lenient.stderr, /Slowest tests\n.* quick \(b.test.js:1\)\n\nSlowest files\n.* b.test.js\n$/);
  const again = await project.cli(['merge', 'strict.jsonl', '--fail-on-flaky']);
  assert.equal(again.stdout.match(/wobbles is flaky: it passed only on a retry/g).length, 1);
});
