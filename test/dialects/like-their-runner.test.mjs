// The right results were recorded from Jest 30 and Mocha 11 by support/record.mjs.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runProject } from '../support/project.mjs';
import { jestCases } from './support/jest-cases.mjs';
import { mochaCases } from './support/mocha-cases.mjs';
import { filesOf, folderOf, observe, recordedPath } from './support/traces.mjs';

const recorded = JSON.parse(readFileSync(recordedPath, 'utf8'));

for (const [runner, cases] of Object.entries({ jest: jestCases, mocha: mochaCases })) {
  let running;
  for (const title of Object.keys(cases)) {
    test(`as in ${runner}: ${title}`, async () => {
      running ??= runProject(filesOf(cases), ['--workers', '1', '--timeout', '60000']);
      const { project, results } = await running;
      const own = results.filter((result) => result.test.file === `${folderOf(title)}/a.test.ts`);
      const outcomes = own.map(({ status, test: { suites, name } }) => [status, ...suites, name].join(' '));
      assert.deepEqual(observe(project, title, outcomes), recorded[runner][title]);
    });
  }
}
