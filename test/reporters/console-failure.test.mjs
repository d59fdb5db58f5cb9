import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { expect } from 'expect';
import { createProject } from '../support/project.mjs';
import { assertionError, errorInfo, failed, passed, runOf } from './support/events.mjs';
import { report } from './support/report.mjs';

const show = (errors, context) => report('console', runOf([failed('adds', errors)]), context);
const showComparison = (expected, actual, context) =>
  show(assertionError('differ', { comparison: { expected, actual } }), context);
const numberedLines = (count, prefix) => Array.from({ length: count }, (_, index) => `${prefix} ${index}`).join('\n');

function messageOf(check) {
  try {
    check();
  } catch (error) {
    return error.message;
  }
}

const colouredCases = {
  'a comparison': { message: 'differ', comparison: { expected: '[\nwanted\n]', actual: '[\nfound\n]' } },
  "Jest's diff": { message: messageOf(() => expect(['found']).toEqual(['wanted'])) },
  "Jest's two values": { message: messageOf(() => expect('found').toBe('wanted')) },
  "node:assert's diff": { message: messageOf(() => assert.deepEqual(['found'], ['wanted'])) },
};

for (const [name, { message, comparison }] of Object.entries(colouredCases)) {
  test(`in ${name}, what was expected is green and what was found is red`, () => {
    const lines = show(assertionError(message, { comparison }), { color: true }).split('\n');
    assert.ok(lines.find((line) => line.includes('wanted')).startsWith('  \x1b[32m'));
    assert.ok(lines.find((line) => line.includes('found')).startsWith('  \x1b[31m'));
  });
}

test('a list in a message is not taken for a diff', () => {
  assert.match(show(errorInfo('missing:\n- name\n+ more'), { color: true }), /\n {2}- name\n {2}\+ more\n/);
});

test('a small change in a huge value shows the change and its surroundings', () => {
  const expected = numberedLines(100_000, 'row');
  const text = showComparison(expected, expected.replace('row 50000\n', 'changed\n'));
  assert.match(text, /… 49997 equal lines\n.*49997\n.*49998\n.*49999\n {2}- row 50000\n {2}\+ changed\n.*row 50001\n/);
});

for (const count of [5000, 100_000]) {
  test(`values of ${count} lines with nothing in common show the start of each`, () => {
    const text = showComparison(numberedLines(count, 'left'), numberedLines(count, 'right'));
    assert.match(text, new RegExp(`- left 49\n {2}- … ${count - 50} more lines\n {2}\\+ right 0\n`));
    assert.ok(text.length < 3000);
  });
}

test('a diff with very many changes is cut, and says so', () => {
  const expected = numberedLines(1000, 'row');
  assert.match(showComparison(expected, expected.replaceAll('5\n', '5!\n')), /… more differences follow\n/);
});

test('long output, messages, lines and diffs are folded, and -r tree shows them whole', () => {
  const comparison = { expected: numberedLines(500, 'old'), actual: numberedLines(500, 'new') };
  const errors = [assertionError('differ', { comparison }), errorInfo(numberedLines(500, 'said'))];
  const events = runOf(
    [
      failed('adds', errors, { stderr: `${'x'.repeat(5000)}end` }),
      passed('logs', { stdout: numberedLines(500, 'log') }),
    ],
    { fileOutput: { 'test/cart.test.ts': { stdout: numberedLines(59, 'short') } } },
  );
  const [folded, whole] = ['console', 'tree'].map((name) => report(name, events));
  for (const hidden of ['old 250', 'new 250', 'said 250', 'log 250', 'xend'])
    assert.deepEqual([folded.includes(hidden), whole.includes(hidden)], [false, true], hidden);
  for (const kept of ['old 0', 'new 0', 'said 0', 'said 499', 'log 0', 'log 499', 'short 35'])
    assert.ok(folded.includes(kept), kept);
  assert.deepEqual(folded.match(/(?:… \d+ more \w+|The diff is cut short)(?= \(-r tree shows all\))/g), [
    '… 450 more lines',
    'The diff is cut short',
    '… 450 more lines',
    '… 4004 more characters',
  ]);
  assert.doesNotMatch(whole, /shows all/);
});

test('of a very long line, the part that differs is shown', () => {
  const [start, end] = ['a'.repeat(10_000), 'z'.repeat(10_000)];
  assert.match(showComparison(`${start}X${end}`, `${start}Y${end}`), /- …a{40}Xz+…\n {2}\+ …a{40}Yz+…\n/);
});

test('a difference in control characters alone can be seen', () => {
  assert.match(showComparison('a\r\nb', '\x1b[1ma\nb'), /- a\\r\n {2}\+ \\x1b\[1ma\n/);
});

test('two values that print alike are said to', () => {
  assert.match(showComparison('[Function f]', '[Function f]'), /print alike/);
});

test('members, causes and further errors are all shown', () => {
  const members = [errorInfo('first'), errorInfo('second', { cause: errorInfo('root') })];
  const text = show([errorInfo('both', { members }), errorInfo('late', { during: '@AfterEach close()' })]);
  assert.match(text, /Error 1 of 2: Error: first.*Error 2 of 2: Error: second.*Caused by: Error: root/s);
  assert.match(text, /During @AfterEach close\(\):\n {2}Also: Error: late/);
});

test('a long stack is cut short', () => {
  const frames = Array.from({ length: 10 }, (_, index) => ({ file: 'a.ts', line: index + 1, column: 1 }));
  assert.match(show(errorInfo('deep', { frames })), /at <anonymous> \(a.ts:6:1\)\n +… 4 more frames\n/);
});

test('a test that shares a failure keeps an error of its own', () => {
  const [shared, sharedFailure] = [errorInfo('no database'), 'connect'];
  const results = [failed('a', shared, { sharedFailure }), failed('b', [shared, errorInfo('own')], { sharedFailure })];
  assert.match(report('console', runOf(results)), /Also: Error: own/);
});

test('the caret points at the column in a file with a byte-order mark, CRLF and tabs', () => {
  const { root } = createProject({ 'a.ts': '\ufeff\tcall(bad);\r\nnext();\r\n' });
  const text = show(errorInfo('bad', { file: 'a.ts', line: 1, column: 7 }), { root });
  assert.ok(text.includes('  > 1 │   call(bad);\n      │        ^\n    2 │ next();\n'), text);
});

test('no source is shown from outside the root, or past the end of a file', () => {
  const project = createProject({ 'outside.ts': 'outside', 'app/short.ts': 'short' });
  const errors = [errorInfo('a', { file: '../outside.ts', line: 1 }), errorInfo('b', { file: 'short.ts', line: 2 })];
  assert.doesNotMatch(show(errors, { root: project.path('app') }), /│/);
});

test('a shell reads the rerun command back as the id', { skip: process.platform === 'win32' && 'needs bash' }, () => {
  for (const id of [
    'a.ts::A.b',
    'my tests/a.ts::A.b[2]',
    'a.ts::A.it\'s "$HOME" `x` \\ !',
    "a.ts::A.two\nlines'\\\x1b",
  ]) {
    const events = runOf([failed('adds', errorInfo('no'), { test: { id } })]);
    const [, command] = /Run again: (.*)/.exec(report('console', events, { rerunCommand: ['printf', '%s'] }));
    assert.equal(execFileSync('bash', ['-c', command], { encoding: 'utf8' }), id);
  }
});
