// A preloaded script stands in for a version of Node whose undocumented parts have changed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

function runOn(change, files) {
  const project = createProject({ 'other-node.cjs': `process.noDeprecation = true; ${change}`, ...files });
  return project.run(['-j', '1'], {
    env: { NODE_OPTIONS: `--require ${JSON.stringify(project.path('other-node.cjs'))}` },
  });
}

const confined = (deed) => ({
  'a.test.ts': `import { Sandbox, Test } from 'annot-test'; import fs from 'node:fs';
    class WriteTest { @Test @Sandbox confined() { try { ${deed} } catch {} } @Test free() {} }`,
});

for (const [situation, change] of [
  ['has no bindings to give', 'delete process.binding'],
  ['gives copies of its bindings', 'const { binding } = process; process.binding = (name) => ({ ...binding(name) })'],
]) {
  test(`a sandboxed test fails, and others run, on a Node that ${situation}`, async () => {
    const run = await runOn(change, confined("fs.writeFileSync('made', '')"));
    assert.deepEqual(run.statuses, { confined: 'failed', free: 'passed' });
    assert.match(
      run.errorsOf('confined')[0],
      /^The sandbox cannot be kept on Node [\d.]+: it does not let us see writes/,
    );
    assert.equal(run.project.exists('made'), false);
  });
}

test('a sandboxed test fails when Node writes through a call that we do not know', async () => {
  const change = `const binding = process.binding('fs'), { mkdir } = binding;
    binding.conjure = (path) => mkdir(path, 0o777, false); require('fs').conjure = (path) => binding.conjure(path);`;
  const run = await runOn(change, confined("fs.conjure('made')"));
  assert.match(run.errorsOf('confined')[0], /cannot tell whether the call conjure of fs writes/);
  assert.equal(run.project.exists('made'), false);
});

test('each file gets a worker of its own on a Node whose timers cannot be read', async () => {
  const change = `const timers = require('timers'), { setTimeout } = timers;
    timers.setTimeout = (...args) => Object.assign(setTimeout(...args), { _repeat: undefined });`;
  const source = "it('tells', () => console.log(process.pid));";
  const run = await runOn(change, { 'a.test.ts': source, 'b.test.ts': source });
  assert.equal(run.exitCode, 0);
  assert.notEqual(run.results[0].stdout, run.results[1].stdout);
  assert.match(run.output, /the clean-up after a file cannot see its timers/);
});
