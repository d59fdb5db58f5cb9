import assert from 'node:assert/strict';
import { assertCalls, BOTH_DIALECTS, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS, env: { STAGE: 'ci-eu', BLANK: '' } });
const here = { darwin: 'mac', win32: 'windows' }[process.platform] ?? process.platform;

scenario(
  "systems go by Node's names and by JUnit's",
  `class SystemTest {
    @Test @EnabledOnOs('aix', '${here}') on() {}
    @Test @EnabledOnOs('aix') elsewhere() {}
    @Test @DisabledOnOs(process.platform) off() {}
    @Test @DisabledOnOs('aix') offElsewhere() {}
  }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, {
      on: 'passed',
      elsewhere: 'skipped: enabled only on aix',
      off: `skipped: disabled on ${process.platform}`,
      offElsewhere: 'passed',
    }),
);

scenario(
  'a variable must be set, match a string wholly, or contain a regular expression',
  `class StageTest {
    @Test @EnabledIfEnv('STAGE') @EnabledIfEnv('STAGE', 'ci-.*') @EnabledIfEnv('STAGE', /EU/gi) matches() {}
    @Test @EnabledIfEnv('STAGE', 'ci') partly() {}
    @Test @EnabledIfEnv('STAGE') @EnabledIfEnv('NO_SUCH_VARIABLE') unset() {}
    @Test @EnabledIfEnv('BLANK') blank() {}
  }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, {
      matches: 'passed',
      partly: 'skipped: the environment variable STAGE does not match /^(?:ci)$/',
      unset: 'skipped: the environment variable NO_SUCH_VARIABLE is not set',
      blank: 'skipped: the environment variable BLANK is not set',
    }),
);

scenario(
  'a function may be async, give a reason or throw',
  `class AskingTest {
    @Test @EnabledIf(async () => true) @DisabledIf(() => false) runs() {}
    @Test @EnabledIf(async () => false) unmet() {}
    @Test @DisabledIf(({ methodName }) => methodName === 'named', 'why') named() {}
    @Test @EnabledIf(() => fail('no')) throws() {}
  }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, {
      runs: 'passed',
      unmet: 'skipped: the condition of @EnabledIf is false',
      named: 'skipped: why',
      throws: 'failed: no',
    }),
);

scenario(
  'a function is asked once: for a class before @BeforeAll, for a method after it',
  `const asking = (name) => () => (log(name), true);
  @EnabledIf(asking('class')) class OuterTest {
    @BeforeAll static open() { log('beforeAll'); }
    @ParameterizedTest @ValueSource(1, 2) @EnabledIf(asking('method')) rows(value) {}
    @Test plain() {}
  }
  @Nested(OuterTest) class Inner { @Test inner() {} }`,
  (run) => assertCalls(run, 'class, beforeAll, method'),
);

scenario(
  'a condition covers nested classes but not subclasses, and works through a composed annotation',
  `import { defineAnnotation } from 'annot-test/annotations';
  const Offline = defineAnnotation('Offline', { composes: [DisabledIf(() => true, 'offline')] });
  @Offline class OuterTest {}
  @Nested(OuterTest) class Inner { @Test inner() {} }
  @EnabledOnOs('aix') abstract class Base {}
  class SubTest extends Base { @Test inherits() {} @Test @Offline composed() {} }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, { inner: 'skipped: offline', inherits: 'passed', composed: 'skipped: offline' }),
);

scenario(
  'the rows of a skipped method are not read',
  `class RowsTest {
    @ParameterizedTest @Disabled @CsvFileSource('missing.csv') eager(value) {}
    @ParameterizedTest @DisabledIf(() => true) @MethodSource(() => fail('read')) late(value) {}
  }`,
  ({ statuses }) => assert.deepEqual(statuses, ['skipped', 'skipped']),
);

scenario(
  'a skipped test is reported in its turn',
  `class OrderTest { @Test a() {} @Test @Disabled b() {} @Test @EnabledIf(() => false) c() {} @Test d() {} }
  @Nested(OrderTest) @Disabled class Inner { @Test e() {} }
  @Nested(Inner) class Innermost { @Test f() {} }`,
  ({ names }) => assert.equal(names.join(''), 'abcdef'),
);
