import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, dialects, runProject, tsconfig } from '../support/project.mjs';
import { failing, filesOf, passing, testClass } from '../support/sources.mjs';

const CART = `import { BeforeEach, Disabled, DisplayName, expect, Mock, ParameterizedTest, Test, ValueSource, verify, when } from 'annot-test';
import { total, type Prices } from '../src/cart';

class CartTest {
  @Mock prices!: Prices;
  skus: string[] = [];
  @BeforeEach fill() { this.skus.push('tea'); }

  @Test @DisplayName('asks for each price') totals() {
    when(this.prices.of('tea')).thenReturn(4);
    expect(total(this.skus, this.prices)).toBe(4);
    verify(this.prices).of('tea');
  }
  @ParameterizedTest @ValueSource(1, 2) counts(count: number) {
    expect(this.skus).toHaveLength(count);
  }
  @Test rejectsNothing() { total([], this.prices); }
  @Test @Disabled('not built') discounts() {}
}`;

const SOURCE = `export interface Prices { of(sku: string): number }
export function total(skus: string[], prices: Prices): number {
  if (skus.length === 0) throw new RangeError('empty cart', { cause: new Error('no sku') });
  return skus.reduce((sum, sku) => sum + prices.of(sku), 0);
}`;

for (const [dialect, files] of Object.entries(dialects)) {
  test(`a class runs from glob to reports with ${dialect} decorators`, async () => {
    const run = await runProject({ ...files, 'src/cart.ts': SOURCE, 'test/cart.test.ts': CART }, [
      '--junit',
      'a/b/junit.xml',
    ]);
    assert.equal(run.exitCode, 1);
    assert.equal(run.summary, '2 passed, 2 failed, 1 skipped');
    assert.match(run.stdout, /> 15 │ {5}expect\(this\.skus\)\.toHaveLength\(count\);/);
    assert.match(run.stdout, /at total \(src\/cart\.ts:3:\d+\)/);
    assert.match(run.stdout, /discounts.*not built/);
    assert.match(run.project.read('a/b/junit.xml'), /<testsuites[^>]* tests="5" failures="1" errors="1"/);

    const log = run.project.read('.annot-test/exceptions.log');
    assert.match(
      log,
      /Class: +CartTest\nMethod: rejectsNothing\nFile: +test\/cart.test.ts:17\nThrown: src\/cart.ts:3\n\n +RangeError: empty cart/,
    );
    assert.match(log, /Caused by: Error: no sku/);
    assert.match(log, /-{80}\n2 failures, total time [\d.]+ m?s\n$/);
    assert.equal(run.project.read('.annot-test/.gitignore'), '*\n');
  });
}

test('a green run leaves no old exception log behind', async () => {
  const project = createProject({
    'a.test.ts': passing(),
    '.annot-test/exceptions.log': 'old',
    'logs/failures.log': 'Test:   old\nFile:   a.test.ts:1\n',
  });
  const run = await project.cli(['--exception-log', 'logs/failures.log']);
  assert.equal(run.exitCode, 0);
  assert.deepEqual(['.annot-test/exceptions.log', 'logs/failures.log'].filter(project.exists), []);
});

test('the command under a failure runs just that test again', async () => {
  const rows = '@ParameterizedTest @ValueSource(1, 2, 3) rows(n: number) { assert.notEqual(n, 2); }';
  const project = createProject({
    "it's [a].test.ts": testClass('RowTest', rows, { names: 'ParameterizedTest, ValueSource' }),
  });
  const [, quoted] = /Run again: npx annot-test '(.*)'/.exec((await project.cli()).stdout);
  const again = await project.run([quoted.replaceAll(`'\\''`, `'`)]);
  assert.deepEqual(again.statuses, { '[2] 2': 'failed' });
});

test('the default files leave out packages and build output, but not a source folder named build', async () => {
  const skipped = ['node_modules/p/a', 'dist/a', 'packages/p/build/a', '.cache/a'].map((stem) => `${stem}.test.ts`);
  const emitted = ['lib/a.test.js', 'src/a.spec.js'];
  const found = ['packages/p/a.test.mts', 'src/a.spec.ts', 'src/build/a.test.tsx', 'src/plain.test.js'];
  const run = await runProject({
    ...Object.fromEntries([...skipped, ...emitted].map((file) => [file, failing()])),
    ...Object.fromEntries(found.map((file) => [file, passing()])),
    'packages/p/package.json': '{}',
    'tsconfig.json': tsconfig({ outDir: 'lib' }),
  });
  assert.deepEqual(filesOf(run), found);
  assert.equal(run.exitCode, 0);
});

test('a test file may be a link', async () => {
  const project = createProject({ 'real/source.ts': passing().replace('export ', '') });
  project.link('link.test.ts', 'real/source.ts');
  assert.deepEqual((await project.run()).statuses, { passes: 'passed' });
});

test('colour follows FORCE_COLOR, and a pipe gets none', async () => {
  const project = createProject({ 'a.test.ts': failing() });
  assert.ok((await project.cli([], { env: { FORCE_COLOR: '1' } })).stdout.includes('\x1b[31m'));
  assert.ok(!(await project.cli([], { env: { CI: 'true' } })).output.includes('\x1b'));
});
