import assert from 'node:assert/strict';
import { allPass, assertCalls, assertMatches, BOTH_DIALECTS, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS });

const NAMES = 'context, only, params, pending, registerDI, retries, skip, skipOnError, slow, suite, test, timeout';
const deck = (source, from = '@testdeck/mocha') => `import { ${NAMES} } from '${from}'; ${source}`;

for (const from of ['@testdeck/mocha', 'mocha-typescript', 'annot-test/testdeck']) {
  scenario(
    `suite and test work in every form when imported from ${from}`,
    deck(
      `@suite class Bare { @test bare() {} notATest() { fail('ran'); } }
      @suite() class Called { @test() called() {} }
      @suite('a name', slow(1)) class Named { @test('its name', slow(1)) named() {} }
      @suite(slow(1)) class WithTrait { @test(slow(1), retries(0)) withTraits() {} }
      class NoSuite { @test ignored() {} }`,
      from,
    ),
    ({ results }) =>
      assert.deepEqual(
        results.map(({ test, status }) => `${test.location.line} ${test.suites} ${test.name} ${status}`),
        ['1 Bare bare passed', '2 Called called passed', '3 a name its name passed', '4 WithTrait withTraits passed'],
      ),
  );
}

scenario(
  'hooks are found by name, and inherited tests run after its own',
  deck(`class Base {
      static before() { log('open ' + this.name); }
      before() { log('hidden'); }
      after(done) { setImmediate(() => { log('after'); done(); }); }
      @test inherited() { log('inherited'); }
      @test replaced() { log('hidden'); }
    }
    @suite class Sub extends Base {
      async before() { log('before'); }
      static after() { log('close'); }
      @test replaced() { log('own'); }
    }`),
  (run) => assertCalls(run, 'open Sub, before, own, after, before, inherited, after, close'),
);

scenario(
  'a test that takes done ends when it calls it',
  deck(`@suite class Callbacks {
      @test passes(done) { setImmediate(done); }
      @test fails(done) { setImmediate(done, new Error('no')); }
      @test async rejects(done) { fail('rejected'); }
      @test twice(done) { done(); done(); }
      @test @timeout(10) forgets(done) {}
    }`),
  ({ outcomes }) =>
    assertMatches(Object.values(outcomes), [
      /^passed$/,
      /: no$/,
      /: rejected$/,
      /more than once/,
      /timed out after 10 ms/,
    ]),
);

scenario(
  'params are named, skipped and passed beside done as in both packages',
  deck(`@suite class Rows {
      @params([1, 2]) @params(3, 'named') @params.skip(4) @params.pending(5) plain(value) { log(value); }
      @params({ a: 6 }) @params.naming(({ a }) => 'a is ' + a) naming({ a }) { log(a); }
      @params(7) doneFirst(done, value) { log(value); done(); }
      @params(8) doneLast(value, done) { log(value); done(); }
      @params({ a: 9 }) anyName({ a }, over) { log(a); over(); }
    }`),
  ({ outcomes, log }) => {
    assert.deepEqual(outcomes, {
      'plain 0': 'passed',
      named: 'passed',
      'plain 2': 'skipped: skipped',
      'plain 3': 'skipped: pending',
      'a is 6': 'passed',
      'doneFirst 0': 'passed',
      'doneLast 0': 'passed',
      'anyName 0': 'passed',
    });
    assert.deepEqual(log, [[1, 2], 3, 6, 7, 8, 9]);
  },
);

scenario(
  'skip and pending work in every form',
  deck(`@suite class Methods {
      @test.skip a() {} @test.pending('b') b() {} @test @skip c() {} @pending @test d() {} @test @skip(true) e() {}
      @test f() { this[context].skip(); }
      @test @skip(false) runs() {}
    }
    @suite.skip class Skipped { static before() { fail('ran'); } @test g() {} }
    @suite @pending class Pending { @test h() {} }`),
  ({ results }) => {
    const named = (status) => results.filter((result) => result.status === status).map(({ test }) => test.name);
    assert.deepEqual([named('skipped').sort().join(''), named('passed')], ['abcdefgh', ['runs']]);
  },
);

scenario(
  'each row of a skipped method or suite is counted, and no hook runs for them',
  deck(`@suite class Method { static before() { log('ran'); } @params(1) @params(2) @skip a(value) {} }
    @suite.skip class Whole { static before() { log('ran'); } @params(1) @params(2) b(value) {} }`),
  ({ statuses, log }) => assert.deepEqual({ statuses, log }, { statuses: Array(4).fill('skipped'), log: [] }),
);

scenario(
  'only works in every form',
  deck(`@suite class Methods {
      @test.only a() { log('a'); } @test @only b() { log('b'); } @test other() { log('other'); }
      @params('left out') @params.only('c') rows(value) { log(value); }
    }
    @suite.only class Chosen { @test d() { log('d'); } }`),
  (run) => assertCalls(run, 'a, b, c, d'),
);

scenario(
  'timeout and retries apply to a suite, a test and a hook',
  deck(`@suite(timeout(200)) class Slow { @test bySuite() { return never(); } }
    @suite class SlowHook { @timeout(10) before() { return never(); } @test byHook() {} }
    @suite @retries(1) class Flaky {
      @test bySuite() { fail('attempt ' + currentTest().attempt); }
      @test(retries(2)) byTest() { fail('attempt ' + currentTest().attempt); }
    }`),
  ({ errors }) => assertMatches(errors, [/after 200 ms/, /before\(\) timed out after 10 ms/, /attempt 2/, /attempt 3/]),
);

scenario(
  'the context is a key and a decorator',
  deck(`@suite class Context {
      @context mocha;
      early = this[context].currentTest.title;
      @test titled() { log(this.early); log(this.mocha.test.title); fail('no'); }
      after() { log(this[context].currentTest.state); }
    }`),
  (run) => assertCalls(run, 'titled, titled, failed'),
);

scenario(
  'skipOnError skips what follows a failure',
  deck(`@suite(skipOnError) class Steps { @test a() {} @test b() { fail('no'); } @test c() {} }`, 'mocha-typescript'),
  ({ statuses }) => assert.deepEqual(statuses, ['passed', 'failed', 'skipped']),
);

const injected = (setUp) =>
  deck(`${setUp} @suite class Injected { constructor(service = 'none') { log(service); } @test runs() {} }`);

scenario(
  'registerDI makes the instances of its own file only',
  {
    'a.test.ts': injected(`registerDI({ handles: () => true, create: (type) => new type('given') });`),
    'b.test.ts': injected(''),
  },
  ({ log }) => assert.deepEqual(log.toSorted(), ['given', 'none']),
);

scenario(
  "the runner's own annotations work in a suite",
  deck(`@suite @Tag('deck') class Mixed {
      @Mock prices!: { of(sku: string): number };
      @test @Tag('fast') @Env({ STAGE: 'deck' }) mocks() {
        when(this.prices.of('a')).thenReturn(2);
        assert.deepEqual([this.prices.of('a'), process.env.STAGE, currentTest().tags], [2, 'deck', ['deck', 'fast']]);
      }
      @test @Test @EnabledIf(() => true) markedBothWays() {}
    }`),
  allPass(2),
);

scenario(
  'a suite that extends a suite gets a clear message',
  deck('@suite class A {} @suite class B extends A {}'),
  ({ errors }) => assertMatches(errors, [/@suite B extends the @suite A/]),
);
