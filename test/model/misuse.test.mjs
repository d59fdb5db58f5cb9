import assert from 'node:assert/strict';
import { assertMatches, BOTH_DIALECTS, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS });

scenario(
  'all misuse of a class is one failure that gives each place and remedy, and other classes still run',
  `class WrongTest {
    @Test @ValueSource(1) rowsOnly(value: number) {}
    @ParameterizedTest noRows(value: number) {}
    @Test field = () => {};
    @BeforeAll connect() {}
    @BeforeEach static reset() {}
    @Test callback(done) {}
    @Test *generator() {}
    @Test @RepeatedTest(2) both() {}
    @Test fine() { log('ran'); }
  }
  class RightTest { @Test runs() {} }`,
  ({ errors, statuses, exitCode, log }) => {
    assertMatches(errors, [
      /^a.test.ts:2 {2}rowsOnly\(\) has rows but is not a @ParameterizedTest.\nReplace @Test/,
      /^a.test.ts:3 {2}@ParameterizedTest noRows\(\) has no rows.\nAdd a source/,
      /^a.test.ts:4 {2}@Test cannot stand on the field .*Put it on a method/,
      /^a.test.ts:5 {2}@BeforeAll connect\(\) is not static.\nMake it static, or mark WrongTest with @TestInstance/,
      /^a.test.ts:6 {2}@BeforeEach reset\(\) is static/,
      /^a.test.ts:7 .*\nMake the method async instead/,
      /^a.test.ts:8 .*is a generator/,
      /^a.test.ts:9 .*both @Test and @RepeatedTest/,
    ]);
    assert.deepEqual({ statuses, exitCode, log }, { statuses: ['failed', 'passed'], exitCode: 1, log: [] });
  },
);

const BAD_ARGUMENTS = [
  ['@Timeout(-1)', /@Timeout needs a number of milliseconds/],
  ['@Retry(0.5)', /@Retry needs a whole number/],
  ["@Tag('two words')", /@Tag cannot take "two words"/],
  ['@RepeatedTest(1_000_001)', /from 1 to 1,000,000/],
  ['@ExtendWith({ beforEach() {} })', /@ExtendWith needs extensions/],
  ['@Disabled(false)', /@Disabled takes a reason/],
  ['@EnabledIf(true)', /@EnabledIf needs a function/],
  ["@EnabledOnOs('macos')", /@EnabledOnOs does not know 'macos'. Use one of: linux, mac, windows/],
  ["@EnabledIfEnv('A', '(')", /@EnabledIfEnv needs a valid pattern/],
  ['@Env({ PORT: 80 })', /@Env needs text for PORT/],
  ["@FakeTimers({ now: 'soon' })", /@FakeTimers needs a date/],
  ['@TempDir', /@TempDir cannot stand on the method/],
  ['@ValueSource()', /@ValueSource needs one or more values/],
  ["@CsvSource('')", /@CsvSource has a blank row/],
  ["@CsvFileSource('a.csv', { headers: true })", /has no option 'headers'. The options are: .*header/],
  ["@CsvFileSource('a.csv', { encoding: 'ansi' })", /needs the name of an encoding/],
  ["@EnumSource({ A: 1 }, { names: ['B'] })", /finds no member 'B'. The members are: A/],
];

scenario(
  'each bad argument is reported at its line',
  `class WrongTest {\n${BAD_ARGUMENTS.map(([use], index) => `@Test ${use} m${index}() {}`).join('\n')} }`,
  ({ errors }) =>
    assertMatches(
      errors,
      BAD_ARGUMENTS.map(([, message], index) => new RegExp(`^a.test.ts:${index + 2} .*${message.source}`)),
    ),
);

scenario(
  'a source that cannot supply its method is found at discovery',
  `class WrongTest {
    @ParameterizedTest @MethodSource('missing') a(value) {}
    @ParameterizedTest @MethodSource('notStatic') b(value) {}
    @ParameterizedTest @EmptySource c(count: number) {}
    notStatic() { return [1]; }
  }`,
  ({ errors }) =>
    assertMatches(errors, [
      /^a.test.ts:2 .*names no method of WrongTest/,
      /^a.test.ts:3 .*is not static/,
      /^a.test.ts:4 .*@EmptySource knows no empty value for `count: number`/,
    ]),
);

scenario(
  'an annotation that has no effect gives a warning',
  `class IdleTest {
    @DisplayName('forgotten') forgotten() {}
    @BeforeEach @Disabled hook() {}
    @Test @Order(1) ordered() {}
  }`,
  ({ warnings, outcomes }) => {
    assertMatches(warnings, [
      /^a.test.ts:2 .*but no @Test/,
      /^a.test.ts:3 .*@Disabled has no effect on @BeforeEach hook/,
      /^a.test.ts:4 .*@Order has no effect/,
    ]);
    assert.deepEqual(outcomes, { ordered: 'passed' });
  },
);

scenario(
  'a class whose annotation lacks its argument is reported, and not lost',
  `class OuterTest { @Test runs() {} }
  @Nested class Inner { @Test lost() {} }
  @Tag('a') @ExtendWith class Extended { @Test lost() {} }`,
  ({ errors }) =>
    assertMatches(errors, [
      /^a.test.ts:2 {2}@Nested needs.*@Nested\(StackTest\)/s,
      /^a.test.ts:3 {2}@ExtendWith needs/,
    ]),
);

scenario(
  'a constructor parameter that nothing supplies is found at discovery',
  `class OuterTest { constructor(size = 1) {} @Test runs() {} }
  class Unmarked { constructor(outer: OuterTest) {} @Test a() {} }
  @Nested(OuterTest) class Greedy { constructor(outer: OuterTest, more: number) {} @Test b() {} }`,
  ({ errors }) =>
    assertMatches(errors.toSorted(), [
      /^a.test.ts:2 .*parameter outer.*@Nested\(Outer\)/s,
      /^a.test.ts:3 .*parameter more/,
    ]),
);

scenario(
  'a source with a bad argument is one fault',
  `class WrongTest { @ParameterizedTest @ValueSource() takes(value) {} }`,
  ({ errors }) => assertMatches(errors, [/@ValueSource needs one or more values/]),
);

scenario(
  'a @Test that returns dynamic tests fails',
  `class WrongTest { @Test makes() { return [dynamicTest('lost', () => {})]; } }`,
  ({ errors }) => assertMatches(errors, [/Replace @Test with @TestFactory/]),
);

scenario(
  'a test file may export an annotation',
  `export const Fast = Tag('fast'); class TaggedTest { @Test @Fast runs() {} }`,
  ({ outcomes }) => assert.deepEqual(outcomes, { runs: 'passed' }),
);
