import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

test("init replaces npm's placeholder, keeps the file's style, and changes nothing the second time", async () => {
  const manifest = (script) => `{\r\n\t"scripts": {\r\n\t\t"test": ${JSON.stringify(script)}\r\n\t}\r\n}\r\n`;
  const project = createProject({ 'package.json': manifest('echo "Error: no test specified" && exit 1') });
  assert.equal((await project.cli(['init'])).exitCode, 0);
  assert.equal(project.read('package.json'), manifest('annot-test'));
  assert.equal((await project.run()).summary, '3 passed, 0 failed, 0 skipped');
  assert.doesNotMatch((await project.cli(['init'])).stdout, /Added/);
});

test("init overwrites neither another runner's script nor its test", async () => {
  const project = createProject({ 'package.json': '{ "scripts": { "test": "jest" } }', 'test/first.test.ts': 'mine' });
  const { stdout } = await project.cli(['init']);
  assert.deepEqual(JSON.parse(project.read('package.json')).scripts, { test: 'jest', 'test:annot': 'annot-test' });
  assert.equal(project.read('test/first.test.ts'), 'mine');
  assert.match(stdout, /Found tests, such as test\/first.test.ts, and added none[^]*npm run test:annot/);
});

const passing = `it('a', () => {});`;
const configOf = (project, name = 'annot-test.config.json') => JSON.parse(project.read(name));

test('init carries over what Jest was told, for each suite, and lists the rest', async () => {
  const jest = {
    rootDir: 'src',
    testRegex: '.*\\.check\\.ts$',
    testPathIgnorePatterns: ['/node_modules/', '<rootDir>/old/', 'v\\d+'],
    setupFilesAfterEnv: ['<rootDir>/setup.ts'],
    globalSetup: './start.js',
    moduleNameMapper: { '^@/(.*)$': '<rootDir>/$1' },
    transform: { '\\.ts$': 'ts-jest', '\\.vue$': 'vue-jest' },
    testEnvironment: './mongo.js',
    testTimeout: 9000,
    restoreMocks: true,
    collectCoverageFrom: ['**/*.(t|j)s', '!main.ts'],
    coverageDirectory: '../coverage',
    coverageThreshold: { global: { lines: 80 }, './core': { lines: 100 } },
    resolver: 'mine',
  };
  const scripts = {
    test: 'TZ=UTC jest -i --coverage',
    'test:watch': 'jest --watch',
    'test:e2e': 'jest --config ./test/jest-e2e.ts',
  };
  const project = createProject({
    'package.json': JSON.stringify({ scripts, jest }),
    'src/setup.ts': 'globalThis.ready = 1;',
    'src/start.js': 'module.exports = () => {};',
    'src/n.ts': 'export const n = 1;',
    'src/a.check.ts': `import { n } from '@/n'; it('a', () => expect(ready).toBe(n));`,
    'src/old/b.check.ts': 'throw 1;',
    'src/v1.check.ts': 'throw 1;',
    'test/jest-e2e.ts': `export default async () => ({ testRegex: '.e2e-spec.ts$', testEnvironment: 'jest-environment-jsdom' });`,
    'test/app.e2e-spec.ts': passing,
  });
  const { stdout } = await project.cli(['init']);
  assert.deepEqual(configOf(project), {
    vintage: 'jest',
    include: ['src/**/*.check.ts'],
    exclude: ['src/old/**', 'src/v1.check.ts'],
    setup: ['./src/setup.ts'],
    globalSetup: ['./src/start.js'],
    moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' },
    timeout: 9000,
    restoreMocks: true,
    workers: 1,
    coverageInclude: ['src/**/*.(t|j)s', '!src/main.ts'],
    coverageDir: 'coverage',
    minCoverage: { lines: 80 },
  });
  assert.deepEqual(configOf(project, 'annot-test.e2e.json'), {
    vintage: 'jest',
    include: ['test/**/*.e2e-spec.ts'],
    environment: 'jsdom',
  });
  assert.match(stdout, /Could not carry over:[^]*v\\d\+[^]*mongo.js[^]*\.\/core[^]*vue-jest[^]*resolver/);
  assert.equal(JSON.parse(project.read('package.json')).scripts['test:annot'], 'TZ=UTC annot-test --coverage');
  assert.equal(project.exists('test/first.test.ts'), false);
  assert.equal((await project.run()).summary, '1 passed, 0 failed, 0 skipped');
});

test("init turns the expression from Jest's manual into globs that take the same files", async () => {
  const taken = ['__tests__/deep/a.ts', 'lib/a.spec.jsx', 'lib/test.js'];
  const project = createProject({
    'jest.config.js': String.raw`module.exports = { testRegex: '(/__tests__/.*|(\\.|/)(test|spec))\\.[jt]sx?$' };`,
    ...Object.fromEntries([...taken, 'lib/contest.js'].map((file) => [file, passing])),
  });
  assert.doesNotMatch((await project.cli(['init'])).stdout, /Could not/);
  assert.deepEqual((await project.run()).events[0].files, taken);
});

test('init carries over what Mocha and nyc were told', async () => {
  const project = createProject({
    'package.json': JSON.stringify({
      scripts: { test: 'npm run unit', unit: 'nyc mocha -r ts-node/register --retries 2 --check-leaks spec' },
      nyc: { include: ['lib'], 'check-coverage': true, lines: 70 },
    }),
    '.mocharc.yml': 'extension: [ts]\nrecursive: true\ntimeout: 3s\nrequire:\n  - spec/env.js # first\n',
    'spec/env.js': 'global.n = 1;',
    'spec/hooks.ts': 'beforeEach(() => { n++; });',
    'spec/deep/cart.ts': `it('a', () => require('assert').equal(n, 2));`,
  });
  assert.match((await project.cli(['init'])).stdout, /Could not carry over:\n {2}checkLeaks/);
  assert.deepEqual(configOf(project), {
    vintage: 'mocha',
    include: ['spec/**/*.ts'],
    exclude: ['spec/hooks.ts'],
    setup: ['./spec/env.js', './spec/hooks.ts'],
    timeout: 3000,
    retry: 2,
    workers: 1,
    coverageInclude: ['lib'],
    minCoverage: { lines: 70 },
  });
  assert.equal((await project.run()).summary, '1 passed, 0 failed, 0 skipped');
});

test("a class that is added to Mocha's JavaScript runs", async () => {
  const project = createProject({
    'package.json': JSON.stringify({ scripts: { test: 'mocha' } }),
    'test/cart.js': `it('a', () => {});`,
  });
  await project.cli(['init']);
  project.write({ 'test/first.test.ts': "import { Test } from 'annot-test'; class First { @Test b() {} }" });
  assert.deepEqual((await project.run()).names, ['a', 'b']);
});

test('init changes nothing if it cannot load what Jest was told', async () => {
  const project = createProject({ 'jest.config.js': `require('missing');` });
  const { exitCode, stderr } = await project.cli(['init']);
  assert.equal(exitCode, 2);
  assert.match(stderr, /Cannot load jest.config.js[^]*'missing'/);
  assert.deepEqual(
    [project.exists('annot-test.config.json'), project.read('package.json')],
    [false, '{ "name": "fixture" }'],
  );
});
