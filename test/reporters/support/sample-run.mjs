// One run with a little of everything, and the source that its failures point to.
import { createProject } from '../../support/project.mjs';
import { assertionError, errorInfo, failed, notice, passed, runOf, skipped } from './events.mjs';

const source = `import { expect, Test } from 'annot-test';

class CartTest {
  @Test
  totals() {
    const cart = new Cart().add('tea', 2);
    assert.deepEqual(cart.summary(), { items: 2, total: 8 });
  }

  @Test
  discounts() {
    expect(new Cart().codes).toEqual(['SPRING']);
  }
}
`;

export const sampleRoot = createProject({ 'test/cart.test.ts': source }).root;

const comparison = { expected: '{\n  items: 2,\n  total: 8\n}', actual: '{\n  items: 2,\n  total: 9\n}' };
const jestMessage = `expect(received).toEqual(expected) // deep equality

- Expected  - 1
+ Received  + 1

  Array [
-   "SPRING",
+   "WINTER",
  ]`;

const inOrders = { file: 'test/orders.test.ts', className: 'OrderTest' };
const inStock = { file: 'test/stock.test.ts', className: 'StockTest', sharedFailure: 'StockTest.connect' };
const noDatabase = errorInfo('cannot connect', {
  file: inStock.file,
  during: '@BeforeAll connect()',
  cause: errorInfo('no such file: stock.db', { file: 'src/database.ts', line: 31 }),
});
const row = (number, values) => ({
  group: 'rejects a quantity',
  id: `test/cart.test.ts::CartTest.rejects[${number}]`,
  name: `[${number}] ${values}`,
});
const brokenPlace = { file: 'test/broken.test.ts', line: 3, column: 14 };

export const sampleEvents = [
  notice('info', 'Running the files that changed since main.'),
  passed('adds an item', { stdout: 'cart is { tea: 1 }\n', test: { tags: ['unit'] } }),
  passed('confirms', { ...inOrders, durationMs: 840, test: { tags: ['slow'], useCases: [{ id: 'UC-47' }] } }),
  failed('totals', assertionError('expected the summaries to be equal', { comparison }), {
    stdout: 'price of tea: 4.5\nrounding up\n',
    stderr: 'no currency set\n',
    test: { tags: ['unit'] },
  }),
  failed('discounts', assertionError(jestMessage, { line: 12, column: 30 }), { line: 11 }),
  passed('rejects', { test: row(1, '007, 0') }),
  failed('rejects', errorInfo('-1 is no quantity', { type: 'RangeError', file: 'src/cart.ts', line: 40 }), {
    test: row(2, '008, -1'),
  }),
  passed('has no total', { className: 'CartTest.WhenEmpty' }),
  skipped('refunds', 'waits for the payment sandbox', inOrders),
  passed('ships', { ...inOrders, failedAttempts: [[errorInfo('the carrier is busy', { file: inOrders.file })]] }),
  failed('reserves', noDatabase, inStock),
  failed('releases', noDatabase, inStock),
  failed('loading the file', errorInfo('Unexpected "}"', { ...brokenPlace, type: 'SyntaxError', frames: [] }), {
    ...brokenPlace,
    className: '',
    test: { kind: 'problem', method: '', id: brokenPlace.file },
  }),
  notice('warning', 'test/orders.test.ts left a server open.\nClose it in an @AfterAll method.'),
  { type: 'coverage-reported', text: 'File    | % Lines\n--------|--------\ncart.ts |    87.5\n' },
  {
    type: 'use-cases-checked',
    useCases: [
      { id: 'UC-47', title: 'Confirm an order', status: 'verified', tests: ['a'] },
      { id: 'UC-48', title: 'Reserve stock', status: 'failing', tests: ['b', 'c'] },
      { id: 'UC-49', title: 'Refund an order', status: 'skipped', tests: ['d'] },
      { id: 'UC-100', status: 'missing', tests: [] },
    ],
  },
  notice('error', 'Line coverage is 87.5%, below the minimum of 90%.'),
];

export const sampleRun = runOf(sampleEvents, {
  started: { seed: 42 },
  fileOutput: { [inOrders.file]: { stdout: 'listening\n' } },
});
