// Gathers the situations of one test file into one project, and runs each in both decorator dialects.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, dialects } from '../../support/project.mjs';

/** One line, so that it shifts no line of a situation. */
const IMPORTS = `
  import { AfterAll, AfterEach, BeforeAll, BeforeEach, CsvSource, FakeTimers, ParameterizedTest, anyArgs, spyOn, verifyNoInteractions, Captor, InjectMocks, Mock, MockModule, Nested, RepeatedTest, Retry, Spy, Test,
    TestFactory, TestInstance, any, argThat, assumeTrue, atLeast, atMost, currentTest, doReturn, dynamicTest, expect,
    inOrder, lenient, mock, never, spy, times, verify, verifyNoMoreInteractions, when, type ArgumentCaptor } from 'annot-test';
  import type { Order, Orders, Payments } from '../shop';`.replace(/\s+/g, ' ');

const SHOP = `
  export interface Order { sku: string; quantity: number; tags?: string[] }
  export interface Orders { save(order: Order): Promise<void>; find(id: number, hint?: string): Order; count(): number }
  export interface Payments { currency: string; charge(cents: number): Promise<string> }`;

function allPass(results) {
  const others = results.filter(({ status }) => status !== 'passed');
  const shown = others.map(({ test, errors }) => `${test.name}: ${errors.map(({ message }) => message).join('\n')}`);
  assert.equal(shown.join('\n\n'), '');
}

/**
 * Gives `situation(title, source, check)`. The source is a test file that already has its imports from annot-test, or
 * an object of files with that one as `a.test.ts`. Without `check`, every test in it must pass.
 */
export function gatherSituations({ files = {}, packages } = {}) {
  const project = createProject(files, { packages });
  for (const [dialect, settings] of Object.entries(dialects)) {
    for (const [name, text] of Object.entries({ ...settings, 'shop.ts': SHOP })) {
      project.write({ [`${dialect}/${name}`]: text });
    }
  }
  let count = 0;
  let running;
  // The wait lets the rest of the test file add its situations first.
  const runAll = () => new Promise(setImmediate).then(() => project.run(['--workers', '1']));

  return function situation(title, source, check = allPass) {
    const own = typeof source === 'string' ? { 'a.test.ts': source } : source;
    count++;
    for (const dialect of Object.keys(dialects)) {
      const folder = `${dialect}/${count}/`;
      for (const [name, text] of Object.entries(own)) {
        project.write({ [folder + name]: name.endsWith('.test.ts') ? IMPORTS + text : text });
      }
      test(`${title} (${dialect} decorators)`, async () => {
        const run = await (running ??= runAll());
        const results = run.results.filter((result) => result.test.file.startsWith(folder));
        assert.notEqual(results.length, 0, run.output);
        const scrub = (text) => text.replaceAll(`${project.root}/`, '').replaceAll(folder, '');
        check(
          JSON.parse(JSON.stringify(results), (_, value) => (typeof value === 'string' ? scrub(value) : value)),
          scrub(run.output),
        );
      });
    }
  };
}

/** Checks the status of each test, by name. */
export function statusesAre(wanted) {
  return (results) =>
    assert.deepEqual(Object.fromEntries(results.map(({ test, status }) => [test.name, status])), wanted);
}
