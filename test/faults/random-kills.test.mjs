import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { IMPORTS } from '../loading/support/situations.mjs';
import { createProject } from '../support/project.mjs';

/** Try more with KILL_SEEDS=2,3,4. */
const SEEDS = (process.env.KILL_SEEDS ?? '1').split(',').map(Number);
const FILES = 8;
const KILLS = 8;

function randomFrom(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const NOTE = `
  import { appendFileSync } from 'node:fs';
  export function note(what: string) {
    appendFileSync('log', process.pid + ' ' + what + '\\n');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
  }`;

const RESOURCE = `
  import { appendFileSync } from 'node:fs';
  import { defineResource } from 'annot-test';
  export const resource = defineResource(({ onClose }) => {
    appendFileSync('resource-log', 'start ');
    onClose(() => appendFileSync('resource-log', 'stop'));
    return process.pid;
  });`;

/** B holds its lock as a class, and in every fourth file runs alone. */
const classOf = (name, index) => `
  ${name === 'A' ? '' : index % 4 === 0 ? '@Isolated' : "@ResourceLock('other') @ResourceLock('db', 'read')"}
  class ${name} {
    @Shared(resource) static host: number;
    @Test @ResourceLock('db') @ResourceLock('other') async locked() {
      process.kill(${name}.host, 0);
      note(id + '${name}.locked');
      await new Promise((done) => setTimeout(done, 5));
      note('unlocked');
    }
    @BeforeAll static open() { note('hook'); }
    @AfterAll static close() { note('hook'); }
    @AfterEach tidy() { note('hook'); }
    @Test plain() { note(id + '${name}.plain'); }
    @Test async waits() { note(id + '${name}.waits'); await new Promise((done) => setTimeout(done, 1)); }
    @ParameterizedTest @ValueSource(1, 2, 3) rows(row: number) { note(id + '${name}.rows[' + row + ']'); }
    @TestFactory made() { return [1, 2].map((n) => dynamicTest('made', () => note(id + '${name}.made[' + n + ']'))); }
  }`;

const names = Array.from({ length: FILES }, (_, index) => `${index}.test.ts`);
const sourceOf = (file, index) => `${IMPORTS} import { Isolated, ResourceLock, Shared } from 'annot-test';
  import { note } from './note'; import { resource } from './resource';
  const id = '${file}::'; note('load'); ${classOf('A', index)} ${classOf('B', index)}`;
const METHODS = { locked: [''], plain: [''], waits: [''], rows: ['[1]', '[2]', '[3]'], made: ['[1]', '[2]'] };

const logOf = (project) =>
  (project.exists('log') ? project.read('log').split('\n').slice(0, -1) : []).map((line) => line.split(' '));

/** The seed picks how far the run has got at each kill, and the scheduler adds the rest of the chance. */
async function killAtRandom(project, running, random) {
  const killed = new Set();
  let isOver = false;
  void running.finally(() => (isOver = true));
  for (let next = 1 + random() * 30; !isOver && killed.size < KILLS; await sleep(1)) {
    const log = logOf(project);
    const pid = log.at(-1)?.[0];
    if (log.length < next || killed.has(pid)) continue;
    killed.add(pid);
    next = log.length + 1 + random() * 30;
    try {
      process.kill(Number(pid), 'SIGKILL');
    } catch {
      // It has just run out of files.
    }
  }
}

/** Another worker may get the lock before its holder lets go only if the holder is dead, and so says nothing more. */
function assertLockWasExclusive(log) {
  const displaced = new Set();
  let holder;
  for (const [pid, what] of log) {
    assert.ok(!displaced.has(pid), `${pid} was still running when its lock was given away`);
    if (what === 'unlocked') holder = undefined;
    if (!what.endsWith('.locked')) continue;
    if (holder) displaced.add(holder);
    holder = pid;
  }
}

for (const seed of SEEDS) {
  test(`workers killed at random: one result for each test, and none run twice (seed ${seed})`, async () => {
    const project = createProject({
      'note.ts': NOTE,
      'resource.ts': RESOURCE,
      ...Object.fromEntries(names.map((file, index) => [file, sourceOf(file, index)])),
    });
    const running = project.run(['--workers', '2', '--timeout', '60000']);
    await killAtRandom(project, running, randomFrom(seed));
    const run = await running;

    const ran = logOf(project)
      .map(([, what]) => what)
      .filter((what) => what.includes('::'));
    const results = new Map(run.results.map((result) => [result.test.id, result]));
    assert.equal(new Set(ran).size, ran.length, 'a test ran twice');
    assert.equal(results.size, run.results.length, 'a test has two results');
    for (const id of ran) assert.ok(results.has(id), `${id} ran and has no result`);
    for (const [id, { status, errors }] of results) {
      if (status === 'passed') assert.ok(ran.includes(id), `${id} passed without running`);
      else assert.match(errors[0].message, /^The worker process (?:was killed|exited)/, id);
    }

    for (const file of names.filter((name) => !results.has(`${name}::@load`))) {
      for (const [method, cases] of Object.entries(METHODS)) {
        for (const id of [`${file}::A.${method}`, `${file}::B.${method}`]) {
          // A method that is lost before its rows are known fails in their place.
          assert.ok(
            results.get(id)?.status === 'failed' || cases.every((row) => results.has(id + row)),
            `${id} has no result`,
          );
        }
      }
    }
    assertLockWasExclusive(logOf(project));
    assert.equal(project.read('resource-log'), 'start stop');
    const finishedFiles = run.events.filter(({ type }) => type === 'file-finished').map(({ file }) => file);
    assert.deepEqual(finishedFiles.sort(), names);
    assert.equal(run.exitCode, run.results.some(({ status }) => status === 'failed') ? 1 : 0);
    assert.ok(new Set(logOf(project).map(([pid]) => pid)).size > 2, 'no worker was replaced');
  });
}
