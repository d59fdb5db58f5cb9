import assert from 'node:assert/strict';
import { test } from 'node:test';
import { passed, runOf } from './support/events.mjs';
import { report, startReporter } from './support/report.mjs';

const ERASE_LINE = '\r\x1b[2K';

/** Stops with one file finished and the other in the middle of the test `name`. */
function startRun(t, name, terminal) {
  t.mock.timers.enable({ apis: ['setInterval', 'Date'] });
  const slow = passed(name, { file: 'test/slow.test.ts' });
  const events = runOf([passed('adds'), slow]);
  const { writes, send } = startReporter('console', { terminal });
  send(...events.slice(0, events.indexOf(slow)), { type: 'test-started', test: slow.test });
  return {
    events,
    writes,
    finish: () => send(...events.slice(events.indexOf(slow))),
    lineAfter(milliseconds) {
      t.mock.timers.tick(milliseconds);
      return writes.at(-1).replace(ERASE_LINE, '');
    },
  };
}

test('the progress line counts, and names a test once it has run for long', (t) => {
  const run = startRun(t, 'waits', { columns: 80 });
  assert.match(run.lineAfter(100), /^. 1\/2 files, 1 passed, 0 failed$/);
  assert.match(run.lineAfter(2000), /^. 1\/2 files, 1 passed, 0 failed · CartTest > waits \(2 s\)$/);
});

test('the progress line follows a terminal that gets narrow, and keeps the name', (t) => {
  const terminal = { columns: 80 };
  const run = startRun(t, 'waits for the queue', terminal);
  terminal.columns = 24;
  assert.match(run.lineAfter(100), /^. 1\/2 files, 1 passed, $/);
  assert.match(run.lineAfter(1000), /^. … for the queue \(1 s\)$/);
});

test('a wide character takes two columns of the progress line', (t) => {
  assert.match(startRun(t, '在庫を確認するテスト', { columns: 20 }).lineAfter(1000), /^. …するテスト \(1 s\)$/);
});

test('a file that is slow outside any test is named', (t) => {
  t.mock.timers.enable({ apis: ['setInterval', 'Date'] });
  const { writes, send } = startReporter('console', { terminal: { columns: 80 } });
  send(...runOf([passed('adds')]).slice(0, 2));
  t.mock.timers.tick(3000);
  assert.match(writes.at(-1), /test\/cart.test.ts \(3 s\)$/);
});

test('the progress line leaves no trace, and is not drawn after the run', (t) => {
  const run = startRun(t, 'waits', { columns: 80 });
  run.lineAfter(1500);
  run.finish();
  run.lineAfter(1500);
  const screen = run.writes
    .join('')
    .split('\n')
    .map((line) => line.split(ERASE_LINE).at(-1));
  assert.equal(screen.join('\n'), report('console', run.events));
});

test('the progress line does not keep the process alive', (t) => {
  const setInterval = t.mock.method(globalThis, 'setInterval');
  report('console', runOf([]), { terminal: { columns: 80 } });
  assert.equal(setInterval.mock.calls[0].result.hasRef(), false);
});
