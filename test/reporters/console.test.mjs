import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { repository } from '../support/project.mjs';
import {
  errorInfo,
  failed,
  fileFinished,
  hostileRun,
  interruptedRun,
  notice,
  passed,
  runOf,
  skipped,
} from './support/events.mjs';
import { loadReporters, plainText, report, startReporter } from './support/report.mjs';
import { sampleRoot, sampleRun } from './support/sample-run.mjs';

/** Set UPDATE_GOLDEN=1 to write the copies anew. */
function assertGolden(name, text) {
  const file = join(repository, 'test/golden/console', `${name}.txt`);
  if (process.env.UPDATE_GOLDEN) writeFileSync(file, text);
  assert.equal(text, readFileSync(file, 'utf8'));
}

const manyFiles = Array.from({ length: 11 }, (_, index) => passed('works', { file: `test/part-${index}.test.ts` }));

test('a small run shows the tree, each failure and the ending', () => {
  assertGolden('small-run', report('console', sampleRun, { root: sampleRoot }));
});

test('a large run shows a line for each file, and only the tests that need a look', () => {
  const results = [
    passed('is quiet'),
    passed('prints', { stdout: 'a value\n' }),
    skipped('waits', 'not built yet'),
    failed('breaks', errorInfo('broken')),
  ];
  assertGolden('large-run', report('console', runOf([...manyFiles, ...results])));
});

test('an interrupted run shows what finished, also of a file that did not', () => {
  assertGolden('interrupted', report('console', interruptedRun()));
});

test('tree lists every test of a large run', () => {
  assert.equal(report('tree', runOf(manyFiles)).match(/✓ works/g).length, 11);
});

test('a file with very many tests takes one line', () => {
  const events = runOf(Array.from({ length: 101 }, (_, index) => passed(`case ${index}`)));
  assert.match(report('console', events), /^✓ test\/cart.test.ts \(101 tests, 30 ms\)\n\nRan 1 file/);
});

test('a file whose tests were all filtered out gets a line only if it printed', () => {
  const text = report('console', runOf([fileFinished('quiet.ts'), fileFinished('loud.ts', { stderr: 'hello' })]));
  assert.doesNotMatch(text, /quiet/);
  assert.match(text, /loud.ts .*\n {2}stderr │ hello\n/);
});

test('dot prints a mark for each test, then the ending of the console', () => {
  const [dots, console] = ['dot', 'console'].map((name) => report(name, sampleRun).split('\nFailures\n'));
  assert.equal(dots[0], 'Note: Running the files that changed since main.\n..FF.F.s!FFF\n');
  assert.equal(dots[1], console[1]);
});

test('dots wrap at the width of the terminal', () => {
  assert.match(report('dot', runOf(manyFiles), { terminal: { columns: 5 } }), /^\.{5}\n\.{5}\n\.\n\nRan/);
});

test('a note is shown as it arrives', () => {
  const { writes, send } = startReporter('console');
  send(runOf([])[0], notice('info', 'Waiting for the debugger.'));
  assert.deepEqual(writes, ['Note: Waiting for the debugger.\n']);
});

test('colour changes no text', () => {
  const coloured = report('console', sampleRun, { color: true });
  assert.ok(coloured.endsWith('\x1b[32m5 passed\x1b[39m, \x1b[31m6 failed\x1b[39m, \x1b[33m1 skipped\x1b[39m\n'));
  assert.equal(plainText(coloured), report('console', sampleRun));
});

for (const name of ['console', 'dot']) {
  test(`${name}: a user's text cannot drive the terminal, command GitHub or pass for the totals`, () => {
    const text = report(name, hostileRun());
    assert.doesNotMatch(text, /[^\P{Cc}\n]|\p{Cs}/u);
    assert.doesNotMatch(text, /^\s*::|##\[/m);
    assert.deepEqual(text.match(/^\d+ passed.*/gm), ['1 passed, 1 failed, 1 skipped']);
    assert.ok(text.endsWith('\n1 passed, 1 failed, 1 skipped\n'));
    assert.match(text, /│ ::error::forged\n/);
  });
}

test('a green run without colour loads no package', () => {
  const { builtInReporters, required } = loadReporters();
  for (const factory of [builtInReporters.console, builtInReporters['exception-log']])
    report(factory, runOf(manyFiles));
  assert.deepEqual(new Set(required), new Set(['node:fs', 'node:path']));
});
