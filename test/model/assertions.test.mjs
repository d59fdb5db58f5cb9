import assert from 'node:assert/strict';
import { allPass, assertMatches, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ packages: ['chai'] });

scenario(
  'an assumption skips with its reason, and refuses a promise',
  `class AssumingTest {
    @Test holds() { assumeTrue(1); assumeFalse(() => false); }
    @Test lazy() { assumeFalse(true, () => 'why'); fail('ran on'); }
    @Test unawaited() { assumeTrue(Promise.resolve(false)); }
  }`,
  ({ outcomes }) => assertMatches(Object.values(outcomes), [/^passed$/, /^skipped: why$/, /^failed: .*Await/]),
);

scenario(
  'assertAll runs every check, async ones too, and reports each failure',
  `class AllTest {
    @Test passes() { assertAll(() => {}, () => {}); }
    @Test async fails() { await assertAll('address', () => fail('a'), async () => fail('b'), () => {}); }
  }`,
  ({ outcomes, results }) => {
    assert.deepEqual(outcomes, { passes: 'passed', fails: 'failed: address: 2 of 3 checks failed.' });
    assert.deepEqual(
      results[1].errors[0].members.map(({ message }) => message),
      ['a', 'b'],
    );
  },
);

scenario(
  'a failure of expect, chai or node:assert is a failed assertion at its own line',
  `import * as chai from 'chai';
  class LibrariesTest {
    @Test jest() { expect({ a: 1 }).toEqual({ a: 2 }); }
    @Test chai() { chai.expect(1).to.equal(2); }
    @Test node() { assert.equal(1, 2); }
    @Test other() { throw new RangeError('no'); }
  }`,
  ({ results }) =>
    assert.deepEqual(
      results.map(({ errors: [error] }) => [error.assertion, error.location.line]),
      [
        [true, 3],
        [true, 4],
        [true, 5],
        [false, 6],
      ],
    ),
);

scenario(
  'expect has its asymmetric, async and custom matchers',
  `expect.extend({ toBeEven: (value) => ({ pass: value % 2 === 0, message: () => 'odd' }) });
  class ExpectTest {
    @Test asymmetric() { expect({ id: 1 }).toEqual({ id: expect.any(Number) }); }
    @Test async rejects() { await expect(Promise.reject(new Error('no'))).rejects.toThrow('no'); }
    @Test custom() { expect(2).toBeEven(); }
  }`,
  allPass(3),
);

scenario(
  'expect.assertions counts within one test',
  `class CountTest {
    @Test tooFew() { expect.assertions(2); expect(1).toBe(1); }
    @Test exact() { expect.assertions(1); expect(1).toBe(1); }
    @Test none() { expect.hasAssertions(); }
    @Test uncounted() {}
  }`,
  ({ statuses }) => assert.deepEqual(statuses, ['failed', 'passed', 'failed', 'passed']),
);
