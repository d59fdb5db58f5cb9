// Runs the cases under Jest and Mocha, and records what they do. Usage: node record.mjs NODE_MODULES, a folder that has
// jest, @swc/jest, @swc/core, mocha, tsx, @testdeck/jest and @testdeck/mocha.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createProject } from '../../support/project.mjs';
import { jestCases } from './jest-cases.mjs';
import { mochaCases } from './mocha-cases.mjs';
import { filesOf, folderOf, observe, recordedPath } from './traces.mjs';

function prepare(cases) {
  const project = createProject(filesOf(cases));
  project.link('node_modules', resolve(process.argv[2]));
  const run = (...args) =>
    JSON.parse(spawnSync(process.execPath, args, { cwd: project.root, encoding: 'utf8' }).stdout);
  const record = (outcomesOf) =>
    Object.fromEntries(
      Object.keys(cases).map((title) => [title, observe(project, title, outcomesOf(folderOf(title)))]),
    );
  return { run, record };
}

function recordJest() {
  const { run, record } = prepare(jestCases);
  const swc = ['@swc/jest', { jsc: { parser: { syntax: 'typescript', decorators: true }, target: 'es2022' } }];
  const config = JSON.stringify({ transform: { '\\.ts$': swc } });
  const { testResults } = run('node_modules/jest/bin/jest.js', '--json', '-i', '--config', config);
  return record((folder) => {
    const { assertionResults, message } = testResults.find(({ name }) => name.endsWith(`/${folder}/a.test.ts`));
    if (assertionResults.length === 0) throw new Error(message);
    return assertionResults.map(({ status, fullName }) => `${status.replace(/pending|todo/, 'skipped')} ${fullName}`);
  });
}

function recordMocha() {
  const { run, record } = prepare(mochaCases);
  return record((folder) => {
    const report = run('node_modules/mocha/bin/mocha.js', '-R', 'json', '-r', 'tsx/cjs', `${folder}/a.test.ts`);
    const lists = { passed: report.passes, failed: report.failures, skipped: report.pending };
    return Object.entries(lists).flatMap(([status, tests]) =>
      tests.map(({ fullTitle }) => `${status} ${fullTitle.trim()}`),
    );
  });
}

writeFileSync(recordedPath, `${JSON.stringify({ jest: recordJest(), mocha: recordMocha() }, null, 2)}\n`);
