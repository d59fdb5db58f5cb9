import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Parser } from 'tap-parser';
import { HOSTILE_AS_TEXT, hostileRun, interruptedRun, notice, passed, runOf, skipped } from './support/events.mjs';
import { report } from './support/report.mjs';
import { sampleRun } from './support/sample-run.mjs';

function parse(events) {
  const parsed = Parser.parse(report('tap', events), { strict: true });
  const all = (type) => parsed.filter(([found]) => found === type).map(([, value]) => value);
  assert.deepEqual([all('version'), all('extra'), all('child')], [[14], [], []]);
  return { points: all('assert'), comments: all('comment'), result: all('complete')[0] };
}

test('a green run is ok, warnings and skipped tests included', () => {
  const { points, result } = parse(
    runOf([passed('adds'), skipped('a', 'later'), skipped('b'), notice('warning', 'x')]),
  );
  assert.deepEqual([result.ok, result.plan.end], [true, 3]);
  assert.deepEqual(
    points.map(({ skip }) => skip),
    [false, 'later', true],
  );
});

test('a failure carries its message, place, both sides and output', () => {
  const { points, comments, result } = parse(sampleRun);
  const { ok, diag } = points.find(({ name }) => name === 'test/cart.test.ts > CartTest > totals');
  assert.deepEqual([ok, result.ok], [false, false]);
  assert.equal(diag.message, 'expected the summaries to be equal');
  assert.deepEqual(diag.at, { file: 'test/cart.test.ts', line: 7, column: 5 });
  assert.match(diag.expected + diag.actual, /total: 8.*total: 9/s);
  assert.ok(comments.includes('# stdout: rounding up\n'));
});

test('hostile text makes no directive, test or plan', () => {
  const { points, result } = parse(hostileRun());
  assert.doesNotMatch(report('tap', hostileRun()), /^\s*::|##\[/m);
  assert.deepEqual([result.count, result.fail, result.skip, result.todo], [3, 1, 1, 0]);
  assert.equal(points[0].diag.message, HOSTILE_AS_TEXT);
  assert.ok(points[0].name.endsWith(HOSTILE_AS_TEXT.replaceAll('\n', '\\n')));
});

test('a name that ends in a brace or a backslash opens no subtest and hides no directive', () => {
  const { points, result } = parse(runOf([passed('parses {'), skipped('ends in \\', 'why {'), passed('last')]));
  assert.deepEqual([result.ok, result.count, result.skip], [true, 3, 1]);
  assert.ok(points.every(({ buffered }) => !buffered));
});

test('an error of the whole run is not ok', () => {
  const { points, result } = parse(
    runOf([passed('adds'), notice('error', 'Too little coverage')], { finished: { exitCode: 1 } }),
  );
  assert.deepEqual([result.ok, result.count, points[1].name], [false, 2, 'Too little coverage']);
});

test('no exit code but 0 is ok', () => {
  assert.equal(parse(runOf([], { finished: { exitCode: 2 } })).result.ok, false);
});

test('an interrupted run bails out after what finished', () => {
  const { points, result } = parse(interruptedRun());
  assert.deepEqual([points.length, result.bailout], [2, 'Interrupted']);
});
