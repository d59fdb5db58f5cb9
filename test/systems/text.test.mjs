// Text as Windows writes it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, runProject } from '../support/project.mjs';

test('a diff shows that two texts differ in their line endings', async () => {
  const run = await runProject({
    'a.test.ts': String.raw`const unix = 'one\ntwo\n', dos = 'one\r\ntwo\r\n';
      it('text', () => expect(dos).toBe(unix));
      it('field', () => expect({ text: unix }).toEqual({ text: dos }));
      it('plain', () => { throw new Error('first\r\nsecond'); });`,
  });
  assert.match(run.stdout, /^ {2}- two\n {2}\+ two\\r$/m);
  assert.match(run.stdout, /^ {2}- two\\r$/m);
  assert.match(run.stdout, /Error: first\n {2}second$/m);
});

test('merge reads events that PowerShell saved as UTF-16, and a later run knows them for a report', async () => {
  const project = createProject({ 'a.test.ts': "it('grüßt', () => {});" });
  const text = `\ufeff${(await project.cli(['-r', 'json'])).stdout.replaceAll('\n', '\r\n')}`;
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le').swap16(), Buffer.from(text, 'utf16le')]) {
    project.write({ 'run.jsonl': bytes });
    assert.deepEqual((await project.run(['merge', 'run.jsonl'])).statuses, { grüßt: 'passed' });
  }
  const { exitCode, stderr } = await project.cli(['-r', 'json=run.jsonl']);
  assert.deepEqual([exitCode, stderr], [0, '']);
});
