import assert from 'node:assert/strict';
import { assertMatches, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios();

function reading(content, parameters, options = {}) {
  const names = parameters.replace(/\??: [^,]+/g, '');
  return {
    'data/rows.csv': content,
    'a.test.ts': `class FileTest {
      @ParameterizedTest @CsvFileSource('./data/rows.csv', ${JSON.stringify(options)}) takes(${parameters}) { log([${names}]); }
    }`,
  };
}

function gives(rows, messages = []) {
  return ({ log, errors }) => {
    assertMatches(errors, messages);
    assert.deepEqual(log, rows);
  };
}

const PRICES = 'item: string, unitPrice: number, day: Date';
const BODY = 'Café €,1.5,2025-04-03\n"tea, green",1234.5,2025-04-25\n';
const CLEAN = `item,unitPrice,day\n${BODY}`;
const ROWS = [
  ['Café €', 1.5, new Date('2025-04-03')],
  ['tea, green', 1234.5, new Date('2025-04-25')],
];

const SAVED_FORMS = {
  'a header': CLEAN,
  'no header': BODY,
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'big-endian UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le').swap16(),
  'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  'CR, and no last line break': CLEAN.trimEnd().replaceAll('\n', '\r'),
  'semicolons and decimal commas': 'Café €;1,5;03.04.2025\ntea, green;1.234,5;25.04.2025\n',
  tabs: 'item\tunitPrice\tday\nCafé €\t1.5\t2025-04-03\ntea, green\t1,234.5\t2025-04-25\n',
  "Excel's sep= line": 'sep=|\nCafé €|1.5|2025-04-03\ntea, green|1234.5|2025-04-25\n',
  'empty rows': `\n${CLEAN.replaceAll('\n', '\n\n,,\n  \n')}`,
  'a delimiter at the end of each line': CLEAN.replaceAll('\n', ',\n'),
  'a title above the header': `Price list,,\nExported:,today\n\n${CLEAN}`,
  'a title that holds the delimiter': `Prices, North, April 2025\nBy shop, day, and item, unsorted\n${CLEAN}`,
  'columns in another order and case, and one more':
    'DAY, Note, Unit price, Item\n2025-04-03, , 1.5, Café €\n2025-04-25, x, 1234.5, "tea, green"\n',
  'dates whose order another row shows': CLEAN.replace('2025-04-03', '4/3/2025').replace('2025-04-25', '4/25/2025'),
};

for (const [form, content] of Object.entries(SAVED_FORMS)) {
  scenario(`a file with ${form} gives the clean rows`, reading(content, PRICES), gives(ROWS));
}

const PAIR = 'name: string, count: number';

scenario(
  'quotes keep empty text, spaces and line breaks, and a quote within a cell is text',
  reading('"",1\n,2\n" a\r\nb ",3\n5" pipe,4\n#5,5\nlast,x\n', PAIR),
  gives(
    [
      ['', 1],
      [null, 2],
      [' a\nb ', 3],
      ['5" pipe', 4],
      ['#5', 5],
    ],
    [/^data\/rows.csv:7: for the parameter `count: number`, the cell "x"/],
  ),
);

scenario(
  'options state the header, delimiter, encoding, decimal mark and order of dates',
  reading(Buffer.from('skipped "line\nx:y:z\n\xc4\xe0:1.234:03/04/2025\n', 'latin1'), PRICES, {
    numLinesToSkip: 1,
    header: true,
    delimiter: ':',
    encoding: 'windows-1251',
    decimal: ',',
    dateOrder: 'month-first',
  }),
  gives([['Да', 1234, new Date('2025-03-04')]]),
);

scenario(
  'header: false keeps a first line that names the parameters',
  reading('a,b\n', 'a, b', { header: false }),
  gives([['a', 'b']]),
);

scenario(
  'an optional parameter needs no column',
  reading('name\na\n', 'name: string, count?: number'),
  gives([['a', undefined]]),
);

scenario(
  'a decimal comma is not taken for the delimiter',
  reading('a;1,5\nb;2,25\n', PAIR),
  gives([
    ['a', 1.5],
    ['b', 2.25],
  ]),
);

scenario(
  'a row of the wrong width fails alone, and so does one above the header',
  reading('early,0\nname,count\nshort\nok,1\nlong,1,5\n', PAIR),
  gives(
    [['ok', 1]],
    [
      /rows.csv:1 stands above the header on line 2/,
      /rows.csv:3 has 1 cell, but the header has 2/,
      /rows.csv:5 has 3 cells/,
    ],
  ),
);

scenario(
  'a header with other names fails as a row, and says what to do',
  reading('product,amount\na,1\n', PAIR),
  gives([['a', 1]], [/If this line is a header, name its columns name, count, or pass { header: true }/]),
);

scenario(
  'a header that lacks one parameter says which, even where every cell is text',
  reading('name,city,land\na,b,c\n', 'name, city, country'),
  gives([['a', 'b', 'c']], [/rows.csv:1 looks like a header, but no column is named country/]),
);

scenario(
  'without a header, a row of the wrong width fails with its line',
  reading('a,1\n\nb\n', PAIR),
  gives([['a', 1]], [/^data\/rows.csv:3 has 1 value, but takes\(name, count\) takes 2/]),
);

scenario(
  'where every cell is quoted, an empty one is null if the type allows it',
  reading('"a","b","c"\n"","",""\n', 'a: string, b: string | null, c: number | null'),
  gives([['', null, null]]),
);

const REFUSED = {
  'an ambiguous date': ['03/04/2025\n', 'day: Date', /rows.csv:1: .*ambiguous: the day or the month.*dateOrder/],
  'an ambiguous number': ['a;1.234\n', PAIR, /ambiguous: it could be 1.234 or 1234. Pass { decimal/],
  'an ambiguous delimiter': ['a;b,c\n', 'a, b', /delimiter of data\/rows.csv is ambiguous/],
  'another code page': [
    Buffer.from('a,1\n\xcf\xf0\xe8\xe2\xe5\xf2,2', 'latin1'),
    PAIR,
    /rows.csv:2 .*encoding is ambiguous/,
  ],
  'a quote that is left open': ['a,1\n"b,2\n"c",3\n', PAIR, /rows.csv:2 has a quote that is not closed/],
  'one name on two columns': ['name,count,count\na,1,2\n', PAIR, /two columns are named count/],
  'a misspelled optional column': ['name,cuont\na,1\n', 'name, count?: number', /no column is named count/],
  'only a header': ['name,count\n', PAIR, /rows.csv has no rows/],
  'the bytes of a workbook': ['PK\x03\x04', PAIR, /is a workbook or an archive/],
};

for (const [fault, [content, parameters, message]] of Object.entries(REFUSED)) {
  scenario(`a file with ${fault} is refused with the cause`, reading(content, parameters), gives([], [message]));
}

scenario(
  'a missing file fails its method',
  `class FileTest { @ParameterizedTest @CsvFileSource('gone.csv') takes(value) {} }`,
  gives([], [/^@CsvFileSource cannot read gone.csv: there is no such file/]),
);

scenario(
  'the path of an inherited test is relative to the file that declares it',
  {
    'rows.csv': 'beside the base',
    'base.ts': `export abstract class Base { @ParameterizedTest @CsvFileSource('rows.csv') takes(value) { log(value); } }`,
    'deep/a.test.js': `import { Base } from '../base'; class SubTest extends Base {}`,
  },
  gives(['beside the base']),
);
