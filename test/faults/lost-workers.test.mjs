import assert from 'node:assert/strict';
import { assertOutcomes, checking, gatherSituations, IMPORTS } from '../loading/support/situations.mjs';

// Several workers, since a stuck one mostly waits to be stopped. Each situation has its own @Timeout.
const situation = gatherSituations({ args: ['--workers', '3'], env: { NODE_OPTIONS: '--max-old-space-size=100' } });

const KILL = "process.kill(process.pid, 'SIGKILL')";
const LOST = /^failed: The worker process (?:was killed by SIG\w+|exited with code \d+)\.$/;
const SPIN = 'for (;;);';
const NEVER = 'await new Promise(() => {})';
const classOf = (members, top = '') => ({ 'a.test.ts': `${IMPORTS} ${top}\nclass FaultTest { ${members} }` });

/** The culprit fails with the cause, between two tests that pass. */
function culprit(title, body, outcome, annotations = '') {
  situation(
    `a test that ${title} fails, and the rest still run`,
    classOf(`@Test before() {} @Test ${annotations} async culprit() { ${body} } @Test after() {}`),
    (view) => assertOutcomes(view, { before: 'passed', culprit: outcome, after: 'passed' }),
  );
}

culprit('spins', SPIN, /^failed: The test timed out after 50 ms\. It never yielded/, '@Timeout(50)');
culprit('spins through promises', 'for (;;) await 0;', /^failed: The test timed out after 50 ms/, '@Timeout(50)');
culprit('awaits what never settles', NEVER, /^failed: The test timed out after 50 ms/, '@Timeout(50)');
culprit(
  'blocks for too long, and then ends',
  'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);',
  /timed out after 20 ms/,
  '@Timeout(20)',
);
culprit('calls process.exit(0)', 'process.exit(0);', /^failed: process\.exit\(0\) was called/);
culprit(
  'catches what process.exit throws',
  'try { process.exit(); } catch {}',
  /^failed: process\.exit\(\) was called/,
);
culprit(
  'calls process.exit in a callback',
  `setTimeout(() => process.exit(0)); ${NEVER}`,
  /^failed: process\.exit\(0\) was called/,
);
culprit('imports exit by name', "(await import('node:process')).exit(0);", /^failed: process\.exit\(0\) was called/);
culprit('really exits with code 0', 'process.reallyExit(0);', 'failed: The worker process exited with code 0.');
culprit('is killed', KILL, LOST);
culprit('is sent SIGTERM', `process.kill(process.pid, 'SIGTERM'); ${NEVER}`, LOST);
culprit('runs out of memory', 'const kept = []; for (;;) kept.push(Array(1e6).fill(0.5));', /ran out of memory/);
culprit('overflows the stack', 'const again = () => again(); again();', /Maximum call stack/);
culprit(
  'removes the handlers and throws',
  `process.removeAllListeners(); setTimeout(() => { throw new Error('loose'); }); ${NEVER}`,
  /^failed/,
);

situation(
  'what a test printed before it died is kept',
  classOf(`@Test dies() { console.log('last words'); ${KILL}; }`),
  ({ results }) =>
    assert.deepEqual(
      results.map(({ status, stdout }) => [status, stdout]),
      [['failed', 'last words\n']],
    ),
);

situation(
  'a row and a dynamic test that die take no other with them',
  classOf(`
    @ParameterizedTest('row {0}') @ValueSource(1, 2, 3) rows(row: number) { if (row === 2) ${KILL}; }
    @TestFactory made() { return [1, 2, 3].map((n) => dynamicTest('made ' + n, () => { if (n === 2) ${KILL}; })); }`),
  (view) =>
    assertOutcomes(view, {
      'row 1': 'passed',
      'row 2': LOST,
      'row 3': 'passed',
      'made 1': 'passed',
      'made 2': LOST,
      'made 3': 'passed',
    }),
);

const OTHER_CLASS = 'class OtherTest { @Test other() {} }';
const withOtherClass = (members) => ({ 'a.test.ts': `${classOf(members)['a.test.ts']} ${OTHER_CLASS}` });

for (const [title, body] of [
  ['spins', SPIN],
  ['never settles', NEVER],
]) {
  const timedOut = (hook) => new RegExp(`^failed: @${hook} hook\\(\\) timed out after 50 ms`);
  situation(
    `a @BeforeAll that ${title} fails its class`,
    withOtherClass(`@BeforeAll @Timeout(50) static async hook() { ${body} } @Test one() {} @Test two() {}`),
    (view) => assertOutcomes(view, { one: timedOut('BeforeAll'), two: timedOut('BeforeAll'), other: 'passed' }),
  );
  situation(
    `an @AfterEach that ${title} fails its test`,
    withOtherClass(`@AfterEach @Timeout(50) async hook() { ${body} } @Test one() {}`),
    (view) => assertOutcomes(view, { one: timedOut('AfterEach'), other: 'passed' }),
  );
  situation(
    `an @AfterAll that ${title} is a failure of its own`,
    withOtherClass(`@AfterAll @Timeout(50) static async hook() { ${body} } @Test one() {}`),
    (view) => assertOutcomes(view, { one: 'passed', '@AfterAll hook()': timedOut('AfterAll'), other: 'passed' }),
  );
}

situation('a file that exits as it loads fails', { 'a.test.ts': checking('process.exit(0);') }, (view) =>
  assertOutcomes(view, { 'loading the file': /process\.exit\(0\)/ }),
);
situation('a file that is killed as it loads fails', { 'a.test.ts': checking(`${KILL};`) }, (view) =>
  assertOutcomes(view, { 'loading the file': LOST }),
);

situation(
  'tests fail if their file cannot be loaded again after a loss',
  classOf(
    `@Test dies() { fs.writeFileSync(mark, ''); ${KILL}; } @Test after() {}`,
    `import fs from 'node:fs'; const mark = __dirname + '/mark'; if (fs.existsSync(mark)) ${KILL};`,
  ),
  (view) => assertOutcomes(view, { dies: LOST, after: LOST }),
);
