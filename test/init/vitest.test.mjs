import assert from 'node:assert/strict';
import { test } from 'node:test';
import { initialized, manifest } from '../support/init.mjs';

test('init reads a configuration whose Vite, Vitest and plug-ins are not installed', async () => {
  const { config, left, script } = await initialized({
    ...manifest('vitest run --mode ci --retry 2 --no-file-parallelism', { type: 'module' }),
    '.env': 'TOKEN=hunter2\n',
    'vite.config.ts': `import { defineConfig, loadEnv } from 'vite';
      import react from '@vitejs/plugin-react';
      import vue from '@vitejs/plugin-vue';
      import swc from 'unplugin-swc';
      import { svgr } from 'vite-plugin-svgr';
      export default defineConfig(({ mode }) => ({
        plugins: [react(), swc.vite({}), [vue(), svgr()], false, { name: 'house-templates' }],
        resolve: { alias: [{ find: '@', replacement: __dirname + '/src' }, { find: /^~(\\w+)/, replacement: '$1-es' }] },
        define: { MODE: JSON.stringify(mode), KEY: JSON.stringify(loadEnv(mode, '.', '').TOKEN) },
        build: { outDir: 'out' },
      }));`,
    'vitest.config.ts': `import { configDefaults, mergeConfig } from 'vitest/config';
      import base from './vite.config';
      export default async (env) => mergeConfig(base(env), { test: {
        globals: true, include: ['checks/*.ts'], exclude: [...configDefaults.exclude, 'e2e/**'], setupFiles: 'up.ts',
        environment: 'jsdom', environmentOptions: { jsdom: { url: 'https://shop.test/' } }, env: { SHOP: 'tea' },
        mockReset: true, unstubEnvs: true, testTimeout: 900, hookTimeout: 800, pool: 'threads',
        includeSource: ['src/**'], browser: { enabled: true }, benchmark: { include: ['a'] }, unheardOf: 1,
      } });`,
    'up.ts': '',
  });
  assert.deepEqual(config, {
    dialect: 'vitest',
    include: ['checks/*.ts'],
    exclude: ['e2e/**'],
    setup: ['./up.ts'],
    env: { MODE: 'ci', SHOP: 'tea' },
    envFile: ['.env'],
    timeout: 900,
    hookTimeout: 800,
    retry: 2,
    environment: 'jsdom',
    environmentOptions: { url: 'https://shop.test/' },
    resetMocks: true,
    unstubEnvs: true,
    moduleNameMapper: { '^@($|/.*)': '<rootDir>/src$1', '^~(\\w+)(.*)': '$1-es$2' },
    define: { MODE: '"ci"', KEY: 'process.env.TOKEN' },
    workers: 1,
  });
  const plugIns = ['@vitejs/plugin-vue', 'vite-plugin-svgr', 'house-templates'].map((name) => `the plug-in ${name}`);
  assert.deepEqual([script, left], ['annot-test', ['browser', 'benchmark', 'includeSource', 'unheardOf', ...plugIns]]);
});

test("Vitest's projects take the top's variables, and the rest only if they extend it", async () => {
  const { config } = await initialized({
    'vitest.config.js': `export default { test: { env: { A: '1' }, globals: true, include: ['*.js'], projects: [
      'packages/*', '!packages/old', { extends: true, test: { name: 'more', include: ['more/*.js'] } },
    ] } };`,
    'packages/a/vite.config.js': `export default { test: { include: ['*.ts'], env: { B: '2' } } };`,
    'packages/old/a.test.js': '',
  });
  assert.deepEqual(config.projects, [
    { name: 'more', dialect: 'vitest', include: ['*.js', 'more/*.js'], env: { A: '1' } },
    {
      name: 'a',
      root: 'packages/a',
      workingFolder: '../..',
      dialect: 'vitest',
      globals: false,
      include: ['*.ts'],
      env: { A: '1', B: '2' },
    },
  ]);
});

test('init lets no snapshot be rewritten that Vitest kept, and names the checks that it cannot keep', async () => {
  const outcomes = await Promise.all(
    ['--update=none --allowOnly=false', '--update=new', '--update=all'].map(async (flags) => {
      const { script, left } = await initialized({ ...manifest(`vitest run ${flags}`), 'a.test.js': '' });
      return [script, ...left];
    }),
  );
  assert.deepEqual(outcomes, [
    ['annot-test', 'allowOnly', 'update'],
    ['annot-test'],
    ['annot-test --update-snapshots'],
  ]);
});
