// `.ci/run` also runs this file on the lowest versions of Node that package.json allows.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, start } from '../support/project.mjs';

const WARNING = /\(node:\d+\)|Warning/;

test('no process of a run gets a warning from Node, with or without the cache', async () => {
  const project = createProject({
    'annot-test.config.ts': "export default { globalSetup: './setup.ts' };",
    'setup.ts': 'export default (): void => {};',
    'print.ts': 'console.log(1 as number); export {};',
    'imports.mjs': "import './print.ts';",
    'a.test.ts': `import { Sandbox, Test, expect } from 'annot-test'; import { execFileSync, fork } from 'node:child_process';
      import { once } from 'node:events';
      class QuietTest {
        @Test @Sandbox checks() { expect(1).toMatchSnapshot(); }
        @Test async starts() {
          await once(fork('print.ts'), 'exit');
          execFileSync(process.execPath, ['imports.mjs'], { stdio: 'inherit' });
        }
      }`,
  });
  for (const args of [['--coverage', '-u'], []]) {
    const run = await project.run(['--timeout', '60000', ...args]);
    assert.equal(run.exitCode, 0, run.output);
    assert.doesNotMatch(run.output, WARNING);
  }
  const watch = project.start(['--watch', '--timeout', '60000']);
  await watch.waitFor(/Waiting for changes/).finally(() => watch.child.stdin.write('q'));
  assert.doesNotMatch((await watch.finished).output, WARNING);
});

test('nor does a program that uses the loader', async () => {
  const files = {
    'price.ts': 'export const price: number = 5;',
    'main.cjs': `require('annot-test/runner').createLoader({ root: __dirname }).load('./price.ts')
      .then(({ price }) => console.log(price));`,
  };
  const { root } = createProject(files, { packages: ['annot-test'] });
  assert.equal((await start(process.execPath, ['main.cjs'], { cwd: root }).finished).output, '5\n');
});
