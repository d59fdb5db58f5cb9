import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertMatches, gatherScenarios } from '../model/support/scenarios.mjs';
import { runProject } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

const scenario = gatherScenarios();
const MODULES =
  "import * as fs from 'node:fs'; import * as cp from 'node:child_process'; import { once } from 'node:events'; import { Worker } from 'node:worker_threads';";

const WAYS = {
  writeFileSync: "fs.writeFileSync('/dev/stderr', 'b')",
  'a buffer to /dev/fd/2': "fs.writeFileSync('/dev/fd/2', Buffer.from('b'))",
  'a promise': "await fs.promises.writeFile('/dev/stderr', 'b')",
  'a stream': "await once(fs.createWriteStream('/dev/stderr').end('b'), 'close')",
  'a descriptor': "fs.writeSync(fs.openSync('/dev/stderr', 'w'), 'b')",
  'a copy': "fs.writeFileSync(__dirname + '/b', 'b'); fs.copyFileSync(__dirname + '/b', '/dev/stderr')",
  'a shell': "cp.execSync('printf b > /dev/stderr', { stdio: 'inherit' })",
  'a child that is awaited':
    "await once(cp.spawn('sh', ['-c', 'printf b > /dev/stderr'], { stdio: 'inherit' }), 'exit')",
  'a child that gets our stream':
    "cp.spawnSync('sh', ['-c', 'printf b > /dev/stdout'], { stdio: ['ignore', process.stderr] })",
  'a thread': `await once(new Worker("process.stderr.write('b')", { eval: true }), 'exit')`,
  'a thread that opens the file': `await once(new Worker("require('fs').writeFileSync('/dev/stderr', 'b')", { eval: true }), 'exit')`,
};
for (const [title, write] of Object.entries(process.platform === 'linux' ? WAYS : {})) {
  scenario(
    `nothing is lost around a write by ${title}`,
    `${MODULES} class PrintTest { @Test async prints() { process.stderr.write('a'); ${write}; process.stderr.write('c'); } }`,
    ({ results: [{ stderr, errors }] }) => assert.deepEqual([[...stderr].sort().join(''), errors], ['abc', []]),
  );
}

scenario(
  'a stream that is left corked loses nothing',
  "class PrintTest { @Test corks() { process.stdout.cork(); console.log('held'); } @Test next() { console.log('next'); } }",
  ({ results }) =>
    assert.deepEqual(
      results.map(({ stdout }) => stdout),
      ['held\n', 'next\n'],
    ),
);

scenario(
  'a child that prints all through many tests loses nothing, and a lost worker repeats nothing',
  `${MODULES} class ServerTest {
    static child: cp.ChildProcess;
    @Test starts() { ServerTest.child = cp.spawn(process.execPath, ['-e', 'for (let n = 0; n < 20000; n++) fs.writeSync(1, "x"); console.error("ready"); setTimeout(() => {}, 9000)'], { stdio: ['ignore', 'inherit', 'pipe'] }); }
    @TestFactory *meanwhile() {
      let isReady = false;
      ServerTest.child.stderr!.on('data', () => (isReady = true));
      while (!isReady) yield dynamicTest('waits', () => new Promise((done) => setTimeout(done, 2)));
    }
    @Test dies() { console.error('last'); process.kill(process.pid, 'SIGKILL'); }
  }`,
  ({ results, fileOutput }) => {
    assert.equal(results.map(({ stdout }) => stdout).join('').length + fileOutput.length, 20000);
    assert.equal(results.at(-1).stderr, 'last\n');
  },
);

const warning = gatherScenarios({ files: { 'annot-test.config.json': '{ "unhandledRejections": "warn" }' } });
warning(
  "with unhandledRejections: 'warn', a rejection is a warning with its line, and other faults still fail",
  `class LooseTest {
    @Test forgets() { Promise.reject(new Error('loose')); }
    @Test throwsLater() { return new Promise(() => setTimeout(() => fail('thrown'))); }
    @Test asserts() { expect(Promise.resolve(1)).resolves.toBe(2); }
  }`,
  ({ statuses, warnings }) => {
    assert.deepEqual(statuses, ['passed', 'failed', 'failed']);
    assertMatches(warnings.slice(0, 1), [/a\.test\.ts:2 +LooseTest > forgets: Error: loose\n.*unhandled rejection/]);
  },
);

test("GitHub's tenth annotation says how many failures have none", async () => {
  const annotationsOf = async (count) => {
    const source = testClass('A', `@RepeatedTest(${count}) fails() { assert.fail(); }`, { names: 'RepeatedTest' });
    return (await runProject({ 'a.test.ts': source }, ['-r', 'github'])).stdout.match(/^::error.*/gm);
  };
  const [ten, more] = await Promise.all([annotationsOf(10), annotationsOf(25)]);
  assert.deepEqual([ten.length, more.length], [10, 10]);
  assert.match(ten.at(-1), /repetition 10 of 10/);
  assert.match(more.at(-1), /16 more failures[^]*25 tests failed[^]*job summary/);
});
