import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runProject } from '../support/project.mjs';

const WAIT = 'const wait = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));';
const running = runProject({
  'overlap.test.ts': `${WAIT}
    expect.extend({ toBeSoft() { this.dontThrow(); return { pass: false, message: () => 'soft' }; } });
    it.concurrent('never catches', async () => { expect.assertions(1); await wait(20); });
    it.concurrent('has none', async () => { expect.hasAssertions(); await wait(20); });
    it.concurrent('soft', async () => { expect(1).toBeSoft(); await wait(20); });
    it.concurrent('ends first', async () => { expect(1).toBe(1); });
    it.concurrent.each([1, 2, 3])('makes %i', async (count) => {
      expect.assertions(count);
      for (let made = 0; made < count; made++) await expect(wait(5)).resolves.toBeUndefined();
    });`,
  'queue.test.ts': `let deliver: (value: number) => void;
    it('starts a listener', () => { new Promise((resolve) => (deliver = resolve)).then((value) => expect(value).toBe(1)); });
    it('uses the listener', async () => { expect.assertions(1); deliver(1); await null; });`,
  'factory.test.ts': `import { BeforeEach, dynamicTest, TestFactory } from 'annot-test';
    class A {
      @BeforeEach demand() { expect.hasAssertions(); }
      @TestFactory all() { return [dynamicTest('one short', () => { expect.assertions(2); expect(1).toBe(1); })]; }
    }`,
  'late.test.ts': `it('returns early', () => { setTimeout(() => expect('new').toMatchInlineSnapshot('"old"'), 10); });`,
  'later.test.ts': `let go: () => void;
    it('leaves a check', () => { new Promise<void>((resolve) => (go = resolve)).then(() => expect(1).toMatchInlineSnapshot('2')).catch(() => {}); });
    it('bystander', async () => { go(); await null; });`,
});
const failuresIn = async (file) =>
  (await running).results
    .filter((result) => result.test.file === file && result.status === 'failed')
    .map((result) => result.test.name)
    .sort();

test('tests that overlap each have their own count of assertions, and their own postponed failures', async () => {
  assert.deepEqual(await failuresIn('overlap.test.ts'), ['has none', 'never catches', 'soft']);
});

test('what an earlier test left listening asserts for the test that is running', async () => {
  assert.equal((await running).statuses['uses the listener'], 'passed');
});

test("a dynamic test's assertions count for itself and for its factory", async () => {
  assert.deepEqual(await failuresIn('factory.test.ts'), ['one short']);
});

test('a snapshot that differs after its test has returned fails the run, and no other test', async () => {
  assert.deepEqual(await failuresIn('late.test.ts'), ['an error after returns early ended']);
  assert.deepEqual(await failuresIn('later.test.ts'), ['an error after leaves a check ended']);
});
