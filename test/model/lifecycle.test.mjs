// The expected calls are those of JUnit Jupiter 5.9.2, except where a title says that they differ.
import assert from 'node:assert/strict';
import { assertCalls, BOTH_DIALECTS, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS });

const BASE = `
  abstract class Base {
    @BeforeAll static baseBeforeAll() { log('base.beforeAll'); }
    @BeforeEach baseBeforeEach() { log('base.beforeEach'); }
    @AfterEach baseAfterEach() { log('base.afterEach'); }
    @AfterAll static baseAfterAll() { log('base.afterAll'); }
  }
  const tracing = (name, failing) => Object.fromEntries(
    ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'].map((callback) => [callback, () => {
      log(name + '.' + callback);
      if (callback === failing) fail('from the extension');
    }]),
  );`;

/** A subclass with all four hooks. `extra` adds a statement to any of its members. */
function subclass(extra = {}, annotations = '') {
  const body = (name) => `{ log('${name}'); ${extra[name] ?? ''} }`;
  return `${BASE}
    ${annotations} class SubTest extends Base {
      constructor() { super(); ${body('new')} }
      @BeforeAll static beforeAll() ${body('beforeAll')}
      @BeforeEach beforeEach() ${body('beforeEach')}
      @AfterEach afterEach() ${body('afterEach')}
      @AfterAll static afterAll() ${body('afterAll')}
      @Test test() ${body('test')}
      ${extra.members ?? ''}
    }`;
}

const aroundClass = (calls) => `base.beforeAll, beforeAll, ${calls}, afterAll, base.afterAll`;
const aroundTest = (calls) => `new, base.beforeEach, ${calls}, afterEach, base.afterEach`;

function expecting(calls, outcomes) {
  return (run) => {
    assert.deepEqual(run.outcomes, outcomes);
    assertCalls(run, calls);
  };
}

scenario(
  "a base class's hooks run outside its subclass's, on a new instance for each test",
  subclass({ members: `@Test second() { log('second'); }` }),
  expecting(aroundClass(`${aroundTest('beforeEach, test')}, ${aroundTest('beforeEach, second')}`), {
    test: 'passed',
    second: 'passed',
  }),
);

scenario(
  'when @BeforeEach throws, the after-hooks run and the test does not',
  subclass({ beforeEach: `fail('no')` }),
  expecting(aroundClass(aroundTest('beforeEach')), { test: 'failed: no' }),
);

scenario(
  'when @BeforeAll throws, @AfterAll runs, and unlike in JUnit each test is reported as failed',
  subclass({ beforeAll: `fail('no')`, members: '@Test second() {}' }),
  (run) => {
    expecting('base.beforeAll, beforeAll, afterAll, base.afterAll', { test: 'failed: no', second: 'failed: no' })(run);
    assert.ok(run.results[0].sharedFailure);
    assert.equal(run.results[1].sharedFailure, run.results[0].sharedFailure);
  },
);

scenario(
  'an error in @AfterEach is reported after the error of the test',
  subclass({ test: `fail('from the test')`, afterEach: `fail('from the hook')` }),
  expecting(aroundClass(aroundTest('beforeEach, test')), { test: 'failed: from the test + from the hook' }),
);

scenario(
  'when the constructor throws, no each-hook runs',
  subclass({ new: `fail('no')` }),
  expecting(aroundClass('new'), { test: 'failed: no' }),
);

scenario(
  'an error in @AfterAll is a failure of its own',
  subclass({ afterAll: `fail('no')` }),
  expecting(aroundClass(aroundTest('beforeEach, test')), { test: 'passed', '@AfterAll afterAll()': 'failed: no' }),
);

scenario(
  'a hook that is overridden without the annotation runs in neither version',
  `${BASE} class SubTest extends Base { baseBeforeEach() { log('override'); } @Test test() {} }`,
  expecting('base.beforeAll, base.afterEach, base.afterAll', { test: 'passed' }),
);

scenario(
  'a hook that is overridden with the annotation runs once',
  `${BASE} class SubTest extends Base { @BeforeEach baseBeforeEach() { log('override'); } @Test test() {} }`,
  expecting('base.beforeAll, override, base.afterEach, base.afterAll', { test: 'passed' }),
);

scenario('nothing of a @Disabled class runs', subclass({}, '@Disabled'), expecting('', { test: 'skipped: disabled' }));

scenario(
  'unlike in JUnit, a class whose only test is disabled is not constructed and runs no hook',
  `${BASE} class SubTest extends Base { made = log('new'); @Test @Disabled('later') test() {} }`,
  expecting('', { test: 'skipped: later' }),
);

scenario(
  'a subclass of a @Disabled class runs',
  `${BASE} @Disabled abstract class Off extends Base {} class SubTest extends Off { @Test test() { log('test'); } }`,
  expecting('base.beforeAll, base.beforeEach, test, base.afterEach, base.afterAll', { test: 'passed' }),
);

scenario(
  'a failed assumption in @BeforeEach skips the test and runs the after-hooks',
  subclass({ beforeEach: `assumeTrue(false, 'offline')` }),
  expecting(aroundClass(aroundTest('beforeEach')), { test: 'skipped: offline' }),
);

scenario(
  'a failed assumption in @BeforeAll skips the class and runs @AfterAll',
  subclass({ beforeAll: `assumeTrue(false, 'offline')` }),
  expecting('base.beforeAll, beforeAll, afterAll, base.afterAll', { test: 'skipped: offline' }),
);

scenario(
  'an error in @AfterEach outweighs a failed assumption',
  subclass({ test: 'assumeTrue(false)', afterEach: `fail('no')` }),
  expecting(aroundClass(aroundTest('beforeEach, test')), { test: 'failed: no' }),
);

scenario(
  'a per-class instance is made once, before @BeforeAll',
  `@TestInstance('per-class') class SharedTest {
    made = log('new');
    @BeforeAll beforeAll() { log('beforeAll'); }
    @BeforeEach beforeEach() { log('beforeEach'); }
    @AfterAll afterAll() { log('afterAll'); }
    @Test a() { log('a'); }
    @Test b() { log('b'); }
  }`,
  expecting('new, beforeAll, beforeEach, a, beforeEach, b, afterAll', { a: 'passed', b: 'passed' }),
);

const nested = (inOuterHook = '') => `
  class OuterTest {
    made = log('outer.new');
    @BeforeAll static beforeAll() { log('outer.beforeAll'); }
    @BeforeEach beforeEach() { log('outer.beforeEach'); ${inOuterHook} }
    @AfterEach afterEach() { log('outer.afterEach'); }
    @AfterAll static afterAll() { log('outer.afterAll'); }
    @Test outer() { log('outer.test'); }
  }
  @Nested(OuterTest) class Inner {
    constructor(outer: OuterTest) { assert.ok(outer instanceof OuterTest); log('inner.new'); }
    @BeforeEach beforeEach() { log('inner.beforeEach'); }
    @AfterEach afterEach() { log('inner.afterEach'); }
    @Test inner() { log('inner.test'); }
  }`;

scenario(
  'a nested class runs after the outer tests, within the outer hooks',
  nested(),
  expecting(
    `outer.beforeAll, outer.new, outer.beforeEach, outer.test, outer.afterEach, outer.new, inner.new,
    outer.beforeEach, inner.beforeEach, inner.test, inner.afterEach, outer.afterEach, outer.afterAll`,
    { outer: 'passed', inner: 'passed' },
  ),
);

scenario(
  'when the outer @BeforeEach throws, the inner @AfterEach still runs',
  nested(`fail('no')`),
  expecting(
    `outer.beforeAll, outer.new, outer.beforeEach, outer.afterEach,
    outer.new, inner.new, outer.beforeEach, inner.afterEach, outer.afterEach, outer.afterAll`,
    { outer: 'failed: no', inner: 'failed: no' },
  ),
);

const extended = (extensions) =>
  `${BASE} @ExtendWith(${extensions}) class SubTest extends Base { @Test test() { log('test'); } }`;

scenario(
  'extensions wrap the hooks, the first one outermost',
  extended(`tracing('A'), tracing('B')`),
  expecting(
    `A.beforeAll, B.beforeAll, base.beforeAll, A.beforeEach, B.beforeEach, base.beforeEach, test,
    base.afterEach, B.afterEach, A.afterEach, base.afterAll, B.afterAll, A.afterAll`,
    { test: 'passed' },
  ),
);

scenario(
  "when an extension's beforeEach throws, its afterEach runs and no each-hook does",
  extended(`tracing('A', 'beforeEach')`),
  expecting('A.beforeAll, base.beforeAll, A.beforeEach, A.afterEach, base.afterAll, A.afterAll', {
    test: 'failed: from the extension',
  }),
);

scenario(
  "when an extension's beforeAll throws, its afterAll runs and no hook does",
  extended(`tracing('A', 'beforeAll')`),
  expecting('A.beforeAll, A.afterAll', { test: 'failed: from the extension' }),
);

scenario(
  'unlike in JUnit, hooks run as declared, after-hooks in reverse, and private and static tests run',
  `class OrderTest {
    @BeforeEach z() { log('z'); }
    @BeforeEach a() { log('a'); }
    @AfterEach first() { log('first'); }
    @AfterEach last() { log('last'); }
    @Test static isStatic() {}
    @Test private isPrivate() {}
  }`,
  expecting('z, a, last, first, z, a, last, first', { isStatic: 'passed', isPrivate: 'passed' }),
);
