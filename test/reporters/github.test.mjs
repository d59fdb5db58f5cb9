import assert from 'node:assert/strict';
import { beforeEach, test } from 'node:test';
import { createProject } from '../support/project.mjs';
import { errorInfo, failed, hostileRun, interruptedRun, passed, runOf } from './support/events.mjs';
import { report } from './support/report.mjs';
import { sampleRun } from './support/sample-run.mjs';

beforeEach(() => {
  delete process.env.GITHUB_WORKSPACE;
  delete process.env.GITHUB_STEP_SUMMARY;
});

function summaryOf(events, earlierText = '') {
  const project = createProject({ 'summary.md': earlierText });
  process.env.GITHUB_STEP_SUMMARY = project.path('summary.md');
  report('github', events);
  return project.read('summary.md');
}

test('an annotation stands at the failing line, with its title and message escaped', () => {
  assert.equal(
    report('github', runOf([passed('adds'), failed('a: 1, b', errorInfo('100%\r\nsure'))])),
    '::error file=test/cart.test.ts,line=7,col=5,title=CartTest > a%3A 1%2C b::' +
      'Error: 100%25%0Asure%0A%0A    at run (test/cart.test.ts:7:5)\n',
  );
});

test('a shared failure is annotated once; flaky tests and notices are annotated too', () => {
  const text = report('github', sampleRun);
  assert.equal(text.match(/cannot connect/g).length, 1);
  assert.match(text, /^::warning file=test\/orders.test.ts,.*title=Flaky%3A OrderTest > ships::Error: the carrier/m);
  assert.match(text, /^::error title=annot-test::Line coverage is 87.5%25/m);
});

test('paths start at the workspace when the root is below it', () => {
  const events = runOf([failed('adds', errorInfo('no'))]);
  process.env.GITHUB_WORKSPACE = '/repo';
  assert.match(report('github', events, { root: '/repo/packages/shop' }), /file=packages\/shop\/test\/cart.test.ts,/);
  assert.match(report('github', events, { root: '/repo-copy' }), /file=test\/cart.test.ts,/);
});

test('hostile text makes no further command or property', () => {
  const lines = report('github', hostileRun())
    .trimEnd()
    .split(/[\r\n]/);
  const shapes = lines.map((line) => line.split('::')[1].replace(/=[^,]*/g, ''));
  assert.deepEqual(shapes, ['error file,line,col,title', 'warning file,line,col,title', 'warning title']);
});

test('the job summary is added to what the step wrote before', () => {
  const summary = summaryOf(sampleRun, 'Built.');
  assert.match(summary, /^Built.\n## annot-test: failed\n\n\*\*5 passed, 6 failed, 1 skipped\*\* in 1.23 s/);
  assert.match(summary, /#### CartTest \\> totals\n\nAt test\/cart.test.ts\\:7\n\n```text\nAssertionError: expected/);
  assert.match(summary, /\| UC-100 \| {2}\| missing \|/);
  assert.match(summary, /refunds \| test\/orders.test.ts \| waits for the payment sandbox \|/);
  assert.match(summaryOf(interruptedRun()), /## annot-test: interrupted/);
});

test('hostile text makes no markup in the job summary', () => {
  const outsideCode = summaryOf(hostileRun()).replace(/^(`{4})text\n.*?\n\1$/gms, '');
  const unescaped = outsideCode.replace(/\\./g, '');
  assert.doesNotMatch(unescaped, /[<`[]|^(::|ok 99)/m);
  const cellCounts = unescaped.match(/^\|.*/gm).map((row) => row.split('|').length - 2);
  assert.deepEqual(cellCounts, Array(9).fill(3));
});

test("the job summary stays under GitHub's limit, and says what it left out", () => {
  const failures = Array.from({ length: 400 }, (_, index) => failed(`t${index}`, errorInfo('é'.repeat(3000))));
  const summary = summaryOf(runOf(failures), 'x'.repeat(300_000));
  assert.ok(Buffer.byteLength(summary) < 1024 * 1024);
  assert.equal(summary.match(/^#### /gm).length + Number(/(\d+) more did not fit/.exec(summary)[1]), 400);
});
