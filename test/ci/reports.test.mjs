import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { Parser } from 'tap-parser';
import { assertValid, caseNamesIn, needsSchema, needsXmllint, valueAt } from '../reporters/support/junit-xml.mjs';
import { createProject, runProject } from '../support/project.mjs';
import { failing, passing, testClass } from '../support/sources.mjs';

const AWKWARD = String.raw`'\x1b[31mred\x1b[0m \0 \ud800 ]]> <b> #1\nnot ok 9\n::error::x'`;
const members = `@Test @DisplayName(${AWKWARD}) awkward() { console.log(${AWKWARD}); throw new TypeError(${AWKWARD}); }
  @Test @DisplayName('same') one() { process.stdout.write('no line end'); }
  @Test @DisplayName('same') two() {}
  @ParameterizedTest('same') @ValueSource(1, 1) rows(_: number) {}
  @Test @Retry(2) flaky() { assert.equal(currentTest().attempt, 3); }`;
const names = 'currentTest, DisplayName, ParameterizedTest, Retry, Test, ValueSource';
const project = createProject({
  'a/same.test.ts': testClass('SameTest', members, { names }),
  'b/same.test.ts': testClass('SameTest', '@Test same() {}'),
  'broken.test.ts': '\nconst = 1;',
});
const everyReport = project.run(['-r', 'tap', '--junit', 'out/junit.xml', '-r', 'html=out/page.html'], {
  env: { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: project.path('summary.md') },
});

test('the XML of a run with awkward text is valid for Jenkins', needsSchema, async () => {
  await everyReport;
  assertValid(project.read('out/junit.xml'));
});

test(
  'the XML has unique cases, a flakyFailure for each lost attempt, and the place of a load error',
  needsXmllint,
  async () => {
    await everyReport;
    const xml = project.read('out/junit.xml');
    assert.equal(new Set(caseNamesIn(xml)).size, 8);
    assert.equal(valueAt(xml, 'count(//testcase[@name="flaky"]/flakyFailure)'), '2');
    assert.equal(valueAt(xml, 'count(//failure)'), '0');
    assert.match(valueAt(xml, '//testsuite[@file="broken.test.ts"]//error'), /broken\.test\.ts:2/);
    assert.match(
      valueAt(xml, '//error[@type="TypeError"]'),
      /\]\]> <b>[^]*at SameTest.awkward \(a\/same.test.ts:2:\d+\)/,
    );
  },
);

test("TAP on standard output is mixed neither with the tests' output nor with GitHub's commands", async () => {
  const { stdout, stderr, exitCode } = await everyReport;
  const [, summary] = Parser.parse(stdout, { strict: true }).findLast(([type]) => type === 'complete');
  assert.deepEqual([exitCode, summary.count, summary.fail], [1, 8, 2]);
  assert.deepEqual(stderr.match(/^::\w+ file=[^,]+,line=\d+/gm).sort(), [
    '::error file=a/same.test.ts,line=2',
    '::error file=broken.test.ts,line=2',
    '::warning file=a/same.test.ts,line=6',
  ]);
  assert.match(project.read('summary.md'), /6 passed, 2 failed/);
  assert.deepEqual(readdirSync(project.path('out')).sort(), ['junit.xml', 'page.html']);
});

test('GitLab gets the file and line on each case', async () => {
  const run = await runProject({ 'a.test.ts': passing() }, ['--junit', 'junit.xml'], { env: { GITLAB_CI: 'true' } });
  assert.match(run.project.read('junit.xml'), /<testcase [^>]*file="a.test.ts" line="2"/);
});

test('a run that is killed leaves no report, old or partial', async () => {
  const kills = testClass('KillerTest', "@Test kills() { process.kill(process.ppid, 'SIGKILL'); }");
  const own = createProject({ 'a.test.ts': passing() });
  const args = ['--junit', 'out/junit.xml', '-r', 'json=out/events.jsonl'];
  await own.cli(args);
  own.write({ 'a.test.ts': kills });
  const run = await own.cli(args);
  assert.notEqual(run.exitCode, 0);
  assert.deepEqual(readdirSync(own.path('out')), []);
});

test('a run that finds no test file leaves no old report', async () => {
  const run = await runProject({ 'junit.xml': '<testsuites name="annot-test"/>' }, ['--junit', 'junit.xml']);
  assert.deepEqual([run.exitCode, run.project.exists('junit.xml')], [2, false]);
});

test('own reporters can be TypeScript or JavaScript, a factory, a class or an object, and async', async () => {
  const own = createProject({
    'package.json': '{ "type": "module" }',
    'a.test.ts': passing(),
    'label.ts': 'export enum Label { Typed = "typed" }',
    'factory.ts': `import type { ReporterContext } from 'annot-test/runner';
      import { Label } from './label.js';
      export default (context: ReporterContext) => ({
        async onEvent(event: { type: string }) {
          await new Promise((resolve) => setTimeout(resolve, 1));
          if (event.type.startsWith('run-')) context.write(Label.Typed + ' ' + event.type + ';');
        },
      });`,
    'plain.ts':
      'const label: string = "plain"; export default (c: any) => ({ onEvent: (e: any) => e.totals && c.write(label) });',
    'class.js':
      'export default class { takesStandardOutput = true; constructor(c) { this.c = c; } onEvent(e) { if (e.status) this.c.write(e.status); } }',
    'object.cjs': 'module.exports = { onEvent(e) { if (e.totals) console.error(e.totals.passed); } };',
  });
  const run = await own.cli([
    '-r',
    './factory.ts=typed.txt',
    '-r',
    'plain=plain.txt',
    '-r',
    'class.js',
    '-r',
    './object.cjs',
  ]);
  assert.deepEqual([run.exitCode, run.stdout, run.stderr], [0, 'passed', '1\n']);
  assert.equal(own.read('plain.txt'), 'plain');
  assert.equal(own.read('typed.txt'), 'typed run-started;typed run-finished;');
});

test('reporters that throw, reject or hang make the run exit 2, and the other reports are still written', async () => {
  const own = createProject({
    'a.test.ts': failing(),
    'early.js': "module.exports = (c) => ({ onEvent() { c.write('half'); throw new Error('too early'); } });",
    'late.js': "module.exports = { async onEvent(e) { if (e.totals) throw new Error('too late'); } };",
    'stray.js': "setTimeout(() => { throw new Error('from a timer'); }); module.exports = { onEvent() {} };",
    'hangs.js': 'module.exports = { onEvent: () => new Promise(() => {}) };',
  });
  const run = await own.run([
    '-r',
    './early.js=half.txt',
    '-r',
    './late.js',
    '-r',
    './hangs.js',
    '-r',
    './stray.js',
    '--junit',
    'junit.xml',
  ]);
  assert.deepEqual([run.exitCode, run.summary], [2, '0 passed, 1 failed, 0 skipped']);
  for (const fault of [
    /early.js failed: too early \(early.js:1\)/,
    /late.js failed: too late/,
    /from a timer/,
    /hangs.js failed: .*never settled/,
  ]) {
    assert.match(run.output, fault);
  }
  assert.deepEqual([own.exists('half.txt'), own.exists('junit.xml')], [false, true]);
});
