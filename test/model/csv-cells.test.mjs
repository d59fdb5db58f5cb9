import assert from 'node:assert/strict';
import { assertMatches, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ env: { TZ: 'America/New_York' } });

const csvTest = (rows, parameters, body) => `
  enum Color { Red = 'r', Blue = 7 }
  type Size = 'small' | 'large' | 3;
  class CsvTest { @ParameterizedTest @CsvSource(...${JSON.stringify(rows)}) takes(${parameters}) { ${body} } }`;

const JUNIT_ROWS = new Map([
  [' a , b ', ['a', 'b']],
  ['a,', ['a', null]],
  ["a,''", ['a', '']],
  ["'x, y',b", ['x, y', 'b']],
  ["'it''s',b", ["it's", 'b']],
  ["' a ',b", [' a ', 'b']],
  ['#a,b', ['#a', 'b']],
  ['a,null', ['a', 'null']],
  ["it's,b", ["it's", 'b']],
  [',', [null, null]],
]);

scenario(
  'rows are split as in JUnit',
  csvTest([...JUNIT_ROWS.keys()], 'a: string, b: string', 'log([a, b])'),
  (run) => {
    assert.deepEqual(run.log, [...JUNIT_ROWS.values()]);
    assert.equal(run.names[0], '[1] a, b');
  },
);

scenario(
  'unlike in JUnit, a double quote quotes too, and one that is left open fails its row',
  csvTest(['"x, ""y""", "it\'s"', "'tis, b"], 'a, b', 'log([a, b])'),
  ({ log, errors }) => {
    assert.deepEqual(log, [['x, "y"', "it's"]]);
    assertMatches(errors, [/opens a quote that it does not close/]);
  },
);

scenario(
  'options state the delimiter and what means null, and one text may hold several lines',
  csvTest(
    [{ delimiter: '|', nullValues: ['N/A'] }, '\n  a, b | N/A\n\n  c | 1\n'],
    'a, b: number | null',
    'log([a, b])',
  ),
  ({ log }) =>
    assert.deepEqual(log, [
      ['a, b', null],
      ['c', 1],
    ]),
);

const utc = (text) => new Date(`${text}Z`);

/** For each type, what each cell becomes. A pattern is the message with which its row fails. */
const CONVERSIONS = {
  string: { '007': '007', true: 'true' },
  number: {
    '007': 7,
    '-1.5e3': -1500,
    '.5': 0.5,
    1.234: 1.234,
    '1_000': 1000,
    '-Infinity': -Infinity,
    9007199254740991: 9007199254740991,
    '9007199254740993': /too large for a number/,
    '1e999': /too large for a number/,
    "'1,5'": /is not written with the decimal mark '.'/,
    "''": /is empty/,
    '-0x10': -16,
    '0b11': 3,
    '-inf': -Infinity,
    '１２．５': 12.5,
    '5%': /is not a number/,
    '12abc': /is not a number/,
    '': /is empty. Fill it in, or add `\| null`/,
  },
  boolean: { TRUE: true, false: false, yes: /is not true or false/ },
  bigint: { '9007199254740993': 9007199254740993n, '-5n': -5n, '0xffn': 255n, 1.5: /is not a whole number/ },
  Date: {
    '2024-02-29': utc('2024-02-29T00:00'),
    '2025-04-03 10:30': utc('2025-04-03T10:30'),
    '2025-04-03T10:30:15.25+02:00': utc('2025-04-03T08:30:15.250'),
    '3.4.2025': utc('2025-04-03T00:00'),
    '4/25/2025 12:05 AM': utc('2025-04-25T00:05'),
    '3 Apr 2025': utc('2025-04-03T00:00'),
    '2025-02-29': /does not exist/,
    '2025-04-03T25:00': /does not exist/,
    '03/04/2025': /is ambiguous: the day or the month could come first/,
    '25/04/25': /its year has two digits/,
    42: /is not a date such as/,
  },
  Number: { 3: 3 },
  'number | null': { '': null, '""': null, null: null, 1: 1 },
  'Date | undefined': { '': undefined },
  'string | number': { 7: 7, '007': '007', seven: 'seven' },
  Size: { small: 'small', 3: 3, huge: /is not "small" or "large" or 3/ },
  Color: { Red: 'r', r: 'r', Blue: 7, 7: 7, toString: /is not Red or Blue/ },
  URL: { text: /cannot be converted to that type/ },
};

for (const [type, cells] of Object.entries(CONVERSIONS)) {
  const rows = Object.keys(cells).map((cell) => `first, ${cell}`);
  scenario(`cells are converted to ${type}`, csvTest(rows, `_, value: ${type}`, 'log(value)'), ({ log, errors }) => {
    const expected = Object.values(cells);
    const isMessage = (value) => value instanceof RegExp;
    assertMatches(errors, expected.filter(isMessage));
    assert.deepEqual(
      log,
      expected.filter((value) => !isMessage(value)),
    );
  });
}

scenario(
  'without a declared type a cell stays text, and an empty one leaves an optional parameter to its default',
  csvTest(['007,'], 'code, count: number = 5', 'log([code, count])'),
  ({ log }) => assert.deepEqual(log, [['007', 5]]),
);

scenario(
  'a cell that does not convert fails its row alone, and names the row and the parameter',
  csvTest(['a, many', 'b, 2'], 'sku: string, quantity: number', ''),
  ({ outcomes }) =>
    assert.deepEqual(outcomes, {
      '[1] a, many':
        'failed: The row `a, many`: for the parameter `quantity: number`, the cell "many" is not a number. ' +
        'Correct the cell or the type.',
      '[2] b, 2': 'passed',
    }),
);
