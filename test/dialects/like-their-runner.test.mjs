// The right results were recorded from Jest 30, Mocha 11, and Vitest 4 and 3 by support/record.mjs.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runProject } from '../support/project.mjs';
import { jestCases } from './support/jest-cases.mjs';
import { mochaCases } from './support/mocha-cases.mjs';
import { asking, filesOf, folderOf, observe, recordedPath } from './support/traces.mjs';
import { vitest3Cases, vitestCases } from './support/vitest-cases.mjs';

const recorded = JSON.parse(readFileSync(recordedPath, 'utf8'));

const runners = {
  jest: [jestCases],
  mocha: [mochaCases],
  vitest: [vitestCases],
  vitest3: [vitest3Cases, asking('^3.2.0')],
};

for (const [runner, [cases, more]] of Object.entries(runners)) {
  let running;
  for (const title of Object.keys(cases)) {
    test(`as in ${runner}: ${title}`, async () => {
      running ??= runProject(filesOf(cases, more), ['--workers', '1', '--timeout', '60000'], { packages: ['jsdom'] });
      const { project, results } = await running;
      const own = results.filter((result) => result.test.file === `${folderOf(title)}/a.test.ts`);
      const outcomes = own.map(({ status, test: { suites, name } }) => [status, ...suites, name].join(' '));
      assert.deepEqual(observe(project, title, outcomes), recorded[runner][title]);
    });
  }
}
