import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../support/project.mjs';
import { assertCalls, assertMatches, BOTH_DIALECTS, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS });
const TOP = "import { ParameterizedClass, dynamicContainer } from 'annot-test';";
const idsOf = ({ results }) => results.map((result) => result.test.id.split('::')[1]);

scenario(
  'the constructor gets each row, converted by its types, and static hooks run once',
  `${TOP} @ParameterizedClass('on {0}') @CsvSource('disk, 1', 'memory, 2') class A {
    constructor(private kind: string, private size: number) {}
    @BeforeAll static open() { log('open'); }
    @AfterAll static close() { log('close'); }
    @BeforeEach each() { log(this.kind); }
    @Test a() { log(String(this.size + 1)); }
    @ParameterizedTest @ValueSource('x') b(text: string) { log(text); }
  }`,
  (view) => {
    assertCalls(view, 'open, disk, 2, disk, x, memory, 3, memory, x, close');
    assert.deepEqual(idsOf(view), ['A[1].a', 'A[1].b[1]', 'A[2].a', 'A[2].b[1]']);
    assert.deepEqual(view.results[2].test.suites, ['A', 'on memory']);
  },
);

scenario(
  'nested classes run for each row, and may have rows of their own',
  `${TOP} @ParameterizedClass @MethodSource(async () => ['a', 'b']) @TestInstance('per-class') class A {
    constructor(readonly letter: string) {}
    @BeforeAll open() { log('open ' + this.letter); }
  }
  @Nested(A) @ParameterizedClass @ValueSource(1, 2) class B {
    constructor(private outer: A, private n: number) {}
    @Test t() { log(this.outer.letter + this.n); }
  }`,
  (view) => {
    assertCalls(view, 'open a, a1, a2, open b, b1, b2');
    assert.deepEqual(idsOf(view), ['A[1].B[1].t', 'A[1].B[2].t', 'A[2].B[1].t', 'A[2].B[2].t']);
  },
);

scenario(
  'a faulty row or source fails its own tests, and misuse is explained',
  `${TOP} @ParameterizedClass class NoRows { @Test a() {} }
  @ValueSource(1) class Unmarked { @Test a() {} }
  @ParameterizedClass @MethodSource(() => [[1], [1, 2]]) class Uneven { constructor(n: number) {} @Test a() {} }
  @ParameterizedClass @MethodSource(() => fail('no source')) class Broken { @Test a() {} }
  @ParameterizedClass @MethodSource(() => []) class Empty { @Test a() {} }
  @Disabled @ParameterizedClass @MethodSource(() => fail('unseen')) class Off { @Test a() {} }`,
  ({ errors, statuses }) => {
    assert.deepEqual(statuses, ['failed', 'failed', 'passed', 'failed', 'failed', 'failed', 'skipped']);
    assertMatches(errors, [
      /NoRows has no rows/,
      /Unmarked has rows but is not a @ParameterizedClass/,
      /Row 2 has 2 values, but new Uneven\(n\) takes 1/,
      /no source/,
      /Empty gave no rows/,
    ]);
  },
);

scenario(
  'dynamic containers group tests, and are read as they are needed',
  `${TOP} const logged = (name: string) => dynamicTest(name, () => log(name));
  async function* lazy() { yield logged('b'); log('asked'); yield dynamicContainer('inner', logged('c')); }
  class A {
    @TestFactory made() { return [logged('a'), dynamicContainer('outer', lazy()), dynamicContainer('none', []), logged('d')]; }
    @TestFactory endless() { const items: any[] = []; items.push(dynamicContainer('x', items)); return items; }
    @Test plain() { return dynamicContainer('lost', []); }
  }`,
  (view) => {
    assertCalls(view, 'a, b, asked, c, d');
    assert.deepEqual(view.names.slice(0, 4), ['a', 'outer > b', 'outer > inner > c', 'd']);
    assertMatches(view.errors, [/nests more than 100 containers/, /Replace @Test with @TestFactory/]);
  },
);

test('the row of a class is selected by its id or name, and a lost worker costs one test', async () => {
  const project = createProject({
    'a.test.ts': `import { ParameterizedClass, Test, ValueSource } from 'annot-test';
      @ParameterizedClass @ValueSource('disk', 'memory') class A {
        constructor(private kind: string) {}
        @Test a() { if (this.kind === 'disk') process.kill(process.pid, 'SIGKILL'); }
        @Test b() {}
      }`,
  });
  assert.match((await project.run()).summary, /3 passed, 1 failed/);
  assert.deepEqual(idsOf(await project.run(['a.test.ts::A[2]'])), ['A[2].a', 'A[2].b']);
  assert.deepEqual(idsOf(await project.run(['--grep', 'A.b'])), ['A[1].b', 'A[2].b']);
});
