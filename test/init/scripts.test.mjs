import assert from 'node:assert/strict';
import { test } from 'node:test';
import { configOf, failing, initialized, manifest, passing } from '../support/init.mjs';

const rewritten = {
  'dotenv -e .env.test -- jest': 'dotenv -e .env.test -- annot-test',
  'eslint --env mocha . && npx jest 2>&1 --silent | tee log': 'eslint --env mocha . && annot-test 2>&1 | tee log',
  'cross-env NODE_OPTIONS=--experimental-vm-modules jest': 'annot-test',
  'NODE_OPTIONS="--experimental-vm-modules --require ./early.js" jest':
    'NODE_OPTIONS="--require ./early.js" annot-test',
  'firebase emulators:exec "jest --shard 1/2"': 'firebase emulators:exec "annot-test --shard 1/2"',
  'jest && jest --testTimeout 9 || exit 3': 'annot-test && annot-test --timeout 9 || exit 3',
};

test('each command keeps its place in the new script', async () => {
  for (const [old, expected] of Object.entries(rewritten)) {
    const { script, left } = await initialized(manifest(old));
    assert.deepEqual([script, left], [expected, []]);
  }
});

test('the scripts that it calls are taken in, with their hooks, arguments and variables', async () => {
  const { scripts, config } = await initialized(
    manifest({
      pretest: 'npm run lint',
      test: 'cross-env A=1 npm run unit -- --bail',
      lint: 'eslint .',
      preunit: 'tsc; true',
      unit: 'B="x y" jest',
    }),
  );
  assert.deepEqual(
    [scripts['pretest:annot'], scripts['test:annot'], config.bail],
    ['npm run lint', '(cross-env A=1 tsc; cross-env A=1 true) && cross-env A=1 B="x y" annot-test', true],
  );
});

test('a second run gets a configuration of its own, and a glob of scripts does not catch ours', async () => {
  const { project, scripts } = await initialized({
    ...manifest({ test: 'run-s test:*', 'test:unit': 'jest unit', 'test:api': 'jest -c api.json' }),
    'api.json': '{ "roots": ["api"] }',
    'unit/a.test.js': passing,
    'api/b.test.js': failing,
  });
  assert.equal(scripts.annot, 'annot-test && annot-test --config annot-test.api.json');
  const runs = [await project.run(), await project.run(['--config', 'annot-test.api.json'])];
  assert.deepEqual(
    runs.map(({ events }) => events[0].files),
    [['unit/a.test.js'], ['api/b.test.js']],
  );
});

test("pnpm's expression for scripts is followed, and does not catch ours", async () => {
  const { scripts } = await initialized(
    manifest({ test: 'pnpm run "/^test:/"', 'test:types': 'tsc', 'test:spec': 'vitest' }),
  );
  assert.equal(scripts.annot, 'tsc && annot-test');
});

test("Node's preloads and .env files reach the tests, and its other flags are listed", async () => {
  const { project, script, left } = await initialized({
    ...manifest('node -r ts-node/register -r ./early.js --env-file=.env.test --trace-warnings node_modules/.bin/jest'),
    '.env.test': 'SHOP=test\n',
    'early.js': `process.env.WHEN = 'early';`,
    'a.test.js': `it('a', () => expect([process.env.SHOP, process.env.WHEN]).toEqual(['test', 'early']));`,
  });
  assert.deepEqual([script, left, (await project.run()).exitCode], ['annot-test', ['--trace-warnings'], 0]);
});

test('a script that init cannot read is listed, and the configuration still carried over', async () => {
  const { left, config } = await initialized(manifest('node scripts/test.js', { jest: { testTimeout: 9 } }));
  assert.deepEqual([left, config.timeout], [['node scripts/test.js'], 9]);
});

const packageOf = (name, test, more) => ({
  [`packages/${name}/package.json`]: JSON.stringify({ name, scripts: { test }, ...more }),
});

test('at the top of a workspace each package is taken over, and one run stands for their scripts', async () => {
  const { project, script, left } = await initialized({
    ...manifest('npm test --workspaces', { workspaces: ['packages/*'] }),
    ...packageOf('a', 'X=1 dotenv -e .env.t -- jest'),
    'packages/a/.env.t': 'Y=2',
    'packages/a/a.test.js': `it('a', () => expect(process.env.X + process.env.Y).toBe('12'));`,
    ...packageOf('b', 'tsc && mocha'),
    'packages/b/test/b.js': passing,
    ...packageOf('c', 'ava'),
    'packages/c/c.test.js': failing,
  });
  assert.deepEqual([script, left], ['annot-test', ['tsc', 'ava']]);
  assert.equal(configOf(project, 'packages/b/package.json').scripts['test:annot'], 'tsc && annot-test');
  assert.equal((await project.run()).summary, '2 passed, 0 failed, 0 skipped');
});

test("a top that ran the packages' files under its own settings goes on doing so", async () => {
  const { project } = await initialized({
    ...manifest('jest', { workspaces: ['packages/*'] }),
    ...packageOf('a', 'jest', { jest: { setupFiles: ['./own.js'] } }),
    'packages/a/own.js': 'throw 1;',
    'packages/a/a.test.js': passing,
  });
  assert.equal((await project.run()).summary, '1 passed, 0 failed, 0 skipped');
});
