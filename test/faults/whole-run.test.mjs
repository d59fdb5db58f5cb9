import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertOutcomes, checking, IMPORTS } from '../loading/support/situations.mjs';
import { createProject, runProject, until } from '../support/project.mjs';

const needsSignals = { skip: process.platform === 'win32' };

/** A process that has ended but that nobody has waited for, as in a container with no init, counts as gone. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

const LEAVE_PROCESSES = `
  const child = require('child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'inherit' });
  require('fs').writeFileSync('draft', process.pid + ' ' + child.pid);
  require('fs').renameSync('draft', 'pids');`;
const allEnd = (project) => until(() => !project.read('pids').split(' ').map(Number).some(isRunning));

test('a top level that spins or never settles fails its file at the timeout', async () => {
  const files = { 'a.test.ts': checking('for (;;);'), 'b.test.ts': checking('await new Promise(() => {});') };
  const run = await runProject(files, ['--timeout', '200', '--workers', '2']);
  const messages = run.results.map(({ errors }) => errors[0].message.split(' ms')[0]).sort();
  assert.deepEqual(messages, ['Loading a.test.ts timed out after 200', 'Loading b.test.ts timed out after 200']);
});

test('an @AfterAll that throws fails the run in every report', async () => {
  const source = `${IMPORTS} class ATest { @Test passes() {} @AfterAll static close() { throw new Error('still' + ' open'); } }`;
  const reports = ['junit', 'tap', 'html', 'github', 'exception-log'];
  const run = await runProject(
    { 'a.test.ts': source },
    reports.flatMap((name) => ['-r', `${name}=out/${name}`]),
  );
  assert.deepEqual([run.exitCode, run.summary], [1, '1 passed, 1 failed, 0 skipped']);
  for (const name of reports) assert.match(run.project.read(`out/${name}`), /still open/, name);
});

test('@Only fails the run where CI is set, and gives its place', async () => {
  const project = createProject({
    'a.test.ts': `${IMPORTS} class ATest {\n@Test other() {}\n@Only @Test chosen() {} }`,
  });
  assert.equal((await project.run()).exitCode, 0);
  const run = await project.run([], { env: { CI: 'true' } });
  assert.equal(run.exitCode, 1);
  assertOutcomes(run, {
    other: 'skipped',
    chosen: 'passed',
    '@Only in CI': /^failed: a\.test\.ts:3 +@Only was left in/,
  });
});

test(
  'a server, an interval and a child process that are left open do not keep the run alive',
  needsSignals,
  async () => {
    const body = `require('net').createServer().listen(0, '127.0.0.1'); setInterval(() => {}, 1000); ${LEAVE_PROCESSES}`;
    const run = await runProject({ 'a.test.ts': checking('', body) });
    assert.equal(run.exitCode, 0, run.output);
    await allEnd(run.project);
  },
);

for (const signal of ['SIGINT', 'SIGTERM', 'SIGKILL']) {
  test(`${signal} leaves no process behind, not even a worker that spins`, needsSignals, async () => {
    const project = createProject({
      'a.test.ts': `${IMPORTS} class ATest { @Test finishes() {} @Test spins() { ${LEAVE_PROCESSES} for (;;); } }`,
    });
    const { child, finished } = project.start(['--timeout', '0', '--junit', 'junit.xml']);
    await until(() => project.exists('pids'));
    child.kill(signal);
    const { exitCode, stdout } = await finished;
    await allEnd(project);
    if (signal === 'SIGKILL') return assert.equal(project.exists('junit.xml'), false);
    assert.equal(exitCode, 130);
    assert.match(stdout, /1 passed, 0 failed/);
    assert.match(project.read('junit.xml'), /name="finishes"[^]*<\/testsuites>/);
  });
}

const LOUD = {
  'a.test.ts': `${IMPORTS} class ATest { @TestFactory *many() {
    for (let i = 0; i < 20; i++) yield dynamicTest('loud', () => { throw new Error('line\\n'.repeat(8000)); });
  } }`,
};

test('a reader that stops early, as head does, causes no stack trace, and the reports are written', async () => {
  const project = createProject(LOUD);
  const { child, finished } = project.start(['--junit', 'junit.xml']);
  child.stdout.destroy();
  const { exitCode, stderr } = await finished;
  assert.deepEqual([exitCode, stderr], [1, '']);
  assert.match(project.read('junit.xml'), /<\/testsuites>/);
});

test('a slow reader gets everything', async () => {
  const project = createProject(LOUD);
  const { child, finished } = project.start(['-r', 'tap', '--junit', 'junit.xml']);
  child.stdout.pause();
  await until(() => project.exists('junit.xml'));
  child.stdout.resume();
  const { stdout } = await finished;
  assert.equal(stdout.match(/^\s*not ok .*loud/gm).length, 20);
  assert.ok(stdout.length > 500_000);
});
