import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { hostileRun, passed, runOf } from './support/events.mjs';
import { builtInReporters, report } from './support/report.mjs';

// The GitHub reporter would append to the summary of a job that runs these tests.
delete process.env.GITHUB_STEP_SUMMARY;

const unknownEvent = { type: 'from-a-later-release' };

test('each event is one line, and survives UTF-8 unchanged', () => {
  const events = [...hostileRun(), unknownEvent];
  const lines = Buffer.from(report('json', events)).toString().split('\n');
  assert.equal(lines.pop(), '');
  assert.deepEqual(lines.map(JSON.parse), events);
});

test('no text in an event can command GitHub', () => {
  assert.doesNotMatch(report('json', hostileRun()), /##\[/);
});

// Never write this file anew: it stands for those that users have saved.
test('every reporter reads a file saved in version 1', () => {
  const saved = readFileSync(new URL('saved-events-v1.jsonl', import.meta.url), 'utf8');
  const events = saved.trimEnd().split('\n').map(JSON.parse);
  for (const name of Object.keys(builtInReporters)) assert.match(report(name, events), /-1 is no quantity/, name);
  assert.ok(report('console', events).endsWith('\n5 passed, 6 failed, 1 skipped\n'));
});

test('the other reporters ignore an event of a type that they do not know', () => {
  for (const name of Object.keys(builtInReporters).filter((name) => name !== 'json')) {
    assert.equal(report(name, runOf([unknownEvent, passed('adds')])), report(name, runOf([passed('adds')])));
  }
});
