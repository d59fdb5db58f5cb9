import assert from 'node:assert/strict';
import { assertCalls, assertMatches, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios();

scenario(
  'an abstract class runs once for each subclass, and never itself',
  {
    'contract.ts': `export abstract class Contract { abstract kind: string; @Test holds() { log(this.kind); } }`,
    'a.test.ts': `import { Contract } from './contract';
      class ListTest extends Contract { kind = 'list'; @Test own() {} }
      class SetTest extends Contract { kind = 'set'; }`,
  },
  (run) => {
    const ran = run.results.map(({ test }) => `${test.className}.${test.method}`);
    assert.deepEqual(ran, ['ListTest.holds', 'ListTest.own', 'SetTest.holds']);
    assertCalls(run, 'list, set');
    assert.match(run.results[0].test.location.file, /contract\.ts$/);
  },
);

scenario(
  'a nested test has the names and tags of the classes around it and of their bases',
  `@Tag('base') abstract class Base {}
  @DisplayName('A stack') @Tag('outer') class StackTest extends Base {}
  @Nested(StackTest) @DisplayName('when new') class WhenNew {}
  @Nested(WhenNew) class AfterPush { @Test @Tag('own') @DisplayName('is not empty') notEmpty() {} }`,
  ({ results: [{ test }] }) => {
    assert.deepEqual([...test.suites, test.name], ['A stack', 'when new', 'AfterPush', 'is not empty']);
    assert.deepEqual(test.tags, ['base', 'outer', 'own']);
  },
);

scenario(
  'a nested class shares a per-class outer instance, but is itself made for each test',
  `@TestInstance('per-class') class OuterTest { made = log('outer'); }
  @Nested(OuterTest) class Inner { made = log('inner'); @Test a() {} @Test b() {} }`,
  (run) => assertCalls(run, 'outer, inner, inner'),
);

scenario(
  'methods run by name or by @Order when the class says so, and classes by @Order',
  `@Order(2) @TestMethodOrder('name') class NameTest { @Test b() {} @Test a() {} }
  @Order(1) @TestMethodOrder('order') class OrderTest { @Test z() {} @Test @Order(2) y() {} @Test @Order(-1) x() {} }`,
  ({ names }) => assert.deepEqual(names, ['x', 'y', 'z', 'a', 'b']),
);

const numbered = Array.from({ length: 30 }, (_, number) => `t${number}`);

scenario(
  'a random order runs every test once',
  `@TestMethodOrder('random') class RandomTest { ${numbered.map((name) => `@Test ${name}() {}`).join(' ')} }`,
  ({ names }) => {
    assert.notDeepEqual(names, numbered);
    assert.deepEqual(names.toSorted(), numbered.toSorted());
  },
);

scenario(
  'each repetition is a test, and knows its number',
  `class RepeatTest {
    @RepeatedTest(2) plain({ currentRepetition, totalRepetitions }) { log(currentRepetition + '/' + totalRepetitions); }
    @RepeatedTest(1, '{displayName} #{currentRepetition}') named() {}
  }`,
  (run) => {
    assert.deepEqual(run.names, ['repetition 1 of 2', 'repetition 2 of 2', 'named #1']);
    assertCalls(run, '1/2, 2/2');
  },
);

scenario(
  '@Only skips the other tests of its file',
  `class FocusTest { @Test @Only chosen() {} @Test other() {} }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, { chosen: 'passed', other: 'skipped: another test in this file is marked @Only' }),
);

scenario(
  'a factory may return an array or yield, at once or async, and each of its tests has its own result',
  `const passing = (name) => dynamicTest(name, () => {});
  class FactoryTest {
    @TestFactory array() { return [dynamicTest('a', () => fail('no')), passing('b')]; }
    @TestFactory async promise() { return [passing('c')]; }
    @TestFactory *generator() { yield dynamicTest('d', () => assumeTrue(false, 'why')); }
    @TestFactory async *asyncGenerator() { yield dynamicTest('e', async () => fail('late')); }
  }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, { a: 'failed: no', b: 'passed', c: 'passed', d: 'skipped: why', e: 'failed: late' }),
);

scenario(
  'the each-hooks run once around a factory, whose tests run as they are yielded',
  `class FactoryTest {
    @BeforeEach before() { log('before'); }
    @AfterEach after() { log('after'); }
    @TestFactory *make() {
      try {
        for (const name of ['a', 'b']) { log('yield'); yield dynamicTest(name, () => log(currentTest().name)); }
      } finally { log('end'); }
    }
  }`,
  (run) => assertCalls(run, 'before, yield, a, yield, b, end, after'),
);

scenario(
  'a factory that throws, or gives something else than tests, fails',
  `class FactoryTest {
    @TestFactory *throws() { yield dynamicTest('first', () => {}); fail('midway'); }
    @TestFactory nothing() {}
    @TestFactory functions() { return [() => {}]; }
    @TestFactory empty() { return []; }
  }`,
  ({ outcomes }) =>
    assertMatches(Object.values(outcomes), [
      /^passed$/,
      /^failed: midway$/,
      /^failed: nothing\(\) returned undefined/,
      /^failed: .*Make it with dynamicTest/,
      /^skipped: the factory made no tests$/,
    ]),
);

scenario(
  'a generator that is given up on runs its finally block',
  `class FactoryTest { @TestFactory *makes() { try { yield 'no test'; } finally { log('closed'); } } }`,
  (run) => assertCalls(run, 'closed'),
);

scenario(
  'the nearest timeout wins, covers hooks, and aborts the signal',
  `@Timeout(200) class SlowTest {
    @Test byClass() { currentTest().signal.onabort = () => log('aborted'); return never(); }
    @Test @Timeout(30) byMethod() { return never(); }
    @Test @Timeout(0) unlimited() { return new Promise((resolve) => setTimeout(resolve, 220)); }
  }
  class HookTest {
    @BeforeEach @Timeout(10) connect() { return never(); }
    @AfterEach close() { log('closed'); }
    @Test byHook() {}
  }`,
  (run) => {
    assertMatches(Object.values(run.outcomes), [
      /^failed: The test timed out after 200 ms/,
      /^failed: The test timed out after 30 ms/,
      /^passed$/,
      /^failed: @BeforeEach connect\(\) timed out after 10 ms/,
    ]);
    assertCalls(run, 'aborted, closed');
  },
);

scenario(
  'a retry gets a new instance and its hooks, and the nearest @Retry wins',
  `@Retry(1) class FlakyTest {
    uses = 0;
    @BeforeEach count() { this.uses++; }
    @Test @Retry(5) flaky() { log(this.uses); if (currentTest().attempt < 3) fail('attempt ' + currentTest().attempt); }
    @Test broken() { fail('attempt ' + currentTest().attempt); }
  }`,
  ({ outcomes, results, log }) => {
    assert.deepEqual(outcomes, { flaky: 'passed', broken: 'failed: attempt 2' });
    assert.deepEqual(
      results[0].failedAttempts.map(([error]) => error.message),
      ['attempt 1', 'attempt 2'],
    );
    assert.deepEqual(log, [1, 1, 1]);
  },
);

scenario(
  'currentTest() gives the name, tags and attempt from the constructor on',
  `class CurrentTest {
    seen = currentTest();
    @Test @Tag('a') @DisplayName('its name') reads() { log([this.seen.name, this.seen.tags, this.seen.attempt]); }
  }`,
  ({ log }) => assert.deepEqual(log, [['its name', ['a'], 1]]),
);
