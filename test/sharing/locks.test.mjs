import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dialects } from '../support/project.mjs';
import { numbered, peakOf, tracedProject } from './support.mjs';

const BUSY = `trace('in'); await sleep(40); trace('out');`;
/** Without it, the first worker could be done before the others have started. */
const meeting = (count) =>
  `@Timeout(0) class Meet { @Test async meets() { trace('here'); await untilTraced('here', ${count}); } }`;

test('locks on methods, classes and base classes keep workers apart, in whatever order they are written', async () => {
  const classes = [
    `class A { @Test @ResourceLock('a') @ResourceLock('b') async a() { ${BUSY} } }`,
    `@ResourceLock('b') abstract class Base {} class A extends Base {
      @BeforeAll static open() { trace('in'); } @AfterAll static close() { trace('out'); }
      @Test @ResourceLock('a') async a() { await sleep(40); } }`,
    `@ResourceLock('a', 'read') class A {} @Nested(A) class B { @Test @ResourceLock('b') @ResourceLock('a') async a() { ${BUSY} } }
     @Execution('concurrent') class C { @ParameterizedTest @ValueSource(1, 2) @ResourceLock('b') async a(_: number) { ${BUSY} } }`,
  ];
  const project = tracedProject({ ...dialects.legacy, ...numbered(3, (index) => meeting(3) + classes[index]) });
  const run = await project.run(['-j', '3', '--timeout', '60000']);
  assert.match(run.summary, /8 passed, 0 failed/, run.output);
  assert.equal(peakOf(project.trace()), 1);
});

test('readers overlap, waiting is not timed, and a killed holder frees its lock', async () => {
  const reader = `class Reads { @Test @ResourceLock('r', 'read') async reads() { trace('reading'); await untilTraced('reading', 2); } }`;
  const project = tracedProject({
    'holder.test.ts': `${reader} class A { @Test @ResourceLock('db') async holds() {
      trace('held'); await untilTraced('asking'); await sleep(1700); trace('dying'); process.kill(process.pid, 'SIGKILL'); } }`,
    'waiter.test.ts': `${reader} class A {
      @Test async first() { await untilTraced('held'); trace('asking'); }
      @Test @Timeout(500) @ResourceLock('db') waits() { assert.equal(count('dying'), 1); } }`,
  });
  const run = await project.run(['-j', '2', '--timeout', '60000']);
  assert.deepEqual(run.statuses, { reads: 'passed', holds: 'failed', first: 'passed', waits: 'passed' }, run.output);
});

test('an isolated class runs while nothing else does, even beside another that is killed', async () => {
  const plain = `class Plain { @Test async a() { ${BUSY} } @Test @ResourceLock('db') async b() { ${BUSY} } }`;
  const isolated = (end) => `@Isolated class Alone { @BeforeAll static open() { trace('alone'); }
    @Test @ResourceLock('db') async alone() { await sleep(100); trace('done'); ${end} } }`;
  const middles = [isolated(''), isolated(`process.kill(process.pid, 'SIGKILL');`), ''];
  const project = tracedProject(numbered(3, (index) => meeting(3) + middles[index] + plain));
  const run = await project.run(['-j', '3', '--timeout', '60000']);
  assert.match(run.summary, /10 passed, 1 failed/, run.output);
  const trace = project.trace();
  const starts = trace.flatMap((line, at) => (line === 'alone' ? at : []));
  assert.equal(starts.length, 2);
  for (const at of starts) {
    const countBefore = (wanted) => trace.slice(0, at).filter((line) => line === wanted).length;
    assert.deepEqual([trace[at + 1], countBefore('in')], ['done', countBefore('out')]);
  }
});
