import assert from 'node:assert/strict';
import { assertCalls, assertMatches, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({
  files: {
    'annot-test.config.ts': `export default {
      extensions: [{ prepareInstance(instance: any) { instance.attached?.push('configuration'); } }],
    };`,
  },
});

scenario(
  'every callback runs in its place',
  `const step = (name) => ({ methodName }) => void log(methodName ? name : name + ' of the class');
  const everything = {
    condition: step('condition'),
    rows: () => (log('rows'), [[1]]),
    beforeAll: step('beforeAll'),
    prepareTest: ({ store }) => { log('prepareTest'); store.onClose(() => log('store closed')); },
    createInstance: step('createInstance'),
    prepareInstance: () => log('prepareInstance'),
    beforeEach: step('beforeEach'),
    async aroundTest(proceed) { log('around'); await proceed(); },
    handleException: (error) => log('handled ' + error.message),
    afterEach: step('afterEach'),
    afterAll: step('afterAll'),
  };
  @ExtendWith(everything) class AllTest {
    made = log('new');
    @ParameterizedTest takes(value) { fail('row ' + value); }
  }`,
  (run) => {
    assertCalls(
      run,
      `condition of the class, beforeAll of the class, condition, rows, prepareTest, createInstance, new, prepareInstance,
      beforeEach, around, handled row 1, afterEach, store closed, afterAll of the class`,
    );
    assert.deepEqual(run.statuses, ['passed']);
  },
);

scenario(
  'extensions attach in the configuration, on a base class, a class, a field, a method and by composition',
  `import { defineAnnotation } from 'annot-test/annotations';
  const named = (name) => ({ prepareInstance: (instance) => instance.attached.push(name) });
  const Composed = defineAnnotation('Composed', { composes: [Test, ExtendWith(named('composed'))] });
  const twice = named('class');
  @ExtendWith(named('base')) abstract class Base {}
  @ExtendWith(twice) class AttachedTest extends Base {
    @ExtendWith(named('field')) attached = [];
    @ExtendWith(named('method'), twice) @Composed first() { log(this.attached.join(' ')); }
    @Test second() { log(this.attached.join(' ')); }
  }`,
  (run) => assertCalls(run, 'configuration base class field method composed, configuration base class field'),
);

scenario(
  'an extension class is constructed once for each test class',
  `class Counter { count = 0; beforeEach() { log(++this.count); } }
  @ExtendWith(Counter) class FirstTest { @Test a() {} @Test b() {} }
  @ExtendWith(Counter) class SecondTest { @Test c() {} }`,
  ({ log }) => assert.deepEqual(log, [1, 2, 1]),
);

scenario(
  'the context describes the test and what it has thrown',
  `const reading = {
    afterEach({ testClass, methodName, displayName, tags, args, attempt, errors, instance, file }) {
      log([testClass.name, methodName, displayName, tags, args, attempt, errors, instance instanceof testClass, file === __filename]);
    },
  };
  @Tag('a') @ExtendWith(reading) class ContextTest { @ParameterizedTest @ValueSource(7) takes(value) { throw 'no'; } }`,
  ({ log }) => assert.deepEqual(log, [['ContextTest', 'takes', '[1] 7', ['a'], [7], 1, ['no'], true, true]]),
);

scenario(
  "a test's store falls back on its class's, and each closes in reverse, past an error",
  `const resource = (name) => ({ name, close: () => log('closed ' + name) });
  const storing = {
    beforeAll: ({ store }) => store.set('shared', resource('shared')),
    beforeEach({ store }) {
      log(store.get('shared').name);
      store.getOrCreate('own', () => resource('first'));
      store.onClose(() => fail('while closing'));
      store.set('last', { async [Symbol.asyncDispose]() { log('disposed last'); } });
    },
  };
  @ExtendWith(storing) class StoreTest { @Test uses() {} }`,
  (run) => {
    assertCalls(run, 'shared, disposed last, closed first, closed shared');
    assert.deepEqual(run.outcomes, { uses: 'failed: while closing' });
  },
);

scenario(
  'createInstance replaces the constructor, and condition skips',
  `const container = {
    createInstance: async ({ testClass }) => new testClass('injected'),
    condition: ({ tags }) => (tags.includes('db') ? { skip: 'no database' } : undefined),
  };
  @ExtendWith(container) class InjectedTest {
    constructor(readonly service: string) {}
    @Test uses() { assert.equal(this.service, 'injected'); }
    @Test @Tag('db') queries() {}
  }`,
  ({ outcomes }) => assert.deepEqual(outcomes, { uses: 'passed', queries: 'skipped: no database' }),
);

scenario(
  'rows see the declared parameters, and can be named, skipped and failed',
  `const supplying = {
    async *rows({ parameters: [{ name, type }] }) {
      yield [name + ': ' + type.text];
      yield { args: ['b'], name: 'named', skip: 'why' };
      yield { args: ['c'], shown: ['shown'], error: new Error('no') };
    },
  };
  class RowsTest { @ParameterizedTest @ExtendWith(supplying) takes(text: string) {} }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, { '[1] text: string': 'passed', named: 'skipped: why', '[3] shown': 'failed: no' }),
);

scenario(
  'exception handlers run innermost first, and get no timeout',
  `const wrapping = (name) => ({ handleException: (error) => fail(name + '(' + error.message + ')') });
  @ExtendWith(wrapping('outer'), wrapping('inner')) class HandledTest {
    @Test throws() { fail('no'); }
    @Test @Timeout(10) hangs() { return never(); }
  }`,
  ({ errors }) => assertMatches(errors, [/^outer\(inner\(no\)\)$/, /^The test timed out/]),
);

scenario(
  'aroundTest must proceed once, and cannot lose a failure by not awaiting it',
  `class AroundTest {
    @Test @ExtendWith({ aroundTest() {} }) never() {}
    @Test @ExtendWith({ async aroundTest(proceed) { await proceed(); await proceed(); } }) twice() {}
    @Test @ExtendWith({ aroundTest(proceed) { proceed(); } }) unawaited() { fail('no'); }
  }`,
  ({ errors }) =>
    assertMatches(errors, [/never called proceed/, /called proceed\(\) twice/, /^no\n.*unhandled rejection/]),
);
