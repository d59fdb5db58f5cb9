import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { createProject } from '../support/project.mjs';

const SOURCE = `function pick(n) {
  if (n === 1) {
    return 'one';
  }
  if (n === 2) {
    return 'two'; // no
  } // no
  return 'other';
}
function never() { // no
  return 0; // no
} // no
pick(1);
pick(3);
globalThis.never = never;
`;
const TYPED = `type N = number;\n${SOURCE.replace('(n)', '(n: N)')}`;
const SOURCES = {
  'spawned.js': SOURCE,
  'marked.cjs': `\ufeff${SOURCE}`,
  'by-shell.mjs': SOURCE,
  'thread.js': SOURCE,
  'forked.ts': TYPED,
  'typed-thread.ts': TYPED,
  'required.ts': TYPED,
  'built.ts': TYPED,
  'both.js': SOURCE.replace('pick(1);\npick(3);', 'pick(process.env.ONE ? 1 : 3);'),
};

test("under the v8 provider, what runs in a test's processes and threads counts", async () => {
  const project = createProject({
    ...Object.fromEntries(Object.entries(SOURCES).map(([name, source]) => [`src/${name}`, source])),
    'dist/built.js': transformSync(TYPED, { loader: 'ts', sourcemap: 'inline', sourcefile: '../src/built.ts' }).code,
    'a.test.ts': `import { execFileSync, execSync, fork } from 'node:child_process';
      import { once } from 'node:events';
      import { Worker } from 'node:worker_threads';
      import './src/both.js';
      it('starts them', async () => {
        for (const file of ['src/spawned.js', 'src/marked.cjs', 'src/both.js', 'dist/built.js'])
          execFileSync(process.execPath, [file], { env: { ONE: '1' } });
        execSync(\`"\${process.execPath}" src/by-shell.mjs\`);
        execFileSync(process.execPath, ['-e', "require('./src/required.ts')"]);
        const children = [fork('src/forked.ts'), new Worker('./src/thread.js'), new Worker('./src/typed-thread.ts')];
        await Promise.all(children.map((child) => once(child, 'exit')));
      }, 60_000);`,
  });
  const run = await project.cli(['--coverage-provider', 'v8', '--coverage-reporter', 'json']);
  assert.equal(run.exitCode, 0, run.output);
  const missed = Object.values(JSON.parse(project.read('coverage/coverage-final.json'))).map(({ path, s }) => [
    basename(path),
    Object.keys(s).filter((line) => s[line] === 0),
  ]);
  const marked = Object.entries(SOURCES).map(([name, source]) => [
    name,
    source.split('\n').flatMap((line, index) => (line.endsWith('// no') ? String(index) : [])),
  ]);
  assert.deepEqual(Object.fromEntries(missed), Object.fromEntries(marked));
});
