// Once a worker has parsed much, it reads trees straight from the parser's memory.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cli, createProject, start } from '../support/project.mjs';

const large = `${'// é😀 filler\n'.repeat(8000)}import { one } from './one';\nexport const two = one + \\u006fne;\n`;
const files = {
  'one.ts': 'export const one = 1;',
  'large.ts': large,
  'a.test.ts': `it('loads', () => {
    jest.useFakeTimers();
    const spy = jest.spyOn(globalThis, 'clearTimeout');
    expect(require('./large').two).toBe(2);
    expect([jest.getTimerCount(), spy.mock.calls.length, clearTimeout]).toEqual([0, 0, spy]);
  });`,
};

test('a large file that is compiled under fake timers leaves no trace in them', async () => {
  const run = await createProject(files).run();
  assert.equal(run.summary, '1 passed, 0 failed, 0 skipped', run.output);
});

const meddlings = {
  'a stubbed encoder': [
    'globalThis.TextEncoder = class { encodeInto(text) { return { read: text.length, written: 0 }; } };',
    '',
  ],
  'a spy on the encoder': [
    "const spy = jest.spyOn(TextEncoder.prototype, 'encodeInto');",
    'expect(spy).not.toBeCalled();',
  ],
  'a deleted timer': [
    'const usual = clearTimeout; delete globalThis.setTimeout;',
    "expect(['setTimeout' in globalThis, clearTimeout]).toEqual([false, usual]);",
  ],
};

for (const [name, [before, after]] of Object.entries(meddlings)) {
  test(`it is compiled rightly under ${name}, which stays as it was`, async () => {
    const body = `${before} expect(require('./large').two).toBe(2); ${after}`;
    const run = await createProject({ ...files, 'a.test.ts': `it('loads', () => { ${body} });` }).run();
    assert.equal(run.summary, '1 passed, 0 failed, 0 skipped', run.output);
  });
}

// Node 22 itself needs more to load an ES module.
const skip = process.platform !== 'linux' || process.version.startsWith('v22.');

test('it loads with little address space too', { skip }, async () => {
  const command = ['-c', 'ulimit -v 2000000 && exec "$@"', 'sh', process.execPath, cli];
  const run = await start('sh', command, { cwd: createProject(files).root }).finished;
  assert.match(run.stdout, /1 passed, 0 failed/, run.output);
});
