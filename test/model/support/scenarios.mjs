// Starting the CLI costs more than any of these tests, so each test file gathers its situations into one project.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deserialize } from 'node:v8';
import { createProject, dialects } from '../../support/project.mjs';

const NAMES = `AfterAll, AfterEach, AutoClose, BeforeAll, BeforeEach, CsvFileSource, CsvSource, Disabled, DisabledIf,
  DisabledOnOs, DisplayName, EmptySource, EnabledIf, EnabledIfEnv, EnabledOnOs, EnumSource, Env, ExtendWith, FakeTimers,
  MethodSource, Mock, Nested, NullSource, Only, Order, ParameterizedTest, RepeatedTest, Retry, Tag, TempDir, Test,
  TestFactory, TestInstance, TestMethodOrder, Timeout, ValueSource, assertAll, assumeFalse, assumeTrue, currentTest,
  dynamicTest, expect, when`;

/** It stands on the line of the opening backtick, so that the next line of a situation is line 2 of its file. */
const PRELUDE = `
  import { ${NAMES} } from 'annot-test';
  import assert from 'node:assert/strict';
  import { fail, logIn, never } from '../../support';
  const log = logIn(__dirname);`.replace(/\s+/g, ' ');

const SUPPORT = `
  import { appendFileSync } from 'node:fs';
  import { serialize } from 'node:v8';
  export const logIn = (folder) => (value) => appendFileSync(folder + '/log', serialize(value).toString('base64') + '\\n');
  export const fail = (message) => { throw new Error(message); };
  export const never = () => new Promise(() => {});`;

/** What one situation's file reported and logged. */
function viewOf(run, folder) {
  const results = run.results.filter((result) => result.test.file.startsWith(`${folder}/`));
  const messagesOf = ({ errors }) => errors.map(({ message }) => message.replaceAll(`${folder}/`, ''));
  const logged = run.project.exists(`${folder}/log`) ? run.project.read(`${folder}/log`).trimEnd().split('\n') : [];
  assert.notEqual(results.length, 0, run.output);
  return {
    results,
    log: logged.map((line) => deserialize(Buffer.from(line, 'base64'))),
    names: results.map((result) => result.test.name),
    statuses: results.map((result) => result.status),
    errors: results.flatMap(messagesOf),
    /** `passed`, `skipped: reason` or `failed: message`, by name. */
    outcomes: Object.fromEntries(
      results.map((result) => {
        const detail = result.skipReason ?? messagesOf(result).join(' + ');
        return [result.test.name, detail ? `${result.status}: ${detail}` : result.status];
      }),
    ),
    warnings: run.events
      .filter((event) => event.type === 'notice' && event.message.includes(`${folder}/`))
      .map((event) => event.message.replaceAll(`${folder}/`, '')),
    /** What was printed outside any test. */
    fileOutput: run.events.find((event) => event.type === 'file-finished' && event.file.startsWith(`${folder}/`))
      ?.stdout,
    exitCode: run.exitCode,
  };
}

/**
 * Gives `scenario(title, source, check)`. The source is a test file that already has the names of annot-test, `assert`,
 * `log(value)`, `fail(message)` and `never()`; or it is an object of files, with that one as `a.test.ts`.
 */
export function gatherScenarios({ inDialects = ['standard'], files = {}, args = [], packages, env } = {}) {
  const allFiles = { 'support.ts': SUPPORT, ...files };
  let count = 0;
  let running;
  const runAll = async () => {
    // Lets the rest of the test file add its situations first.
    await new Promise((resolve) => setImmediate(resolve));
    return createProject(allFiles, { packages }).run(['--workers', '1', ...args], { env });
  };

  return function scenario(title, source, check) {
    const own = typeof source === 'string' ? { 'a.test.ts': source } : source;
    const number = String(++count).padStart(2, '0');
    for (const dialect of inDialects) {
      const folder = `${dialect}/${number}`;
      for (const [name, text] of Object.entries(dialects[dialect])) allFiles[`${dialect}/${name}`] = text;
      for (const [name, text] of Object.entries(own)) {
        allFiles[`${folder}/${name}`] = name.endsWith('.ts') ? PRELUDE + text : text;
      }
      const name = inDialects.length > 1 ? `${title} (${dialect} decorators)` : title;
      test(name, async () => check(viewOf(await (running ??= runAll()), folder)));
    }
  };
}

export const BOTH_DIALECTS = Object.keys(dialects);

/** Compares a log with calls that are written as one list: `'new, test'`. */
export function assertCalls({ log }, calls) {
  assert.deepEqual(log, calls ? calls.trim().split(/,\s+/) : []);
}

/** Each text matches the pattern in its place, and there are no others. */
export function assertMatches(texts, patterns) {
  assert.equal(texts.length, patterns.length, texts.join('\n'));
  patterns.forEach((pattern, index) => assert.match(texts[index], pattern));
}

/** For a situation whose own tests do the checking. */
export function allPass(count) {
  return ({ errors, statuses }) =>
    assert.deepEqual({ errors, statuses }, { errors: [], statuses: Array(count).fill('passed') });
}
