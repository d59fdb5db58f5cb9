import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createProject, repository, tsconfig } from '../support/project.mjs';

const project = createProject({});
let running;

for (const experimentalDecorators of [false, true]) {
  for (const useDefineForClassFields of [false, true]) {
    const folder = `legacy-${experimentalDecorators}-define-${useDefineForClassFields}`;
    const options = { target: 'es2022', experimentalDecorators, useDefineForClassFields };
    for (const part of ['src', 'test']) {
      cpSync(join(repository, 'examples/orders', part), project.path(`${folder}/${part}`), { recursive: true });
    }
    project.write({ [`${folder}/tsconfig.json`]: tsconfig(options) });

    test(`the orders example passes with ${JSON.stringify(options)}`, async () => {
      const run = await (running ??= project.run(['--workers', '1']));
      const own = run.results.filter((result) => result.test.file.startsWith(folder));
      assert.deepEqual(
        own.map(({ status }) => status),
        Array(8).fill('passed'),
        run.output,
      );
      assert.equal(run.exitCode, 0);
    });
  }
}
