import assert from 'node:assert/strict';
import { allPass, assertMatches, gatherScenarios } from '../model/support/scenarios.mjs';

const scenario = gatherScenarios();
const HELPERS = `const later = (value?: unknown, ms = 5) => new Promise((done) => setTimeout(done, ms, value));
  const refused = () => Promise.reject(new Error('refused'));`.replace('\n', '');
const testOf = (body) => `${HELPERS} class SlipTest { @Test async slips() {\n${body}\n} }`;

const SOFT =
  "expect.extend({ soft(this: any) { this.dontThrow(); return { pass: false, message: () => 'too big' }; } });";
const SLIPS = {
  'expect(1 + 1 === 3);': /has no matcher[^]*expect\(condition\)\.toBe\(true\)/,
  'await expect(later(1));': /has no matcher/,
  'expect(1).not;': /has no matcher/,
  'await expect(later(1)).resolves;': /has no matcher/,
  'const kept = expect(1);': /has no matcher/,
  'for (let n = 0; n < 5000; n++) expect(n > 0);': /has no matcher/,
  '[1].forEach((n) => expect(n > 1));': /has no matcher/,
  'await later(); expect(false);': /has no matcher/,
  'assertAll(() => expect(false), () => expect(1).toBe(1));': /has no matcher/,
  'expect(false).toBeTruthy;': /toBeTruthy is never called[^]*Write expect\(\.\.\.\)\.toBeTruthy\(/,
  'expect(null).not.toBeNull;': /Write expect\(\.\.\.\)\.not\.toBeNull\(/,
  'expect(1).toBeTruthy(); expect(0).toBeTruthy;': /toBeTruthy is never called/,
  'expect(0).toBeTruthy; expect(1).toBeTruthy();': /toBeTruthy is never called/,
  'const kept = expect(0); kept.toBeTruthy; kept.toBe(0);': /toBeTruthy is never called/,
  'await expect(later(1)).rejects.toThrow;': /Write expect\(\.\.\.\)\.rejects\.toThrow\(/,
  '(expect(false) as any).toBeTrue;': /toBeTrue is no matcher/,
  'expect(later(1, 900)).rejects.toThrow();': /Write `await expect\(\.\.\.\)\.rejects\.toThrow\(/,
  'expect(refused()).rejects.toThrow();': /was not awaited/,
  'expect(never()).resolves.toBe(1);': /was not awaited/,
  '[1].forEach(async (n) => { await expect(never()).resolves.toBe(n); });': /had not settled[^]*for\.\.\.of/,
  'assert.rejects(never());': /Write `await assert\.rejects\(/,
  "require('node:assert').doesNotReject(never());": /Write `await assert\.doesNotReject\(/,
  'assertAll(async () => expect(await never()).toBe(1));': /Write `await assertAll\(/,
  'expect.extend({ slow: () => never() }); (expect(1) as any).slow();': /Write `await expect\(\.\.\.\)\.slow\(/,
  [`${SOFT} (expect(1) as any).soft();`]: /too big/,
  [`${SOFT} await (expect(later(1)) as any).resolves.soft();`]: /too big/,
};
for (const [body, message] of Object.entries(SLIPS)) {
  scenario(`fails at its line: ${body}`, testOf(body), ({ errors, results: [result] }) => {
    assertMatches(errors, [message]);
    const [{ location, during }] = result.errors;
    assert.deepEqual([result.status, location.line, during], ['failed', 2, undefined]);
  });
}

const CORRECT = [
  'const kept = expect(1); await later(); kept.toBe(1); kept.not.toBe(2);',
  'const { toBe } = expect(1); toBe(1);',
  'const kept = expect(1); JSON.stringify(kept); ({ ...kept }).toBe(1);',
  'const kept = expect(1); (Date.now() > 0 ? kept : kept.not).toBe(1);',
  "expect(1)['toBe'](1); expect(1).toBe.call(undefined, 1);",
  'expect(1).toBe(await later(1));',
  'expect([1]).toEqual(expect.arrayContaining([expect.any(Number)]));',
  'const pending = expect(refused()).rejects.toThrow(); await later(); await pending;',
  'return expect(later(1)).resolves.toBe(1);',
  'await Promise.all([1, 2].map((n) => expect(later(n)).resolves.toBe(n)));',
  'await Promise.allSettled([expect(later(1)).resolves.toBe(2), assert.rejects(refused())]);',
  'await new Promise((done, fail) => expect(later(1)).resolves.toBe(1).then(done, fail));',
  'await expect(expect(later(1)).resolves.toBe(2)).rejects.toThrow();',
  'await assert.rejects(expect(later(1)).rejects.toThrow());',
  'await assert.rejects(() => assert.rejects(later()));',
  'expect(() => expect(1).toBe(2)).toThrow();',
  "expect(() => expect(1).toBe(fail('early'))).toThrow('early');",
  "try { expect(1)\n.toBe(fail('early')); } catch {}",
  'expect(() => (expect(1) as any).toBeOwn()).toThrow(TypeError);',
  "expect(expect(1).toBe).toBeDefined(); assert.equal(typeof expect(1).toEqual, 'function');",
  'await assertAll(() => expect(later(1)).resolves.toBe(1), () => expect(1).toBe(1));',
  'const that = (value: unknown) => expect(value); that(1).toBe(1);',
  "try { that(1).toBe(fail('early')); } catch {}\nfunction that(value: unknown) { return expect(value); }",
  'const kept = await later(expect(1)); (kept as any).toBe(1);',
  "await require('node:timers/promises').setTimeout(1); await assert.doesNotReject(later());",
];
for (const body of CORRECT) scenario(`passes: ${body}`, testOf(body), allPass(1));

scenario(
  'an expectation may be begun in a hook or a field, and finished in a test or after it',
  `${HELPERS} const shared = expect(1);
  class KeptTest {
    field = expect(2);
    pending?: Promise<void>;
    static early: any;
    @BeforeAll static begin() { KeptTest.early = expect(3); }
    @Test one() { shared.toBe(1); KeptTest.early.toBe(3); }
    @Test two() { this.field.toBe(2); this.pending = expect(later(1)).resolves.toBe(1); }
    @AfterEach async end() { await this.pending; }
  }`,
  allPass(2),
);

scenario(
  'slips in hooks, rows and dynamic tests fail only their own test',
  `class RowsTest {
    @ParameterizedTest @ValueSource(1, 2) rows(n: number) { n === 1 ? expect(n) : expect(n).toBe(2); }
    @TestFactory *made() { yield dynamicTest('bad', () => void expect(1)); yield dynamicTest('good', () => expect(1).toBe(1)); }
  }
  class HookTest { @AfterEach check() { expect(false).toBeTruthy; } @Test hooked() {} }`,
  ({ statuses }) => assert.deepEqual(statuses, ['failed', 'passed', 'failed', 'passed', 'failed']),
);

scenario(
  'a test that throws or is skipped before its matcher gets no second error',
  `class EarlyTest {
    @Test throws() { const kept = expect(1); fail('own'); kept.toBe(1); }
    @Test skips() { const kept = expect(1); assumeTrue(false, 'elsewhere'); kept.toBe(1); }
  }`,
  ({ outcomes }) => assert.deepEqual(outcomes, { throws: 'failed: own', skips: 'skipped: elsewhere' }),
);

scenario(
  'a slip in a callback after the last test is not missed',
  'class LateTest { @Test starts() { setTimeout(() => { expect(1).toBe(1); expect(false); }, 20); } }',
  ({ errors }) => assertMatches(errors, [/has no matcher/]),
);

const RETRIED = {
  'nested data': [
    '{ list: [0], map: new Map(), at: new Date(0), bytes: Buffer.alloc(1) }',
    'row.list.push(1) + row.map.set(row.map.size, 1).size + row.at.setTime(+row.at + 1) + ++row.bytes[0]',
    5,
  ],
  'an instance': ['new (class { n = 0; })()', '++row.n', 1],
  'a private field': ['new (class { #n = 0; next() { return ++this.#n; } })()', 'row.next()', 1],
  'a closure': ['((n) => () => ++n)(0)', 'row()', 1],
  'an object of Node': ['new URLSearchParams()', "(row.append('a', 'b'), row.size)", 1],
};
for (const [title, [row, change, first]] of Object.entries(RETRIED)) {
  scenario(
    `each attempt gets its row as the source gave it: ${title}`,
    `class RetryTest { @ParameterizedTest('row') @Retry(2) @MethodSource(() => [[${row}]]) tries(row: any) { log(${change}); fail('no'); } }`,
    ({ log }) => assert.deepEqual(log, [first, first, first]),
  );
}
scenario(
  'a retried row keeps its identity',
  `const row = { n: 0 };
  class RetryTest { @ParameterizedTest @Retry(1) @ValueSource(row) tries(given: typeof row) { log([given === row, given.n++]); fail('no'); } }`,
  ({ log }) =>
    assert.deepEqual(log, [
      [true, 0],
      [true, 0],
    ]),
);

const COLUMNS = {
  'with a header': ['price: number', 'price\n1,5\n2,25\n3\n', [[1.5], [2.25], [3]]],
  'without a header': ['price: number', '1,5\r\n-2,25\r\n', [[1.5], [-2.25]]],
  'with thousands': ['price: number | null', 'Price\n1.234,5\n0,125\n', [[1234.5], [0.125]]],
  'but two parameters still get two columns': [
    'a: number, b: number',
    '1,5\n2,25\n',
    [
      [1, 5],
      [2, 25],
    ],
  ],
  'but a header of two columns still gives two': ['price: number', 'price,count\n1,5\n', [[1]]],
};
for (const [title, [parameters, file, rows]] of Object.entries(COLUMNS)) {
  scenario(
    `one column with decimal commas reads as its numbers, ${title}`,
    {
      'a.test.ts': `class CsvTest { @ParameterizedTest @CsvFileSource('./r.csv') reads(${parameters}) { log([...arguments]); } }`,
      'r.csv': file,
    },
    ({ log, errors }) => assert.deepEqual({ log, errors }, { log: rows, errors: [] }),
  );
}

scenario(
  "a parameter with a default has that default's type",
  `class CsvTest {
    @ParameterizedTest @CsvSource('007, 2, true', 'tea, , ') reads(name = '', count = 1, isFresh = false) { log([name, count, isFresh]); }
  }`,
  ({ log }) =>
    assert.deepEqual(log, [
      ['007', 2, true],
      ['tea', 1, false],
    ]),
);
