import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const notesItsLoad = "import { appendFileSync } from 'node:fs'; appendFileSync('loads', 'loaded;');";
const passing = { 'a.test.ts': "it('passes', () => {});" };

test('a reporter that throws as it loads runs once', async () => {
  const project = createProject({ ...passing, 'mine.ts': `${notesItsLoad} throw new Error('no token');` });
  const { stderr } = await project.cli(['-r', './mine.ts']);
  assert.match(stderr, /Cannot use the reporter \.\/mine\.ts.*no token/s);
  assert.equal(project.read('loads'), 'loaded;');
});

test('a reporter in JavaScript can import TypeScript, and is loaded once for two reports', async () => {
  const project = createProject({
    ...passing,
    'word.ts': "export enum Word { Done = 'done' }",
    'mine.mjs': `${notesItsLoad} import { Word } from './word.js';
      export default ({ write }) => ({ onEvent: ({ totals }) => totals && write(Word.Done) });`,
  });
  await project.cli(['-r', './mine.mjs=one.txt', '-r', './mine.mjs=two.txt']);
  assert.deepEqual(['one.txt', 'two.txt', 'loads'].map(project.read), ['done', 'done', 'loaded;']);
});
