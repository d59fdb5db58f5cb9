import assert from 'node:assert/strict';
import { test } from 'node:test';
import { initialized, configOf, failing, manifest, passing } from '../support/init.mjs';
import { createProject } from '../support/project.mjs';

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
    dialect: 'jest',
    include: [String.raw`regex:^(?=/src/).*(?:.*\.check\.ts$)`],
    exclude: ['regex:^/src/old/', 'regex:v\\d+'],
    setup: ['./src/setup.ts'],
    globalSetup: ['./src/start.js'],
    moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' },
    timeout: 9000,
    restoreMocks: true,
    workers: 1,
    coverageInclude: ['src/**/*.(t|j)s', '!src/main.ts'],
    coverageDir: 'coverage',
    minCoverage: { '!core': { lines: 80 }, core: { lines: 100 } },
  });
  assert.deepEqual(configOf(project, 'annot-test.e2e.json'), {
    dialect: 'jest',
    include: ['regex:^(?=/test/).*(?:.e2e-spec.ts$)'],
    environment: 'jsdom',
  });
  assert.match(stdout, /Could not carry over:[^]*mongo.js[^]*resolver[^]*vue-jest/);
  assert.equal(JSON.parse(project.read('package.json')).scripts['test:annot'], 'TZ=UTC annot-test --coverage');
  assert.equal(project.exists('test/first.test.ts'), false);
  assert.equal((await project.run()).summary, '1 passed, 0 failed, 0 skipped');
});

test("init takes the files that the expression from Jest's manual takes", async () => {
  const taken = ['__tests__/deep/a.ts', 'lib/a.spec.jsx', 'lib/test.js'];
  const project = createProject({
    'jest.config.js': String.raw`module.exports = { testRegex: '(/__tests__/.*|(\\.|/)(test|spec))\\.[jt]sx?$' };`,
    ...Object.fromEntries([...taken, 'lib/contest.js'].map((file) => [file, passing])),
  });
  assert.doesNotMatch((await project.cli(['init'])).stdout, /Could not/);
  assert.deepEqual((await project.run()).events[0].files, taken);
});

test('patterns stay patterns, so a test that is added later runs', async () => {
  const jest = { testRegex: String.raw`./checks/\w+\.js$`, testPathIgnorePatterns: ['/(node_modules|drafts)/'] };
  const { project, left } = await initialized({ ...manifest('jest', { jest }), 'checks/a.js': passing });
  project.write({ 'checks/b.js': passing, 'drafts/checks/c.js': failing });
  assert.deepEqual([left, (await project.run()).events[0].files], [[], ['checks/a.js', 'checks/b.js']]);
});

test('each root that the script names gives its tests and its mocks of packages', async () => {
  const { project } = await initialized({
    ...manifest('jest --roots lib spec --testPathIgnorePatterns old'),
    'node_modules/mailer/index.js': '',
    'lib/__mocks__/mailer.js': 'exports.isFake = true;',
    'lib/a.test.js': passing,
    'spec/b.test.js': `it('b', () => expect(require('mailer').isFake).toBe(true));`,
    'spec/old.test.js': failing,
    'other/c.test.js': failing,
  });
  project.write({ 'lib/__tests__/later.js': passing });
  assert.equal((await project.run()).summary, '3 passed, 0 failed, 0 skipped');
});

test('what would change a result is listed, even where it is off or only implied', async () => {
  const { left, stdout } = await initialized({
    ...manifest('jest --ci $MORE'),
    'jest.config.js': `module.exports = {
      moduleFileExtensions: ['web.js', 'js'], automock: false, unheardOf: false, bail: process.env.FAST ? 1 : 0,
    };`,
    '.babelrc': '{ "presets": [["@babel/preset-env", { "targets": ["a"] }]], "plugins": ["macros"] }',
    '.hidden/a.test.js': passing,
  });
  const expected = [
    'how jest.config.js depends on FAST',
    '.hidden/a.test.js',
    'moduleFileExtensions',
    'unheardOf',
    "Babel's macros",
    'ci',
    '$MORE after --ci',
  ];
  assert.deepEqual(left, expected, stdout);
});

test("a configuration's variables are kept, and those of a .env file are not copied", async () => {
  const { config } = await initialized({
    '.env.test': 'PASSWORD=hunter2\n',
    'jest.config.js': `process.env.TZ = 'Asia/Tokyo';
      Object.assign(process.env, require('util').parseEnv(require('fs').readFileSync('.env.test', 'utf8')));
      module.exports = {};`,
  });
  assert.deepEqual([config.env, config.envFile], [{ TZ: 'Asia/Tokyo' }, ['.env.test']]);
});

test("Jest's projects keep their own settings and Jest's working folder, and share the top's global set-up", async () => {
  const checks = (condition) => `it('a', () => expect(${condition} && require('fs').existsSync('libs')).toBe(true));`;
  const { project, config, script } = await initialized({
    ...manifest('jest --ignoreProjects slow'),
    'jest.config.js': `module.exports = {
      testTimeout: 900, setupFiles: ['./never.js'], globalSetup: './once.js',
      projects: ['<rootDir>/libs/*', 'tools/jest.unit.js', { displayName: { name: 'slow' }, testMatch: ['**/slow.js'] }],
    };`,
    'never.js': 'throw 1;',
    'once.js': `module.exports = () => require('fs').appendFileSync('log', 'once');`,
    'slow.js': passing,
    'libs/README.md': '',
    'libs/a/jest.config.js': `module.exports = { setupFiles: ['<rootDir>/up.js'], globalSetup: './own.js' };`,
    'libs/a/own.js': 'module.exports = () => {};',
    'libs/a/up.js': 'globalThis.up = true;',
    'libs/a/a.test.js': checks('up'),
    'libs/b/package.json': JSON.stringify({ name: '@shop/b', jest: { moduleNameMapper: { '^n$': '<rootDir>/n.js' } } }),
    'libs/b/n.js': 'module.exports = 7;',
    'libs/b/b.test.js': checks(`require('n') === 7 && !globalThis.up`),
    'tools/jest.unit.js': 'module.exports = {};',
    'tools/c.test.js': checks('true'),
  });
  assert.deepEqual(
    config.projects.map(({ name, timeout }) => `${name} ${timeout}`),
    ['a 900', '@shop/b 900', 'unit 900', 'slow 900'],
  );
  assert.equal(script, 'annot-test --project a --project @shop/b --project unit');
  assert.deepEqual([(await project.run()).summary, project.read('log')], ['4 passed, 0 failed, 0 skipped', 'once']);
});
