// What users of other runners write out of habit is answered with what to write here.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';
import { passing, testClass } from '../support/sources.mjs';

test("Jest's flags are answered with ours", async () => {
  const project = createProject({ 'a.test.ts': passing() });
  const answers = [
    [['--runInBand'], /Unknown option '--runInBand'. Use -j 1\./],
    [['--maxWorkers=2'], /Use --workers\./],
    [['-t', 'passes'], /To select by name, use --grep/],
    [['-t', 'adds two'], /To select by name, use --grep/],
  ];
  for (const [args, answer] of answers) {
    const { exitCode, output } = await project.cli(args);
    assert.equal(exitCode, 2);
    assert.match(output, answer);
  }
});

test('mistakes in a test say what to do', async () => {
  const run = await createProject({
    'imports.test.ts': "import { describe } from 'annot-test'; describe('a', () => {});",
    'describe.test.ts': `it('hangs', () => new Promise(() => {}), 20); it.each([1])('row', (n) => expect(n).toBe(2));`,
    'shared.test.ts': testClass('S', '@Shared(function db() {}) static db: 1; @Test a() {}', { names: 'Shared, Test' }),
    'class.test.ts': testClass(
      'C',
      `@Mock repo!: { find(): number };
      @Test stubs() { this.repo.find.mockReturnValue(1); }
      @Test @Timeout(20) async stalls() { await new Promise(() => {}); }
      @Test @Timeout(200) @FakeTimers async waits() { await new Promise((done) => setTimeout(done, 1)); }`,
      { names: 'FakeTimers, Mock, Test, Timeout' },
    ),
  }).run();
  assert.match(run.errorsOf('@load')[0], /^describe is not a function\nIt is a global/);
  assert.match(run.errorsOf('hangs')[0], /raise its own timeout or --timeout/);
  assert.match(run.errorsOf('stalls')[0], /raise @Timeout or --timeout/);
  assert.match(run.errorsOf('waits')[0], /A fake timer is still waiting/);
  assert.match(run.errorsOf('stubs')[0], /write when\(/);
  assert.match(run.errorsOf('misused annotations')[0], /@Shared needs what defineResource returned/);
  assert.deepEqual(
    run.resultOf('row').errors[0].frames.map(({ file }) => file),
    ['describe.test.ts'],
  );
});
