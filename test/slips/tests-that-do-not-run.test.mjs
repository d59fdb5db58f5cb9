import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allPass, assertMatches, BOTH_DIALECTS, gatherScenarios } from '../model/support/scenarios.mjs';
import { createProject } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS });
const SAVES = "@Test saves() { fail('ran'); }";
const BASE = `abstract class Base { ${SAVES} }`;

const HIDDEN = {
  'a later field': [`class A { ${SAVES}\nsaves = () => {}; }`, /field on line 2 hides the method on line 1[^]*Rename/],
  'an earlier field': [`class A { saves = 1;\n${SAVES} }`, /field on line 1 hides the method on line 2/],
  'a later method': [`class A { ${SAVES}\nsaves() {} }`, /method on line 2 hides the method on line 1/],
  'a later test': [`class A { ${SAVES}\n@Test saves() {} }`, /method on line 2 hides the method on line 1/],
  'a later getter': [
    `class A { ${SAVES}\nget saves() { return () => {}; } }`,
    /on line 2 hides the method|cannot stand on the accessor/,
  ],
  'a later static method': ['class A { @Test static saves() {}\nstatic saves() {} }', /method on line 2 hides/],
  'a method with a quoted name': ["class A { @Test 'it saves'() {}\n'it saves'() {} }", /method on line 2 hides/],
  'a field of a subclass': [`${BASE} class A extends Base {\nsaves = () => {}; }`, /saves[^]*[Rr]ename/],
  'a field of a base class': [
    `class Base {\nsaves = () => {}; } class A extends Base { ${SAVES} }`,
    /field saves of Base, on line 2/,
  ],
  'a method of a subclass': [
    `${BASE} class A extends Base {\nsaves() {} }`,
    /overrides @Test saves\(\) of Base[^]*Mark it with @Test/,
  ],
  'a getter of a subclass': [`${BASE} class A extends Base { get saves() { return () => {}; } }`, /saves[^]*[Rr]ename/],
  'a method two classes down': [
    `${BASE} abstract class Mid extends Base { saves() {} } class A extends Mid {}`,
    /overrides @Test saves/,
  ],
  'an assignment in the constructor': [
    `class A { constructor() { this.saves = () => {}; } ${SAVES} }`,
    /assigned to this\.saves/,
  ],
  'an assignment in a hook': [
    `class A { @BeforeEach set() { this.saves = () => {}; } ${SAVES} }`,
    /assigned to this\.saves/,
  ],
};
for (const [title, [source, message]] of Object.entries(HIDDEN)) {
  scenario(`a test that is hidden by ${title} fails the run`, source, ({ errors }) => assertMatches(errors, [message]));
}

const CORRECT = {
  overloads: 'class A { saves(): void; saves(n?: number): void; @Test saves() {} }',
  'a static member of the same name': 'class A { static saves = 1; @Test saves() {} }',
  'a private member of the same name': 'class A { #saves = 1; @Test saves() {} }',
  'a getter with its setter': 'class A { get n() { return 1; } set n(_) {} @Test saves() {} }',
  'an override that is a test': `${BASE} class A extends Base { @Test override saves() {} }`,
  'a declared field': 'abstract class Base { @Test saves() {} } class A extends Base { declare saves: () => void; }',
  'a test that is bound': 'class A { constructor() { this.saves = this.saves.bind(this); } @Test saves() {} }',
  'computed names': "const [a, b] = ['x', 'y']; class A { @Test [a]() {} [b]() {} }",
};
for (const [title, source] of Object.entries(CORRECT)) scenario(`nothing is hidden by ${title}`, source, allPass(1));

scenario(
  'a disabled override is a way to leave an inherited test out',
  `${BASE} class A extends Base { @Test @Disabled('not here') saves() {} }`,
  ({ outcomes }) => assert.deepEqual(outcomes, { saves: 'skipped: not here' }),
);

test('a failure of node:test fails the run, wherever its test stands', async () => {
  const beside = (top) =>
    testClass('OursTest', '@Test ours() {}', { imports: `import * as old from 'node:test'; ${top}` });
  const run = await createProject({
    'a.test.ts':
      beside(`old.test('late', async () => { await new Promise((done) => setTimeout(done, 50)); assert.fail('one'); });
      old.describe('suite', () => { old.it('inner', () => assert.fail('two')); old.it('fine', () => {}); });
      old.test('outer', (t) => t.test('sub', () => assert.fail('three')));`),
    'b.test.ts': beside(
      "old.describe('suite', () => { old.before(() => assert.fail('four')); old.it('hooked', () => {}); });",
    ),
    'c.test.ts': beside(`old.test('fine', () => {}); old.test.skip('skipped', () => assert.fail());
      old.test.todo('to do', () => assert.fail());`),
    'd.test.ts': beside('old.mock.fn();'),
  }).run(['-j', '1']);
  const errors = run.results.flatMap(({ test, errors }) => errors.map(({ message }) => `${test.file} ${message}`));
  assert.deepEqual(errors.sort(), ['a.test.ts one', 'a.test.ts three', 'a.test.ts two', 'b.test.ts four']);
  assert.deepEqual([run.exitCode, run.summary], [1, '4 passed, 4 failed, 0 skipped']);
});

test('@Only fails on a service that sets no CI variable, unless CI is false', async () => {
  const project = createProject({ 'a.test.ts': testClass('A', '@Test @Only a() {}', { names: 'Test, Only' }) });
  const environments = [{ TF_BUILD: 'True' }, { JENKINS_URL: 'x', BUILD_ID: '1' }, { TF_BUILD: 'True', CI: 'false' }];
  const runs = await Promise.all(environments.map((env) => project.cli([], { env: { CI: '', ...env } })));
  assert.deepEqual(
    runs.map(({ exitCode }) => exitCode),
    [1, 1, 0],
  );
  assert.match(runs[0].stdout, /a\.test\.ts:2[^]*@Only was left in/);
});
