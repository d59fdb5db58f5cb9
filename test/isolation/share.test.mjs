import assert from 'node:assert/strict';
import { test } from 'node:test';
import { allPass, checking, installed } from '../loading/support/situations.mjs';
import { runProject } from '../support/project.mjs';

const configured = (options) => ({ 'package.json': JSON.stringify({ 'annot-test': { workers: 1, ...options } }) });
const thrice = (top, body = '') =>
  Object.fromEntries(
    ['a', 'b', 'c'].map((name) => [`${name}.test.ts`, checking(top, `console.log(process.pid); ${body}`)]),
  );
const workerCount = ({ results }) => new Set(results.map(({ stdout }) => stdout)).size;
const noticesOf = ({ events }) => events.filter(({ type }) => type === 'notice').map(({ message }) => message);

test('share keeps one copy of a package and of what it depends on, and what it did as it loaded', async () => {
  const run = await runProject({
    ...configured({ share: ['@big/*'] }),
    ...installed('inner', { 'index.js': 'exports.count = 0;' }),
    ...installed('other', { 'index.js': 'exports.count = 0;' }),
    ...installed(
      '@big/db',
      {
        'index.js': `export { default as inner } from 'inner'; import net from 'node:net';
          Object.defineProperty(globalThis, 'DB', { value: 1 }); setInterval(() => {}, 1000);
          net.createServer().listen(0, '127.0.0.1'); export const load = (path) => import(path);`,
      },
      { type: 'module', dependencies: { inner: '*' } },
    ),
    'entity.ts': 'export const id = {};',
    ...thrice(
      "import inner from 'inner'; import other from 'other'; import * as db from '@big/db'; import { id } from './entity';",
      `expect([db.inner === inner, ++inner.count, ++other.count]).toEqual([true, 1 + 'abc'.indexOf(__filename.at(-9)), 1]);
       expect((await db.load(__dirname + '/entity.ts')).id).toBe(id);`,
    ),
    'd.test.ts': checking('', 'console.log(process.pid); expect(globalThis.DB).toBe(1);'),
  });
  allPass(run);
  assert.deepEqual([run.results.length, workerCount(run), noticesOf(run)], [4, 1, []]);
});

test('a package that cannot be loaded twice costs a new worker, and the notice offers share', async () => {
  // Nothing but an instance leads to this prototype, so the clean-up does not see it.
  const once = `const kept = Object.getPrototypeOf(new Intl.Segmenter().segment(''));
    if (kept.loaded) throw new Error('Already loaded'); kept.loaded = true;`;
  const run = await runProject({
    ...configured(),
    ...installed('once', { 'index.js': once }),
    ...thrice("import 'once';"),
    'd.test.ts': checking('', "console.log(process.pid); require('once');"),
  });
  allPass(run);
  assert.deepEqual([run.results.length, workerCount(run)], [4, 4]);
  assert.equal(run.events.filter(({ type }) => type === 'test-started').length, 4);
  assert.equal(noticesOf(run).length, 1);
  assert.match(noticesOf(run)[0], /package once cannot be loaded twice.*Already loaded.*share: \['once'\]/);
});

for (const [title, files, notice] of [
  [
    'a global and the package that made it',
    installed('leaves', { 'index.js': "Object.defineProperty(globalThis, 'SDK', { value: 1 });" }),
    /package leaves leaves the global SDK.*share: \['leaves'\]/,
  ],
  [
    'a server and the line that started it',
    {
      ...installed('leaves', { 'index.js': "require('../../app');" }),
      'app.ts': "import net from 'node:net';\nnet.createServer().listen(0, '127.0.0.1');",
    },
    /app\.ts:2 leaves a server that listens.*@AfterAll/,
  ],
]) {
  test(`one notice names ${title}`, async () => {
    const run = await runProject({ ...configured(), ...files, ...thrice("import 'leaves';") });
    allPass(run);
    assert.equal(noticesOf(run).length, 1);
    assert.match(noticesOf(run)[0], notice);
  });
}
