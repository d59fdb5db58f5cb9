import assert from 'node:assert/strict';
import { test } from 'node:test';
import { errorInfo, failed, passed, runOf, skipped } from './support/events.mjs';
import { report, startReporter } from './support/report.mjs';

const SEPARATOR = '-'.repeat(80);

test('an entry has the class, method, places, exception, stack and causes', () => {
  const error = errorInfo('no stock', { type: 'RangeError', cause: errorInfo('closed', { file: 'src/db.ts' }) });
  const events = runOf([passed('adds'), failed('reserves', error, { test: { name: 'reserves an item' } })]);
  assert.deepEqual(report('exception-log', events).split('\n'), [
    'Test:   CartTest > reserves an item',
    'Class:  CartTest',
    'Method: reserves',
    'File:   test/cart.test.ts:5',
    'Thrown: test/cart.test.ts:7',
    '',
    '  RangeError: no stock',
    '      at run (test/cart.test.ts:7:5)',
    '  Caused by: Error: closed',
    '      at run (src/db.ts:7:5)',
    SEPARATOR,
    '1 failure, total time 1.23 s',
    '',
  ]);
});

test('each failure has one separator, whatever its message holds', () => {
  const log = report('exception-log', runOf(['a', 'b'].map((name) => failed(name, errorInfo(`x\n${SEPARATOR}\ny`)))));
  assert.equal(log.split('\n').filter((line) => line === SEPARATOR).length, 2);
  assert.match(log, /\n2 failures, total time/);
});

test('a green run writes nothing', () => {
  const { writes, send } = startReporter('exception-log');
  send(...runOf([passed('adds', { failedAttempts: [[errorInfo('once')]] }), skipped('waits')]));
  assert.deepEqual(writes, []);
});
