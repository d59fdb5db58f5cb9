// Builds the checks in cases/ in each way that production code is built, and runs each build.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { build } from 'esbuild';
import { createProject, repository, start, tsconfig } from '../support/project.mjs';

const folder = join(import.meta.dirname, 'cases');
const sources = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
const ts = createRequire(import.meta.url)('typescript');
const tsc = join(repository, 'node_modules/typescript/bin/tsc');

const SUPPORT = {
  'own-metadata.cjs': "if (!Symbol.metadata) Object.defineProperty(Symbol, 'metadata', { value: Symbol('metadata') });",
  'through-loader.cjs': "require('annot-test/runner').createLoader().load(process.argv[2]);",
  'tsc-esm/package.json': '{ "type": "module" }',
};

/** Node 20 has no `Symbol.metadata`, and reflect-metadata takes over the applying of legacy decorators. */
const PRELUDES = [[], ['--require', './own-metadata.cjs', '--require', 'reflect-metadata']];

for (const dialect of ['standard', 'legacy']) {
  describe(`under ${dialect} decorators`, { concurrency: 2 }, () => {
    const options = {
      strict: true,
      skipLibCheck: true,
      module: 'node16',
      target: 'es2022',
      lib: ['es2022'],
      types: ['node'],
    };
    const config = tsconfig({ ...options, experimentalDecorators: dialect === 'legacy' }, { files: [`${dialect}.ts`] });
    const packages = ['annot-test', '@types/node', 'reflect-metadata'];
    const { root, write } = createProject({ ...sources, ...SUPPORT, 'tsconfig.json': config }, { packages });
    const node = (...args) => start(process.execPath, args, { cwd: root }).finished;

    async function assertChecksPass(...args) {
      for (const prelude of PRELUDES) {
        const { stdout, output, exitCode } = await node(...prelude, ...args);
        assert.equal(exitCode, 0, output);
        const outcomes = Object.entries(JSON.parse(stdout));
        assert.ok(outcomes.length > 0);
        const failures = outcomes.filter(([, failure]) => failure !== null);
        assert.equal(failures.length, 0, failures.flat().join('\n'));
      }
    }

    async function checkEsbuild(outfile, settings) {
      const entryPoints = [`${dialect}.ts`];
      await build({
        absWorkingDir: root,
        entryPoints,
        outfile,
        bundle: true,
        platform: 'node',
        target: 'es2022',
        ...settings,
      });
      await assertChecksPass(outfile, ...(settings.minify ? ['--minified'] : []));
    }

    test('the types accept right use and refuse misuse, and the kit works in CommonJS from tsc', async () => {
      const { output, exitCode } = await node(tsc, '--outDir', 'tsc-cjs');
      assert.deepEqual({ output, exitCode }, { output: '', exitCode: 0 });
      await assertChecksPass(`tsc-cjs/${dialect}.js`);
    });

    test('it works in ES modules from tsc, with fields lowered to assignments', () => {
      const compilerOptions = { module: 'es2022', target: 'es2020', experimentalDecorators: dialect === 'legacy' };
      for (const [name, source] of Object.entries(sources)) {
        write({ [`tsc-esm/${name.replace(/ts$/, 'js')}`]: ts.transpileModule(source, { compilerOptions }).outputText });
      }
      return assertChecksPass(`tsc-esm/${dialect}.js`);
    });

    test('it works in CommonJS from esbuild', () => checkEsbuild('plain.cjs', { packages: 'external' }));

    test('it works bundled by esbuild into a minified ES module', () =>
      checkEsbuild('minified.mjs', { format: 'esm', minify: true }));

    test('it works under our loader', () => assertChecksPass('through-loader.cjs', `./${dialect}.ts`));
  });
}
