// Tests the packed extension in a real VS Code. Arguments go to node:test, as in --test-name-pattern=debug.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { installEditor } from './install-editor.mjs';
import { pack } from './pack.mjs';

const [editor, vsix] = await Promise.all([installEditor(), pack()]);
const env = { ...process.env, EDITOR_UNDER_TEST: JSON.stringify({ ...editor, vsix }) };
const args = [
  '--test',
  '--test-reporter=spec',
  ...process.argv.slice(2),
  join(import.meta.dirname, '../test/editor.test.mjs'),
];
process.exit(spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status ?? 1);
