import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertionError,
  errorInfo,
  failed,
  HOSTILE_AS_TEXT,
  hostileRun,
  interruptedRun,
  passed,
  runOf,
} from './support/events.mjs';
import { assertValid, caseNamesIn, needsSchema, needsXmllint, valueAt } from './support/junit-xml.mjs';
import { builtInReporters, report } from './support/report.mjs';
import { sampleRun } from './support/sample-run.mjs';

const failedAttempts = [[assertionError('one')], [errorInfo('two')]];
const retries = runOf([passed('flaky', { failedAttempts }), failed('broken', errorInfo('three'), { failedAttempts })]);
const longRun = runOf([passed('soaks', { durationMs: 12_345_678.9876 })], { finished: { durationMs: 1_000_000 } });
const sample = report('junit', sampleRun);

const runs = { mixed: sampleRun, hostile: hostileRun(), retried: retries, long: longRun, empty: runOf([]) };
for (const [name, events] of Object.entries(runs)) {
  test(`the report of the ${name} run is valid against Jenkins's schema`, needsSchema, () => {
    assertValid(report('junit', events));
  });
}

test('times are plain seconds with three decimals', () => {
  assert.deepEqual(report('junit', longRun).match(/(?<= time=")[^"]*/g), ['1000.000', '12345.679', '12345.679']);
});

test('there is one flat suite for each class of each file, with its counts', () => {
  assert.deepEqual(sample.match(/(?<=^ {2}<testsuite ).*(?= time=)/gm), [
    'name="test/broken.test.ts" file="test/broken.test.ts" tests="1" failures="0" errors="1" skipped="0"',
    'name="test/cart.test.ts.CartTest" file="test/cart.test.ts" tests="5" failures="2" errors="1" skipped="0"',
    'name="test/cart.test.ts.CartTest.WhenEmpty" file="test/cart.test.ts" tests="1" failures="0" errors="0" skipped="0"',
    'name="test/orders.test.ts.OrderTest" file="test/orders.test.ts" tests="3" failures="0" errors="0" skipped="1"',
    'name="test/stock.test.ts.StockTest" file="test/stock.test.ts" tests="2" failures="0" errors="2" skipped="0"',
  ]);
  assert.match(sample, /<testsuites name="annot-test" tests="12" failures="2" errors="4" time="1.234">/);
});

test('an assertion is a failure and any other throw an error, with message, frames and causes', needsXmllint, () => {
  assert.match(valueAt(sample, '//testcase[@name="totals"]/failure'), /^AssertionError: expected the.*- {3}total: 8/s);
  assert.deepEqual(valueAt(sample, '//testcase[@name="reserves"]/error').split('\n'), [
    'Error: cannot connect',
    '    during @BeforeAll connect()',
    '    at run (test/stock.test.ts:7:5)',
    'Caused by: Error: no such file: stock.db',
    '    at run (src/database.ts:31:5)',
  ]);
  assert.match(valueAt(sample, '//testcase[@name="loading the file"]/error'), /test\/broken.test.ts:3:14/);
});

test('the further errors of a test are in its one failure', () => {
  const xml = report('junit', runOf([failed('adds', [assertionError('first'), errorInfo('second')])]));
  assert.match(xml, /<failure [^>]*>AssertionError: first[^<]*Also: Error: second[^<]*<\/failure>\s*<\/testcase>/);
});

test('skip reasons, output and tags are carried', needsXmllint, () => {
  assert.equal(valueAt(sample, '//testcase[@name="refunds"]/skipped/@message'), 'waits for the payment sandbox');
  assert.equal(valueAt(sample, '//testcase[@name="totals"]/system-out'), 'price of tea: 4.5\nrounding up\n');
  assert.equal(valueAt(sample, '//testcase[@name="totals"]/system-err'), 'no currency set\n');
  assert.equal(valueAt(sample, '//testsuite[@file="test/orders.test.ts"]/system-out'), 'listening\n');
  assert.equal(valueAt(sample, '//testsuite[2]/properties/property[@name="tag"]/@value'), 'unit');
});

test('hostile text is read back as text', needsXmllint, () => {
  const xml = report('junit', hostileRun());
  for (const path of ['//error/@message', '//skipped/@message', '//testcase/system-out', '//property/@value']) {
    assert.equal(valueAt(xml, path), HOSTILE_AS_TEXT);
  }
});

test('each failed attempt is a flakyFailure if the test passed, and a rerun if it never did', () => {
  assert.deepEqual(report('junit', retries).match(/(?<=<)(testcase|flaky\w+|rerun\w+|failure|error)\b/g), [
    ...['testcase', 'flakyFailure', 'flakyFailure'],
    ...['testcase', 'error', 'rerunFailure', 'rerunError'],
  ]);
});

test('classname and name are unique, and the same in whatever order the tests ran', () => {
  const named = (method, name, line) => passed(method, { line, durationMs: line, test: { name } });
  const results = [
    named('a', 'adds', 1),
    named('b', 'adds', 2),
    named('c', 'adds (2)', 3),
    named('d', '\x1b[1madds', 4),
    passed('adds', { file: 'test/other.test.ts' }),
    passed('e', { test: { group: 'rows', name: '[1] x' } }),
  ];
  const [forward, backward] = [results, results.toReversed()].map((order) => report('junit', runOf(order)));
  assert.deepEqual(caseNamesIn(forward), [
    ...['adds', 'adds (3)', 'adds (2)', 'adds (4)', 'rows &gt; [1] x'].map(
      (name) => `test/cart.test.ts.CartTest ${name}`,
    ),
    'test/other.test.ts.CartTest adds',
  ]);
  assert.deepEqual(backward.match(/<testcase.*/g).sort(), forward.match(/<testcase.*/g).sort());
});

test('a case has a file and a line only with locations', () => {
  const events = runOf([passed('adds')]);
  assert.match(
    report((context) => builtInReporters.junit(context, { junitLocations: true }), events),
    /<testcase .* file="test\/cart.test.ts" line="5"/,
  );
  assert.doesNotMatch(report('junit', events), /<testcase .* (file|line)=/);
});

test('an interrupted run keeps the results of a file that did not finish', () => {
  assert.equal(caseNamesIn(report('junit', interruptedRun())).at(-1), 'test/pay.test.ts.CartTest pays');
});
