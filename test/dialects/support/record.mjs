// Runs the cases under a runner, and records what it does. Usage: node record.mjs RUNNER NODE_MODULES. That folder has:
// - for jest: jest, @swc/jest, @swc/core and @testdeck/jest;
// - for mocha: mocha, tsx and @testdeck/mocha;
// - for vitest: Vitest 4 and jsdom; and for vitest3: Vitest 3.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createProject } from '../../support/project.mjs';
import { jestCases } from './jest-cases.mjs';
import { mochaCases } from './mocha-cases.mjs';
import { filesOf, folderOf, observe, recordedPath } from './traces.mjs';
import { vitest3Cases, vitestCases } from './vitest-cases.mjs';

const [runner, packages] = process.argv.slice(2);

function prepare(cases) {
  const project = createProject(filesOf(cases));
  project.link('node_modules', resolve(packages));
  const run = (...args) =>
    JSON.parse(spawnSync(process.execPath, args, { cwd: project.root, encoding: 'utf8' }).stdout);
  const record = (outcomesOf) =>
    Object.fromEntries(
      Object.keys(cases).map((title) => [title, observe(project, title, outcomesOf(folderOf(title)))]),
    );
  return { project, run, record };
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

function recordVitest(cases) {
  const { project, record } = prepare(cases);
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=json', '--outputFile=report.json', '--allowOnly'];
  spawnSync(process.execPath, args, { cwd: project.root });
  const { testResults } = JSON.parse(project.read('report.json'));
  return record((folder) => {
    const { assertionResults, message } = testResults.find(({ name }) => name.endsWith(`/${folder}/a.test.ts`));
    if (assertionResults.length === 0) throw new Error(message);
    return assertionResults.map(({ status, fullName }) => `${status.replace(/pending|todo/, 'skipped')} ${fullName}`);
  });
}

const recorders = {
  jest: recordJest,
  mocha: recordMocha,
  vitest: () => recordVitest(vitestCases),
  vitest3: () => recordVitest(vitest3Cases),
};
const recorded = { ...JSON.parse(readFileSync(recordedPath, 'utf8')), [runner]: recorders[runner]() };
writeFileSync(recordedPath, `${JSON.stringify(recorded, null, 2)}\n`);
