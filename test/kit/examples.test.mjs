import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { createProject, repository, start } from '../support/project.mjs';

const node = (...args) => start(process.execPath, args, { cwd: repository }).finished;
const inExamples = (...parts) => join(repository, 'examples', ...parts);
const examples = readdirSync(inExamples()).filter((name) => !name.includes('.'));

/** What each demonstration prints, in this order. That of nestjs is its suite, which `npm start` runs. */
const DEMONSTRATIONS = {
  'exception-log': [
    'subtract: passed',
    'Method: add',
    'TypeError: Cannot read properties of undefined',
    'Method: divide',
    'RangeError: Division by zero',
    '2 failures, total time',
  ],
  'use-case-tracker': [
    'Found use case 47: A',
    'Found use case 48: no description',
    'Found use case 49',
    'Missing use case 50',
  ],
  'table-creator': [
    'CREATE TABLE MEMBER (FIRSTNAME VARCHAR(30), LASTNAME VARCHAR(50), AGE INT, HANDLE VARCHAR(30) PRIMARY KEY)\n',
    'A second start creates 0 tables.',
    `lastName: "O'Neill"`,
  ],
  validation: ['The editor added 202-555-0100.', 'phone is not a phone number', "The reader needs 'write'"],
  'dependency-injection': ['discount: 15', '<h1 id="page-title">Welcome to The Corner Shop', 'Hen -> Egg -> Hen'],
  proxies: ['hand-written: add(bolt, 5)', 'dynamic: take(bolt, 2)', 'Sent two.', 'RateLimitError'],
  readers: [
    'Colour: red',
    'Emma, by Jane Austen',
    'Badger (chair)',
    'Item   | Count |  Total',
    'method recommend @Book(',
  ],
  'source-processors': ['class Multiplier @ExtractInterface', 'toString(): string {', 'export interface Multiplying {'],
  'plugin-loader': [
    'Hello, Ada. (my 1, our 1) Good day, Ada! (my 1, our 2)',
    'Reloaded: Hi, Ada.',
    'Transformed: Welcome aboard, Ada.',
    'From a store: Ahoy, Ada.',
    "Refused: 'node:os'",
  ],
  serialization: ["password: ''", 'The same currency object: true', 'Account is at version 2, but the data at 1.'],
};

describe('the examples', { concurrency: 2 }, () => {
  test("npm start's command is green, and reports on the examples alone", async () => {
    const reports = createProject({});
    const { scripts } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
    const command = scripts.start.split(' && node ').at(-1).split(' ');
    const args = command.map((arg) => (arg.endsWith('.xml') ? reports.path('junit.xml') : arg));
    const { stdout, output, exitCode } = await node(...args, '--coverage-dir', reports.path('coverage'));
    assert.equal(exitCode, 0, output);
    assert.match(stdout, /\n\d+ passed, 0 failed, \d+ skipped\n$/);

    const examplesIn = (text, pattern) =>
      [...new Set([...text.matchAll(pattern)].map(([, file]) => file.split(/[\\/]/)[1]))].sort();
    const ofOneProject = examples.filter((name) => name !== 'workspace');
    assert.deepEqual(examplesIn(reports.read('junit.xml'), / file="([^"]+)"/g), ofOneProject);
    assert.deepEqual(examplesIn(reports.read('coverage/lcov.info'), /^SF:(.+)/gm), ofOneProject);
  });

  test('the workspace runs as its README says', async () => {
    const project = createProject({});
    cpSync(inExamples('workspace'), project.root, { recursive: true });
    const run = await project.run(['--coverage']);
    assert.deepEqual([run.exitCode, run.results.map(({ test }) => test.project).sort()], [0, ['basket', 'prices']]);
  });

  for (const folder of ['', ...examples].filter((name) => existsSync(inExamples(name, 'tsconfig.json')))) {
    test(`examples/${folder} type-checks against the built package`, async () => {
      const { output, exitCode } = await node('node_modules/typescript/bin/tsc', '--noEmit', '-p', inExamples(folder));
      assert.deepEqual({ output, exitCode }, { output: '', exitCode: 0 });
    });
  }

  for (const [name, parts] of Object.entries(DEMONSTRATIONS)) {
    test(`${name} prints its demonstration`, async () => {
      const { stdout, stderr, exitCode } = await node('scripts/example.mjs', name);
      assert.deepEqual({ stderr, exitCode }, { stderr: '', exitCode: 0 });
      let position = 0;
      for (const part of parts) {
        position = stdout.indexOf(part, position);
        assert.notEqual(position, -1, `${part} is missing or out of order in:\n${stdout}`);
      }
    });
  }

  test('no name, or a wrong one, lists the names and exits with 2', async () => {
    for (const args of [[], ['../examples/readers']]) {
      const { stderr, exitCode } = await node('scripts/example.mjs', ...args);
      assert.equal(exitCode, 2);
      for (const name of Object.keys(DEMONSTRATIONS)) assert.ok(stderr.includes(`\n  ${name}\n`), stderr);
    }
  });

  test('each has a README, and the index links to it', () => {
    const index = readFileSync(inExamples('README.md'), 'utf8');
    const isDescribed = (name) => existsSync(inExamples(name, 'README.md')) && index.includes(`](${name})`);
    assert.deepEqual(examples.filter(isDescribed), examples);
  });
});
