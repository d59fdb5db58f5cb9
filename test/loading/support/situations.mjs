// Starting the CLI costs more than most of these tests, so a test file gathers its situations into one project.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../../support/project.mjs';

/** One line without a break, so that the lines of a test file are those of the text that follows it. */
export const IMPORTS =
  "import { AfterAll, AfterEach, BeforeAll, BeforeEach, Mock, Only, ParameterizedTest, Test, TestFactory, Timeout, ValueSource, dynamicTest, expect } from 'annot-test';";

/** A test file with one test, `checks`. `top` starts on line 1. */
export const checking = (top, body = '') => `${IMPORTS} ${top}\nclass CheckTest { @Test async checks() { ${body} } }`;

export function inFolder(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

/** `passed`, or `failed: message`, by the name of each test. */
export function outcomesOf(results) {
  const describe = ({ status, errors }) => [status, ...errors.map(({ message }) => message)].join(': ');
  return Object.fromEntries(results.map((result) => [result.test.name, describe(result)]));
}

export function allPass({ results }) {
  assert.deepEqual(
    results.filter(({ status }) => status !== 'passed').map(({ test, errors }) => [test.id, errors[0]?.message]),
    [],
  );
}

/** Each named test has an outcome that equals or matches the one given, and there are no other tests. */
export function assertOutcomes({ results }, expected) {
  const actual = outcomesOf(results);
  const matched = Object.entries(expected).map(([name, wanted]) => [
    name,
    wanted.test?.(actual[name]) ? actual[name] : wanted,
  ]);
  assert.deepEqual(actual, Object.fromEntries(matched));
  assert.equal(results.length, matched.length);
}

/**
 * Gives `situation(title, files, check)`. Each situation has a folder of its own, and `check` sees only its results.
 * A file whose content is `{ linkTo }` is a symbolic link.
 */
export function gatherSituations({ args = ['--workers', '1'], packages, env } = {}) {
  const [files, links] = [{}, {}];
  let count = 0;
  let running;
  const runAll = async () => {
    // Lets the rest of the test file add its situations first.
    await new Promise((resolve) => setImmediate(resolve));
    const project = createProject(files, { packages });
    for (const [file, target] of Object.entries(links)) project.link(file, target);
    return project.run(['--timeout', '60000', ...args], { env });
  };

  return function situation(title, own, check = allPass) {
    const folder = `s${String(++count).padStart(2, '0')}`;
    for (const [file, content] of Object.entries(inFolder(folder, own))) {
      if (content.linkTo) links[file] = `${folder}/${content.linkTo}`;
      else files[file] = content;
    }
    test(title, async () => {
      const run = await (running ??= runAll());
      const results = run.results.filter((result) => result.test.file.startsWith(`${folder}/`));
      assert.notEqual(results.length, 0, run.output);
      await check({ results, folder, run });
    });
  };
}

/** The files of an installed package. */
export function installed(name, files, manifest = {}) {
  return inFolder(`node_modules/${name}`, { 'package.json': JSON.stringify({ name, ...manifest }), ...files });
}
