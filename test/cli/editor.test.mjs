// What an editor's plug-in relies on. The VS Code extension itself is tested by `npm run test:vscode`.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';

const FILE = 'a.test.ts';
const source = `import { DisplayName, Nested, RepeatedTest, Tag, Test } from 'annot-test';
import { half } from './half';
@DisplayName('A shop') class ATest {
  @Test @Tag('fast') one() { half(2); }
  @RepeatedTest(2) twice() {}
}
@Nested(ATest) class Inner {
  @Test deep() {}
}`;
const half = `export function half(n: number) {
  if (n < 0) {
    return 0;
  }
  return n / 2;
}`;

const item = (id, kind, name, line, tags = []) => ({
  id: `${FILE}::${id}`,
  kind,
  name,
  location: { file: FILE, line },
  tags,
});
const outline = [
  {
    ...item('ATest', 'suite', 'A shop', 3),
    children: [
      item('ATest.one', 'test', 'one', 4, ['fast']),
      item('ATest.twice', 'rows', 'twice', 5),
      { ...item('ATest.Inner', 'suite', 'Inner', 7), children: [item('ATest.Inner.deep', 'test', 'deep', 8)] },
    ],
  },
];
const project = createProject({ [FILE]: source, 'half.ts': half });

test('list --files-only names the test files and those of the configuration, and loads no test', async () => {
  const own = createProject({
    'b.test.ts': 'throw new Error("loaded");',
    'annot-test.config.ts': "export { default } from './options';",
    'options.ts': 'export default {};',
  });
  const [json, text] = await Promise.all([
    own.cli(['list', '--files-only', '--json']),
    own.cli(['list', '--files-only']),
  ]);
  assert.deepEqual(JSON.parse(json.stdout), {
    version: 1,
    tests: [],
    problems: [],
    files: [{ file: 'b.test.ts' }],
    configFiles: ['annot-test.config.ts', 'options.ts'],
  });
  assert.deepEqual([text.exitCode, text.stdout], [0, 'b.test.ts\n1 file\n']);
});

test('list --editor gives the outline of each file, and the files that it uses', async () => {
  const [listed] = JSON.parse((await project.cli(['list', '--json', '--editor'])).stdout).files;
  assert.deepEqual(listed.outline, outline);
  assert.ok(listed.uses.includes('half.ts'), listed.uses);
});

test('an outline has each describe once, and a helper that an editor names is no fault', async () => {
  const own = createProject({
    'b.test.js':
      "describe('a', () => { describe('b', () => it('c', () => {})); it('d', () => {}); }); it('e', () => {});",
    'helper.js': '',
  });
  const list = async (file) => JSON.parse((await own.cli(['list', '--json', '--editor', file])).stdout);
  const [{ files }, helper] = await Promise.all([list('b.test.js'), list('helper.js')]);
  const namesIn = (items) => items.map(({ name, children }) => (children ? { [name]: namesIn(children) } : name));
  assert.deepEqual(namesIn(files[0].outline), [{ a: [{ b: ['c'] }, 'd'] }, 'e']);
  assert.deepEqual(helper.problems, []);
});

test("the id of a class's row selects it", async () => {
  const own = createProject({
    'b.test.ts': `import { ParameterizedClass, Test, ValueSource } from 'annot-test';
    @ParameterizedClass @ValueSource(1, 2) class BTest { constructor(readonly n: number) {} @Test works() {} }`,
  });
  const [found, missed] = await Promise.all([2, 3].map((row) => own.run([`b.test.ts::BTest[${row}]`])));
  assert.deepEqual([found.exitCode, found.results.map(({ test }) => test.id)], [0, ['b.test.ts::BTest[2].works']]);
  assert.equal(missed.exitCode, 2);
});

test('a run with --editor sends the whole outline first, and coverage by line', async () => {
  const run = await project.run(['--editor', '--coverage', `${FILE}::ATest.one`]);
  assert.deepEqual(run.events[2], { type: 'file-outlined', file: FILE, outline });
  const [{ file, lines, functions, branches }] = run.events.find(({ type }) => type === 'coverage-reported').files;
  assert.deepEqual(
    [file, Object.fromEntries(lines.map(({ line, count }) => [line, count]))],
    ['half.ts', { 2: 1, 3: 0, 5: 1 }],
  );
  assert.deepEqual(
    functions.map(({ name, count }) => [name, count]),
    [['half', 1]],
  );
  assert.deepEqual(branches.find(({ count }) => count === 0).span, [2, 3, 4, 4]);
});

test('with --editor a failed comparison has both sides, and without it the events are as they were', async () => {
  const object = (b) => `{\n  a: 1,\n  b: ${b}\n}`;
  const cases = [
    ['expect(1).toBe(2)', '2', '1'],
    ['expect({ a: 1, b: 2 }).toEqual({ b: 3, a: 1 })', object(3), object(2)],
    ['expect("a\\nb").toBe("a\\nc")', 'a\nc', 'a\nb'],
    ['expect(undefined).toBe(null)', 'null', 'undefined'],
    ['assert.deepStrictEqual({ a: 1, b: 2 }, { a: 1, b: 3 })', object(3), object(2)],
    ['expect([1]).toHaveLength(2)', '2', '1'],
    ['expect({ a: 1, b: 2 }).toMatchObject({ b: 3 })', 'Object {\n  "b": 3,\n}', 'Object {\n  "b": 2,\n}'],
    [
      'expect([1, 2]).toEqual([expect.any(Number), 3])',
      'Array [\n  Any<Number>,\n  3,\n]',
      'Array [\n  Any<Number>,\n  2,\n]',
    ],
    ['expect([1]).toMatchInlineSnapshot(`\n[\n  2,\n]\n`)', '[\n  2,\n]', '[\n  1,\n]'],
    ['expect(1).toMatchInlineSnapshot(`2`)', '2', '1'],
    ['expect({ a: 1, b: 2 }).toBe({ a: 1, b: 2 })', object(2), object(2)],
    ['expect(1).not.toBe(1)'],
    ['expect(1).toBeGreaterThan(2)'],
    ['assert.ok(false)'],
  ];
  const own = createProject({
    'b.test.ts': `import assert from 'node:assert'; import { expect, Test } from 'annot-test';
    class BTest { ${cases.map(([code], index) => `@Test case${index}() { ${code}; }`).join('\n')} }`,
  });
  const [run, plain] = await Promise.all([own.run(['--editor']), own.run()]);
  assert.deepEqual(
    run.results.map(({ errors: [{ sides }] }, index) => [cases[index][0], ...Object.values(sides ?? {})]),
    cases,
  );
  assert.doesNotMatch(JSON.stringify(plain.events), /"sides"|file-outlined/);
});

test("with --editor a test that a filter refuses is skipped with the reason, and the configuration's reports and use cases are left alone", async () => {
  const own = createProject({
    'annot-test.config.json': JSON.stringify({
      ...{ tag: 'unit', excludeTag: 'slow', grep: 'Test.t' },
      ...{ junit: 'junit.xml', exceptionLog: 'failures.log', useCases: 'cases.txt' },
    }),
    'junit.xml': '<testsuites name="whole"/>',
    'cases.txt': 'UC-1\n',
    'b.test.ts': `import { BeforeAll, RepeatedTest, Tag, Test } from 'annot-test';
    class BTest {
      @BeforeAll static connect() { throw new Error('ran'); }
      @Test @Tag('unit') @Tag('slow') tires() {}
      @RepeatedTest(2) twice() {}
      @Test @Tag('unit') other() {}
      @Test @Tag('slow') unasked() {}
    }`,
  });
  const run = await own.run(['--editor', ...['tires', 'twice[2]', 'other'].map((id) => `b.test.ts::BTest.${id}`)]);
  assert.deepEqual(
    [run.exitCode, ...run.results.map(({ skipReason }) => skipReason)],
    [0, ...['excludeTag (slow)', 'tag (unit)', 'grep (Test.t)'].map((option) => `the option ${option} leaves it out`)],
  );
  assert.equal(own.read('junit.xml'), '<testsuites name="whole"/>');
});

test('list --editor names the projects, and FILE::PROJECT:: is a whole file, which may be a helper', async () => {
  const own = createProject({
    'package.json': '{ "name": "top", "workspaces": ["ui"] }',
    'ui/package.json': '{ "name": "ui" }',
    'ui/annot-test.config.json': '{ "include": "*.ts", "projects": [{ "name": "a" }, { "name": "b" }, "inner"] }',
    'ui/inner/annot-test.config.json': '{}',
    'ui/helper.ts': '',
    'ui/one.ts': "it('works', () => {});",
  });
  const [list, run] = await Promise.all([
    own.cli(['list', '--json', '--editor', '--files-only']),
    own.run(['--editor', 'ui/helper.ts::ui:b::', 'ui/one.ts::ui:b::']),
  ]);
  assert.deepEqual(JSON.parse(list.stdout).projects, [
    ...['ui:a', 'ui:b'].map((name) => ({ name, folder: 'ui', configs: ['ui/annot-test.config.json'] })),
    { name: 'ui:inner', folder: 'ui/inner', configs: ['ui', 'ui/inner'].map((at) => `${at}/annot-test.config.json`) },
    { name: 'top', folder: '', configs: [] },
  ]);
  assert.deepEqual([run.exitCode, run.results.map(({ test }) => test.id)], [0, ['ui/one.ts::ui:b::works']]);
});

test('a class has its own name in its code, where a debugger reads it', async () => {
  const own = createProject({
    'b.test.ts': `import { expect, Test } from 'annot-test';
    class BTest {
      @Test works() {
        expect(String(BTest)).toMatch(/^class BTest /);
        expect(this).toBeInstanceOf(BTest);
      }
    }`,
  });
  assert.equal((await own.run()).exitCode, 0);
});

test('--select-from adds files and ids, and refuses what is no list of them', async () => {
  project.write({ 'good.json': `["./${FILE}::ATest.Inner"]`, 'empty.json': '[]', 'text.json': FILE });
  assert.deepEqual((await project.run([`${FILE}:4`, '--select-from', 'good.json'])).names, ['one', 'deep']);
  for (const name of ['empty.json', 'text.json', 'absent.json']) {
    const { exitCode, stderr } = await project.cli(['--select-from', name]);
    assert.equal(exitCode, 2);
    assert.match(stderr, new RegExp(`--select-from cannot \\w+ ${name}[^]*It must hold a JSON array`));
  }
});

test('watch mode with --editor ends when the editor is gone', async () => {
  const cli = project.start(['--watch', '--editor', '-r', 'json']);
  await cli.waitFor(/run-finished/);
  cli.child.stdin.end();
  assert.equal((await cli.finished).exitCode, 0);
});
