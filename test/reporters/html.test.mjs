import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createProject } from '../support/project.mjs';
import { assertionError, errorInfo, failed, HOSTILE_AS_TEXT, hostileRun, passed, runOf } from './support/events.mjs';
import { report } from './support/report.mjs';
import { sampleRun } from './support/sample-run.mjs';

const onPath = (name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
const candidates = [process.env.CHROME_PATH, ...['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath)];
const executablePath = candidates.find((path) => path && existsSync(path));

describe('the HTML report', { skip: !executablePath && 'no Chromium on PATH or at CHROME_PATH' }, () => {
  let browser;
  let page;
  const troubles = [];

  before(async () => {
    const { chromium } = await import('playwright-core');
    browser = await chromium.launch({ executablePath });
    page = await browser.newPage({ offline: true });
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() || troubles.push(`asked for ${request.url()}`));
  });

  after(() => browser?.close());

  async function open(events) {
    const project = createProject({ 'report.html': report('html', events) });
    await page.goto(pathToFileURL(project.path('report.html')).href);
    await page.locator('#count:not(:empty)').waitFor();
    assert.deepEqual(troubles, []);
  }

  const textsOf = (selector) => page.locator(selector).allTextContents();

  test('stands alone, and shows failures first, open and with their diffs', async () => {
    await open(sampleRun);
    assert.equal(await page.title(), 'Test report: 5 passed, 6 failed, 1 skipped');
    assert.deepEqual(await textsOf('#list .status'), [
      ...Array(6).fill('failed'),
      'flaky',
      'skipped',
      ...Array(4).fill('passed'),
    ]);
    assert.deepEqual(await textsOf('[open] .expected'), [
      '- Expected',
      '-   total: 8',
      '- Expected  - 1',
      '-   "SPRING",',
    ]);
  });

  test('shows the slowest tests, use cases, notices, coverage and what files printed', async () => {
    await open(sampleRun);
    assert.match((await textsOf('#slowest tbody tr'))[0], /^OrderTest > confirms.*840 ms$/);
    assert.deepEqual(await textsOf('#use-cases .status'), ['verified', 'failing', 'skipped', 'missing']);
    assert.match((await textsOf('#notices .error'))[0], /below the minimum/);
    assert.match((await textsOf('#coverage pre'))[0], /cart.ts \| +87.5/);
    assert.deepEqual(await textsOf('#output pre'), ['listening\n']);
  });

  test('searches, and filters by status and tag, through labelled controls', async () => {
    await open(sampleRun);
    await page.getByRole('searchbox', { name: 'Search' }).fill('CONNECT releases');
    assert.deepEqual(await textsOf('.name'), ['StockTest > releases']);
    await page.getByRole('searchbox', { name: 'Search' }).fill('');
    await page.getByRole('combobox', { name: 'Tag' }).selectOption('unit');
    assert.deepEqual(await textsOf('.name'), ['CartTest > totals', 'CartTest > adds an item']);
    await page.getByRole('combobox', { name: 'Status' }).selectOption('passed');
    assert.deepEqual(await textsOf('.name'), ['CartTest > adds an item']);
    assert.equal(await page.getByRole('status').textContent(), '1 of 12 tests');
  });

  test('finds a test by its id, its errors and their causes and members, a failed attempt, and its output', async () => {
    await open(
      runOf([
        passed('plain', { test: { id: 'test/cart.test.ts::CartTest.rows[7]' } }),
        failed('typed', errorInfo('no', { type: 'QuotaError', cause: errorInfo('disk <full> & "busy"') })),
        failed('several', errorInfo('2 failed', { members: [errorInfo('one'), errorInfo('wrong postcode')] })),
        passed('flaky', { failedAttempts: [[errorInfo('socket hung up')]] }),
        passed('noisy', { stdout: '\x1b[1morder\x1b[0m-4711\n', stderr: '##[warning]deprecated\n' }),
      ]),
    );
    const found = {
      'cart.test.ts::CartTest.rows[7]': 'plain',
      quotaerror: 'typed',
      '<full> & "busy"': 'typed',
      postcode: 'several',
      'hung up': 'flaky',
      'order-4711': 'noisy',
      '##[warning]deprecated': 'noisy',
    };
    for (const [text, name] of Object.entries(found)) {
      await page.locator('#search').fill(text);
      assert.deepEqual(await textsOf('.name'), [`CartTest > ${name}`], text);
    }
    assert.ok(await page.getByText('deprecated').isVisible());
    await page.locator('#search').fill('<pre>');
    assert.deepEqual(await textsOf('.name'), []);
  });

  test('keeps its filters in the address, for a reload and for a link', async () => {
    await open(sampleRun);
    const plain = page.url();
    await page.locator('#search').fill('cart & #1=');
    await page.reload();
    assert.equal(await page.locator('#search').inputValue(), 'cart & #1=');
    await page.locator('#search').fill('cart');
    await page.locator('#tag').selectOption('unit');
    await page.locator('#status').selectOption('passed');
    await page.getByRole('link', { name: 'Coverage' }).click();
    const link = page.url();
    await page.goto('about:blank');
    await page.goto(link);
    assert.deepEqual(await textsOf('.name'), ['CartTest > adds an item']);
    await page.goto(`${plain}#status=unknown&tag=gone`);
    await page.getByText('12 of 12 tests').waitFor();
  });

  test('folds long output, lines and diffs, and opens them on a click or for a match', async () => {
    const lines = (word) => Array.from({ length: 500 }, (_, index) => `${word}-${index}.`).join('\n');
    const comparison = { expected: lines('old'), actual: lines('new') };
    const [stdout, stderr] = [lines('log'), `${'x'.repeat(5000)}end`];
    await open(runOf([failed('long', assertionError('differ', { comparison }), { stdout, stderr })]));
    const shown = async () => (await page.locator('#list').innerText()).match(/(?:old|new|log)-(?:0|250|499)\.|xend/g);
    assert.deepEqual(await shown(), ['old-0.', 'new-499.', 'log-0.', 'log-499.']);
    assert.deepEqual((await textsOf('#list pre')).slice(1, 3), [stdout, stderr]);
    await page.getByLabel('450 more lines').click();
    await page.getByLabel('4003 more characters').click();
    assert.deepEqual((await shown()).slice(2), ['log-0.', 'log-250.', 'log-499.', 'xend']);
    await page.locator('#search').fill('new-250');
    assert.ok((await shown()).includes('new-250.'));
  });

  test('keeps hostile text as text', async () => {
    await open(hostileRun());
    assert.deepEqual(await textsOf('b'), ['info:', 'warning:']);
    assert.equal(await page.locator('script').count(), 2);
    assert.ok((await textsOf('.name'))[0].endsWith(HOSTILE_AS_TEXT.replaceAll('\n', '\\n')));
    assert.ok((await textsOf('#list pre')).includes(HOSTILE_AS_TEXT));
  });

  test('follows the colour scheme, and fits a phone', async (t) => {
    await open(sampleRun);
    const { width, height } = page.viewportSize();
    t.after(() => page.setViewportSize({ width, height }));
    const backgroundIn = async (colorScheme) => {
      await page.emulateMedia({ colorScheme });
      return page.evaluate('getComputedStyle(document.body).backgroundColor');
    };
    assert.notEqual(await backgroundIn('dark'), await backgroundIn('light'));
    await page.setViewportSize({ width: 360, height });
    assert.equal(await page.evaluate('document.documentElement.scrollWidth > innerWidth'), false);
  });

  test('of 50,000 tests builds only a page of rows at a time, and searches them all', async () => {
    const results = Array.from({ length: 49_999 }, (_, index) => passed(`case-${index}`, { file: `${index >> 7}.ts` }));
    await open(runOf([...results, failed('last', errorInfo('no'))]));
    const names = await textsOf('.name');
    assert.deepEqual([names[0], names.length], ['CartTest > last', 200]);
    await page.locator('#more').click();
    assert.deepEqual(await textsOf('#count'), ['50000 of 50000 tests, showing the first 400']);
    await page.locator('#search').fill('case-49998');
    assert.deepEqual(await textsOf('.name'), ['CartTest > case-49998']);
  });
});
