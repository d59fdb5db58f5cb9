// What Vitest's files share with the rest of a run, and what comes from the configuration.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, runProject, tsconfig } from '../support/project.mjs';

const FROM_VITEST = `import { describe, it, expect, vi, inject, bench, beforeAll, beforeEach } from 'vitest';`;
const config = (options) => ({ 'annot-test.config.json': JSON.stringify(options) });
const failuresOf = ({ results }) =>
  Object.fromEntries(results.flatMap(({ test, errors }) => (errors[0] ? [[test.file, errors[0].message]] : [])));

test("classes, Jest's files and Vitest's share one worker, each with its own matchers and globals", async () => {
  const ofClass = (name) => `import { Test, expect } from 'annot-test'; import { sign } from './sign';
    class ${name}Test { @Test ${name}() { expect(expect.soft).toBe(undefined); expect([sign(1), process.env.VITEST, typeof vi]).toEqual([1, undefined, 'undefined']); } }`;
  const run = await runProject(
    {
      'sign.ts': `export function sign(n: number) {\n  if (n > 0)\n    return 1;\n  return -1;\n}\n`,
      'a.test.ts': ofClass('before'),
      'b.test.ts': `${FROM_VITEST} import { Test } from 'annot-test'; import { sign } from './sign';
        let n = 0; beforeEach(() => void n++); it('vitest', () => { expect(vi.fn()).not.toHaveBeenCalledOnce(); expect(sign(-1)).toBe(-1); });
        describe('d', { tags: 'slow' }, () => { class InsideTest { @Test inside() { expect(n).toBeGreaterThan(0); } } });`,
      'c.test.ts': `it('jest', () => expect([jest.fn()(), expect.soft]).toEqual([undefined, undefined]));`,
      'd.test.ts': `it('globals', ({ task }) => expect(vi.fn(() => task.name)()).to.equal('globals'));`,
      'e.test.ts': ofClass('after'),
    },
    ['-j', '1', '--min-coverage', '100'],
  );
  assert.deepEqual([run.exitCode, run.names.length], [0, 6], run.output);
  assert.deepEqual(run.resultOf('inside').test.tags, ['slow']);
  assert.deepEqual(
    run.events.filter(({ type }) => type === 'notice'),
    [],
  );
});

test('the options reach a file for Vitest, and so does what the global set-up provides', async () => {
  const run = await runProject({
    ...config({
      dialect: 'vitest',
      globals: false,
      globalSetup: './once.ts',
      define: { __BUILD__: '{ n: 7 }', 'import.meta.env.STAGE': '"test"' },
      provide: { host: 'shop' },
      hookTimeout: 1234,
      resetMocks: true,
      unstubEnvs: true,
      unstubGlobals: true,
    }),
    '.env': 'SECRET=1\nVITE_NAME=tea\nVITE_URL=${VITE_NAME}.example',
    'once.ts': `export function setup({ provide }) { provide('since', new Date(5)); } export function teardown() { console.log('torn down'); }`,
    'a.test.ts': `${FROM_VITEST} const { env } = import.meta; const f = vi.fn().mockReturnValue(1);
      it('values', () => { vi.stubEnv('A', 'a').stubGlobal('b', 1);
        expect([__BUILD__, env.STAGE, env.VITE_URL, env.SECRET, inject('host'), inject('since'), typeof afterEach]).toEqual([{ n: 7 }, 'test', 'tea.example', undefined, 'shop', new Date(5), 'undefined']); });
      it('undone', () => expect([f(), process.env.A, typeof b]).toEqual([undefined, undefined, 'undefined']));
      describe('d', () => { beforeAll(() => new Promise(() => {})); it('hook', () => {}); });`,
    'b.test.ts': `import { it, expect } from '@jest/globals'; it('jest', (done) => { expect(__BUILD__.n).toBe(7); done(); });`,
  });
  assert.deepEqual(run.statuses, { values: 'passed', undone: 'passed', hook: 'failed', jest: 'passed' }, run.output);
  assert.match(run.errorsOf('hook')[0], /beforeAll\(\) timed out after 1234 ms/);
  assert.match(run.output, /torn down/);
});

test('what is out of scope, or wrong, says so', async () => {
  const run = await runProject({
    'card.vue': '<template />',
    'bench.test.ts': `${FROM_VITEST} bench('sort', () => {});`,
    'browser.test.ts': `${FROM_VITEST} import { page } from 'vitest/browser'; it('a', () => page);`,
    'vue.test.ts': `${FROM_VITEST} import Card from './card.vue'; it('a', () => Card);`,
    'mocked.test.ts': `${FROM_VITEST} import Card from './card.vue'; vi.mock('./card.vue', () => ({ default: 1 })); it('a', () => expect(Card).toBe(1));`,
    'virtual.test.ts': `${FROM_VITEST} import 'virtual:pwa';`,
    'glob.test.ts': `${FROM_VITEST} import.meta.glob('./*.ts');`,
    'empty.test.ts': `${FROM_VITEST} describe('nothing', () => {}); it('a', () => {});`,
    'todo.test.ts': `${FROM_VITEST} describe.todo('later');`,
    'diff.test.ts': `${FROM_VITEST} it('a', () => expect({ a: 1, b: 2 }).toEqual({ a: expect.any(Number), b: 3 }));`,
  });
  const expected = {
    'bench.test.ts': /not its benchmarks/,
    'browser.test.ts': /browser mode is not supported/,
    'diff.test.ts': /\n {4}"a": 1,\n- {3}"b": 3,\n\+ {3}"b": 2,/,
    'empty.test.ts': /No test found in suite nothing/,
    'glob.test.ts': /import\.meta\.glob\(\) is Vite's/,
    'virtual.test.ts': /'virtual:pwa'.*needs a plug-in of Vite/,
    'vue.test.ts': /'\.\/card\.vue', which vue\.test\.ts imports, needs a plug-in of Vite/,
  };
  const failures = failuresOf(run);
  assert.deepEqual(Object.keys(failures).sort(), Object.keys(expected));
  for (const [file, pattern] of Object.entries(expected)) assert.match(failures[file], pattern);
});

test("snapshots are written in Vitest's format, and those of a skipped test are kept", async () => {
  const source = (mark, inline) => `${FROM_VITEST}
describe('cart', () => {
  it${mark}('sums', () => expect(new Error('x')).toMatchSnapshot('hint'));
  it('shows', async () => {
    await expect(Promise.resolve([1])).resolves.toMatchInlineSnapshot(${inline});
    await expect('text').toMatchFileSnapshot('__snapshots__/out.js.snap');
  });
});`;
  const inline = '`\n      [\n        1,\n      ]\n    `';
  const stored =
    '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\nexports[`cart > sums > hint 1`] = `[Error: x]`;\n';
  const project = createProject({ 'a.test.ts': source('', '') });
  const written = () => ['a.test.ts', '__snapshots__/a.test.ts.snap', '__snapshots__/out.js.snap'].map(project.read);

  assert.match((await project.run()).output, /Snapshots: 3 written/);
  assert.deepEqual(written(), [source('', inline), stored, 'text']);

  project.write({ 'a.test.ts': source('.skip', inline), '__snapshots__/out.js.snap': 'old' });
  assert.doesNotMatch((await project.run(['-u'])).output, /obsolete|removed|kept/);
  assert.deepEqual(written(), [source('.skip', inline), stored, 'text']);
});

test('--typecheck checks expectTypeOf, with Vitest not installed', async () => {
  const run = await runProject(
    {
      'tsconfig.json': tsconfig({
        strict: true,
        module: 'preserve',
        target: 'es2022',
        lib: ['es2022', 'dom'],
        skipLibCheck: true,
        types: ['vitest/globals'],
      }),
      'a.test.ts': `import { expectTypeOf, test, type Mock } from 'vitest';
        declare module 'vitest' { interface Matchers<T = any> { toBeEven(): void } interface ProvidedContext { port: number } }
        const load: Mock<(id: number) => string> = vi.fn();
        test.extend<{ db: string }>({ db: async ({}, use) => use('db') }).for([1])('row', (n, { db }) => expectTypeOf(n + db).toBeString());
        describe.concurrent.each([[1, 'a']])('%s', (n, word) => it('a', { retry: 1 }, ({ expect }) => expect.soft(load(n) ?? word).toMatchInlineSnapshot('"a"')));
        it.skip('b', async () => { expect(2).toBeEven(); await expect.poll(() => 1).toBe(1); vi.mocked(load).mockReturnValue('x'); });
        it('wrong', () => expectTypeOf(1).toEqualTypeOf<string>());`,
    },
    ['--typecheck'],
  );
  assert.deepEqual(
    run.resultOf('checking types').errors.map(({ location }) => location.line),
    [7],
    run.output,
  );
  assert.equal(run.statuses.wrong, 'passed');
});

test('neither .fails nor a retry excuses an error that nothing catches', async () => {
  const run = await runProject({
    'a.test.ts': `${FROM_VITEST} const pause = () => new Promise((done) => setTimeout(done, 20)); let [n, m] = [0, 0];
      it.fails('rejects', async () => { Promise.reject(new Error('stray')); await pause(); throw new Error('meant'); });
      it.fails('throws', async () => { setTimeout(() => { throw new Error('stray'); }); await pause(); });
      it('retried', { retry: 1 }, async () => { if (n++ === 0) Promise.reject(new Error('stray')); await pause(); });
      it.fails('meant', () => { throw new Error('meant'); });
      it('flaky', { retry: 1 }, () => expect(m++).toBe(1));`,
  });
  assert.deepEqual(run.statuses, {
    rejects: 'failed',
    throws: 'failed',
    retried: 'failed',
    meant: 'passed',
    flaky: 'passed',
  });
});

test('on CI, an obsolete snapshot fails the run from Vitest 4 on', async () => {
  const exitCodeOf = async (vitest, CI) => {
    const project = createProject({
      'package.json': JSON.stringify({ devDependencies: { vitest } }),
      'a.test.ts': `${FROM_VITEST} it('a', () => {});`,
      '__snapshots__/a.test.ts.snap':
        '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\nexports[`a 1`] = `1`;\n',
    });
    const { exitCode, output } = await project.cli([], { env: { CI } });
    assert.match(output, /1 obsolete snapshot/);
    return exitCode;
  };
  assert.deepEqual(
    await Promise.all([exitCodeOf('4', 'true'), exitCodeOf('4', 'false'), exitCodeOf('3', 'true')]),
    [1, 0, 0],
  );
});
