// The sizes are such that work which grows with their square would run far past the limits, on any machine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertMatches, gatherScenarios } from '../model/support/scenarios.mjs';
import { createProject } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

const scenario = gatherScenarios();
const LIST = 'const list = (k: number) => Array.from({ length: 30_000 }, (_, i) => i * 2 + k);';

const COMPARISONS = {
  'expect(list(0)).toEqual(list(1))': /@@ \[0\] @@\n- 1\n\+ 0\n[^]*cut to the first 10 differences/,
  'expect({ list: list(0) }).toStrictEqual({ list: list(0).with(20_000, -1) })':
    /@@ \.list\[20000\] @@\n- -1\n\+ 40000\n\n.*cut/,
  'expect({ list: list(0) }).toMatchObject({ list: list(1) })': /cut/,
  "expect({ list: list(0) }).toHaveProperty('list', list(1))": /cut/,
  'expect(list(0)).toBe(list(1))': /cut/,
  "expect(list(0).join('\\n')).toBe(list(1).join('\\n'))": /line 1 @@[^]*cut/,
  'expect(Buffer.alloc(50_000, 1)).toEqual(Buffer.alloc(50_000, 2))': /@@ \[0\] @@\n- 2\n\+ 1\n[^]*cut/,
  'expect([1, 2]).toEqual([1, 3])': /- {3}3,\n\+ {3}2,\n {2}\]$/,
};
for (const [check, message] of Object.entries(COMPARISONS)) {
  scenario(
    `the diff is bounded: ${check}`,
    `${LIST} class DiffTest { @Test differs() { ${check}; } }`,
    ({ errors }) => {
      assertMatches(errors, [message]);
      assert.ok(errors[0].length < 5000);
    },
  );
}

test('--failed takes no longer than the run that failed', async () => {
  const project = createProject({
    'a.test.ts': testClass(
      'A',
      "@ParameterizedTest @MethodSource(() => Array(12_000).keys()) a(_: number) { if (!process.env.MENDED) throw 'no'; }",
      { names: 'ParameterizedTest, MethodSource' },
    ),
  });
  const timed = async (args, env) => {
    const start = performance.now();
    const { stdout } = await project.cli(['-r', 'dot', ...args], { env });
    return [performance.now() - start, stdout.trimEnd().split('\n').at(-1)];
  };
  const [failingMs] = await timed([]);
  const [mendedMs, summary] = await timed(['--failed'], { MENDED: '1' });
  assert.equal(summary, '12000 passed, 0 failed, 0 skipped');
  assert.ok(mendedMs < 3 * failingMs, `${failingMs} ms, then ${mendedMs} ms`);
});

test('a CSV file past the row limit is refused before its rows are built', async () => {
  const project = createProject({
    'r.csv': '1,2\n'.repeat(1_000_001),
    'a.test.ts': testClass('A', "@ParameterizedTest @CsvFileSource('./r.csv') a(x: number, y: number) {}", {
      names: 'ParameterizedTest, CsvFileSource',
    }),
  });
  const run = await project.run([], { env: { NODE_OPTIONS: '--max-old-space-size=100' } });
  assertMatches(run.errorsOf('a'), [/r\.csv has more than 1,000,000 rows/]);
});

test('describe blocks can lie 600 deep', { timeout: 60_000 }, async (context) => {
  const source = "const nest = (n) => describe('d', () => { it('a', () => {}); if (n > 1) nest(n - 1); }); nest(600);";
  const cli = createProject({ 'a.test.js': source }).start(['-r', 'dot']);
  context.after(() => cli.child.kill());
  assert.match((await cli.finished).stdout, /600 passed, 0 failed/);
});
