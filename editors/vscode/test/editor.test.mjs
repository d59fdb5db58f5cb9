// One editor serves all of these, since starting it takes longer than any of them. Run: npm run test:vscode.
import assert from 'node:assert/strict';
import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { after, before, describe, test } from 'node:test';
import { repository } from '../../../test/support/project.mjs';
import { eventually, openEditor } from './support/editor.mjs';
import { createWorkspace, simpleTest } from './support/workspace.mjs';

const FILE = 'my shop > test > cart.test.ts';
const CART = `${FILE} > CartTest`;
const HALF = 'suite > @suite/core > test > half.test.ts > HalfTest';
const [DARK, LIGHT] = ['dark', 'light'].map((theme) => `suite > ui:${theme} > theme.test.ts > ThemeTest`);

const workspace = createWorkspace();
let page, call, close;

const inTree = (path, patienceMs) => eventually(async () => (await call('tree'))[path] ?? false, patienceMs);
const below = async (path) =>
  Object.keys(await call('tree')).flatMap((known) =>
    known.startsWith(`${path} > `) ? known.slice(path.length + 3) : [],
  );
const holdsJust = (path, names) =>
  eventually(async () => assert.deepEqual((await below(path)).sort(), names.toSorted()));
const statesOf = (results) =>
  Object.fromEntries(
    Object.entries(results).flatMap(([path, { state }]) => (state ? [[path.split(' > ').at(-1), state]] : [])),
  );
const rowIn = (view, hasText) => page.locator(`${view} .monaco-list-row:visible`, { hasText }).first();
const [TREE, RESULTS] = ['.test-explorer', '.test-output-peek-tree'];
const ranIn = (results) =>
  Object.entries(results)
    .flatMap(([path, { state }]) => (state ? `${path}: ${state}` : []))
    .sort();

/** What the Testing view says of an item, as in `adds (Passed), in 1.0ms, outdated result`. */
async function markOf(path) {
  await call('reveal', path);
  const mark = await page.locator(`${TREE} .monaco-list-row.focused`).getAttribute('aria-label');
  assert.ok(mark.startsWith(path.split(' > ').at(-1)), mark);
  return mark;
}

/** Gives the results of the run that ends next after `action`. */
async function resultsOf(action) {
  const before = await call('lastRunAt');
  await action();
  await eventually(async () => (await call('lastRunAt')) > before);
  return call('lastRun');
}

async function start(profile, ...paths) {
  for (const path of paths) await inTree(path);
  await call('start', profile, paths);
}

const run = (...paths) => resultsOf(() => start('run', ...paths));
const stopsAt = (expression, stop) => eventually(async () => assert.deepEqual(await call('stop', expression), stop));

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Writes a test file into the first folder for the length of one test, and gives its path in the tree. */
async function addFile(context, name, text) {
  workspace.write({ [`my shop/test/${name}`]: text });
  context.after(async () => {
    rmSync(workspace.path(`my shop/test/${name}`));
    await eventually(async () => !(await below('my shop > test')).includes(name));
  });
  await eventually(async () => (await below(`my shop > test > ${name}`)).length > 0);
  return `my shop > test > ${name}`;
}

describe('in VS Code', () => {
  let untrusted;
  before(async () => {
    ({ page, call, close } = await openEditor(
      workspace.path('all.code-workspace'),
      JSON.parse(process.env.EDITOR_UNDER_TEST),
    ));
    await call('open', workspace.path('my shop/test/cart.test.ts'));
    // On a busy machine, the window can be loaded again before the trust is stored. It is then given once more.
    for (let round = 1; ; round++) {
      if (!(await eventually(async () => [await call('isTrusted')]))[0]) {
        await call('command', 'workbench.trust.manage');
        const trust = page.getByRole('button', { name: /^Trust\b/ }).first();
        await trust.waitFor();
        untrusted ??= { isEnabled: await call('isEnabled'), hasRun: workspace.exists('was-run') };
        await trust.click();
        await eventually(() => call('isTrusted'));
        await page.keyboard.press('Escape');
      }
      // Trust that is given in the editor's first seconds enables no extension until the window is loaded again.
      const loaded = page.waitForEvent('load');
      call('command', 'workbench.action.reloadWindow').catch(() => {});
      await loaded;
      try {
        await inTree(FILE, 40_000);
        break;
      } catch (error) {
        if (round === 3) throw error;
      }
    }
    // An open file is loaded at once, however busy the machine is.
    await call('open', workspace.path('my shop/test/cart.test.ts'));
    await inTree(`${CART} > adds`);
    await call('command', 'workbench.action.closeAllEditors');
    await call('command', 'workbench.view.testing.focus');
  });
  after(() => close?.());

  const it = (name, body) =>
    test(name, async (context) => {
      try {
        await body(context);
      } catch (error) {
        mkdirSync(`${repository}/reports`, { recursive: true });
        await page.screenshot({ path: `${repository}/reports/${name.replace(/\W+/g, '-')}.png` });
        throw error;
      }
    });

  it('nothing runs until the workspace is trusted', () => {
    assert.deepEqual(untrusted, { isEnabled: false, hasRun: false });
    assert.ok(workspace.exists('was-run'));
  });

  it('the tree has classes, nested classes, methods and rows, each at its line', async () => {
    const rows = ['accepts', 'accepts > [1] 1', 'accepts > [2] 2'];
    await holdsJust(CART, ['adds', 'totals', ...rows, 'discounts', 'WhenEmpty', 'WhenEmpty > costsNothing']);
    const tree = await call('tree');
    const lines = ['', ' > adds', ' > accepts > [2] 2', ' > WhenEmpty'].map((path) => tree[CART + path].at);
    assert.deepEqual(
      lines,
      [4, 7, 19, 29].map((line) => `test/cart.test.ts:${line}`),
    );
  });

  it('a click in the gutter runs just that test, and its output is its own', async () => {
    await call('open', workspace.path('my shop/test/cart.test.ts'));
    const line = await page.locator('.view-line', { hasText: 'adds()' }).boundingBox();
    const button = await page.locator('.testing-run-glyph').first().boundingBox();
    const results = await resultsOf(() => page.mouse.click(button.x + button.width / 2, line.y + line.height / 2));
    assert.deepEqual(statesOf(results), { adds: 'passed' });

    await run(CART);
    await call('command', 'workbench.panel.testResults.view.focus');
    const output = page.locator('.test-output-peek-message-container:visible');
    await rowIn(RESULTS, 'adds').click();
    await eventually(async () => assert.equal((await output.innerText()).trim(), 'added one'));
  });

  it('a row, a class and a file run, and the rows of a factory appear', async () => {
    assert.deepEqual(statesOf(await run(`${CART} > accepts > [2] 2`)), { '[2] 2': 'passed' });
    assert.deepEqual(statesOf(await run(`${CART} > WhenEmpty`)), { costsNothing: 'passed' });
    const passed = ['adds', '[1] 1', '[2] 2', 'spring', 'autumn', 'costsNothing'].map((name) => [name, 'passed']);
    assert.deepEqual(statesOf(await run(FILE)), { ...Object.fromEntries(passed), totals: 'failed' });
    assert.deepEqual(statesOf(await run(`${CART} > discounts > autumn`)), { autumn: 'passed' });
    await holdsJust(`${CART} > discounts`, ['spring', 'autumn']);
  });

  it('describe blocks and the rows of a class are in the tree, and each runs alone', async (context) => {
    const file = await addFile(
      context,
      'blocks.test.ts',
      `import { ParameterizedClass, Test, ValueSource } from 'annot-test';
      describe('v1.2 [new]', () => {
        describe('inner', () => it('first', () => {}));
        it('then @home', () => {});
        it.each([1, 2])('takes %d', () => {});
      });
      it('alone', () => {});
      @ParameterizedClass @ValueSource('a', 'b') class RowTest {
        constructor(readonly letter: string) {}
        @Test works() {}
      }`,
    );
    const block = ['', ' > inner', ' > inner > first', ' > then @home', ' > takes 1', ' > takes 2'];
    const rows = ['', ' > [1] a', ' > [1] a > works', ' > [2] b', ' > [2] b > works'];
    await holdsJust(file, [
      ...block.map((path) => `v1.2 [new]${path}`),
      'alone',
      ...rows.map((path) => `RowTest${path}`),
    ]);
    assert.equal((await inTree(`${file} > v1.2 [new] > then @home`)).at, 'test/blocks.test.ts:4');
    const results = await run(
      ...['v1.2 [new] > inner', 'v1.2 [new] > then @home', 'RowTest > [2] b'].map((path) => `${file} > ${path}`),
    );
    assert.deepEqual(statesOf(results), { first: 'passed', 'then @home': 'passed', works: 'passed' });
    assert.equal(results[`${file} > RowTest > [1] a > works`], undefined);
  });

  it('a failure is at its line, with a diff and a stack', async (context) => {
    const [{ at, expected, actual }] = (await run(`${CART} > totals`))[`${CART} > totals`].messages;
    assert.deepEqual(
      [at, expected, actual],
      ['test/cart.test.ts:16', '{\n  items: 2,\n  total: 8\n}', '{\n  items: 2,\n  total: 9\n}'],
    );
    await call('open', workspace.path('my shop/test/cart.test.ts'), 16);
    await call('command', 'testing.openOutputPeek');
    await page.locator('.zone-widget .monaco-diff-editor').first().waitFor();
    await call('command', 'editor.closeTestPeek');

    const file = await addFile(
      context,
      'deep.test.ts',
      `${simpleTest('DeepTest', 'outer();')}function outer() {\n  throw new RangeError('deep');\n}\n`,
    );
    const [message] = (await run(file))[`${file} > DeepTest > works`].messages;
    assert.deepEqual(message, { text: 'RangeError: deep', at: 'test/deep.test.ts:6' });
    await call('command', 'workbench.panel.testResults.view.focus');
    await rowIn(RESULTS, 'RangeError: deep').click();
    await page.locator('.multiCallStackFrame', { hasText: 'works' }).first().waitFor();
  });

  it('a run waits for the save, and its results are not outdated by it', async (context) => {
    const file = await addFile(context, 'edit.test.ts', simpleTest('EditTest', 'expect({ a: 1 }).toEqual({ a: 1 });'));
    await call('open', workspace.path('my shop/test/edit.test.ts'));
    await call('type', 'toEqual({ a: 1 }); }', 'toBe({ a: 1 }); }\n  @Test added() {}');
    await call('slowNextSave', 1000);
    const { state, messages } = (await run(file))[`${file} > EditTest > works`];
    assert.deepEqual([state, messages[0]?.actual], ['failed', '{\n  a: 1\n}']);
    assert.doesNotMatch(await markOf(`${file} > EditTest > works`), /outdated/);
    await call('command', 'workbench.action.closeAllEditors');
  });

  it('a test that the configuration leaves out is skipped, and the reports of the project are left alone', async (context) => {
    workspace.write({ 'my shop/junit.xml': '<testsuites name="from CI"/>' });
    const file = await addFile(
      context,
      'slow.test.ts',
      "import { Tag, Test } from 'annot-test';\nclass SlowTest { @Test @Tag('slow') crawls() {} }",
    );
    assert.deepEqual(statesOf(await run(`${file} > SlowTest > crawls`)), { crawls: 'skipped' });
    assert.equal(workspace.read('my shop/junit.xml'), '<testsuites name="from CI"/>');
  });

  it("a row that is inserted does not take over another's mark", async (context) => {
    const withRows = (rows) => `import { CsvSource, expect, ParameterizedTest } from 'annot-test';
      class RowTest { @ParameterizedTest @CsvSource(${rows}) is(word: string) { expect(word).not.toBe('bad'); } }`;
    const method = `${await addFile(context, 'rows.test.ts', withRows("'good', 'bad'"))} > RowTest > is`;
    await run(method);
    workspace.write({ 'my shop/test/rows.test.ts': withRows("'good', 'new', 'bad'") });
    await holdsJust(method, ['[1] good', '[2] new', '[3] bad']);
    await eventually(async () => assert.match(await markOf(`${method} > [2] new`), /Not yet run/));
    await eventually(async () => assert.match(await markOf(`${method} > [1] good`), /Passed.*outdated/));
  });

  it("tags work in the editor's filter", async () => {
    assert.deepEqual((await inTree(`${CART} > adds`)).tags, ['fast']);
    await call('reveal', `${CART} > totals`);
    await rowIn(TREE, 'totals').waitFor();
    await page.locator('.testing-filter-wrapper').click();
    await page.keyboard.insertText('@annot-test:fast');
    await rowIn(TREE, 'totals').waitFor({ state: 'hidden' });
    await rowIn(TREE, 'adds').waitFor();
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.press('Backspace');
    await rowIn(TREE, 'totals').waitFor();
  });

  it('the tree follows new files, edits, base classes, moves and deletions', async () => {
    const base = (method) =>
      `import { Test } from 'annot-test';\nexport abstract class Base {\n  @Test ${method}() {}\n}\n`;
    workspace.write({ 'my shop/more/new.test.ts': simpleTest('NewTest'), 'my shop/base.ts': base('inherited') });
    await holdsJust('my shop > more > new.test.ts', ['NewTest', 'NewTest > works']);
    workspace.write({
      'my shop/more/new.test.ts': "import { Base } from '../base';\nclass HeirTest extends Base {}\n",
    });
    await holdsJust('my shop > more > new.test.ts', ['HeirTest', 'HeirTest > inherited']);
    workspace.write({ 'my shop/base.ts': base('renamed') });
    assert.equal((await inTree('my shop > more > new.test.ts > HeirTest > renamed')).at, 'base.ts:3');
    renameSync(workspace.path('my shop/more'), workspace.path('my shop/v1.2'));
    await inTree('my shop > v1.2 > new.test.ts > HeirTest > renamed');
    rmSync(workspace.path('my shop/v1.2'), { recursive: true });
    await eventually(async () => (await below('my shop')).every((path) => path.startsWith('test')));
  });

  it('results come while the run goes on, and cancelling ends the worker', async (context) => {
    const file = await addFile(
      context,
      'spin.test.ts',
      `import { writeFileSync } from 'node:fs';
      import { Test, Timeout } from 'annot-test';
      class SpinTest {
        @Test quick() {}
        @Test @Timeout(0) spins() { writeFileSync('../worker', String(process.pid)); for (;;); }
      }`,
    );
    await call('reveal', `${file} > SpinTest > quick`);
    const results = await resultsOf(async () => {
      await start('run', file);
      await page
        .locator(TREE)
        .getByLabel(/^quick \(Passed\)/)
        .waitFor();
      await eventually(() => isRunning(Number(workspace.read('worker')) || NaN));
      await call('command', 'testing.cancelRun');
    });
    assert.deepEqual(statesOf(results), { quick: 'passed', spins: 'skipped' });
    await eventually(() => !isRunning(Number(workspace.read('worker'))));
  });

  it('more tests than a command line holds can be chosen, whatever their names', async (context) => {
    const names = Array.from({ length: 60 }, (_, index) => `"${index}" $& ${'long '.repeat(30)}name`);
    const methods = [...names, 'other'].map((name) => `@Test '${name}'() {}`).join('\n');
    const file = await addFile(
      context,
      '-[many].test.ts',
      `import { Test } from 'annot-test';\nclass ManyTest {\n${methods}\n}`,
    );
    const results = await resultsOf(() =>
      call(
        'start',
        'run',
        names.map((name) => `${file} > ManyTest > ${name}`),
      ),
    );
    assert.deepEqual(statesOf(results), Object.fromEntries(names.map((name) => [name, 'passed'])));
  });

  it('each fault says what to do, in the tree and in a run of everything', async () => {
    const remedies = {
      bare: /^Run "npm pack" in a clone .* \.tgz file in .*bare: annot-test is not installed there/,
      'mono/packages/web': /^Fix the configuration and save it\. .*\(annot-test\.config\.ts:1\)/,
      'mono > unloadable.test.ts':
        /^Fix this error, which keeps the file from loading\.\s.*Cannot find module '\.\/absent'/,
    };
    for (const [path, remedy] of Object.entries(remedies))
      await eventually(async () => assert.match((await inTree(path)).error, remedy));
    const results = await resultsOf(() => call('command', 'testing.runAll'));
    for (const [path, remedy] of Object.entries(remedies)) {
      assert.equal(results[path].state, 'errored');
      assert.match(results[path].messages[0].text, remedy);
    }
    assert.equal(results[`${CART} > adds`].state, 'passed');
  });

  it('mended projects recover, and each file of a monorepo runs once, with its own configuration', async () => {
    workspace.write({
      'mono/absent.ts': '',
      'mono/packages/web/annot-test.config.ts': "export default { setup: './setup.ts' };",
      'mono/packages/web/annot-test.e2e.config.json': '{ "include": "*.e2e.ts" }',
      'mono/packages/web/login.e2e.ts': simpleTest('LoginTest'),
    });
    workspace.link('bare/node_modules/annot-test', repository);
    const tests = [
      'bare > a.test.ts > BareTest',
      'mono > top.test.ts > TopTest',
      'mono > unloadable.test.ts > UnloadableTest',
      'mono/packages/api > own.test.ts > OwnTest',
      'mono/packages/web (e2e) > login.e2e.ts > LoginTest',
      'mono/packages/web > own.test.ts > OwnTest',
    ].map((path) => `${path} > works`);
    for (const path of tests) await inTree(path);
    assert.deepEqual(
      Object.values(await call('tree')).filter(({ error }) => error),
      [],
    );
    const results = await run(...new Set(tests.map((path) => path.split(' > ')[0])));
    assert.deepEqual(
      ranIn(results),
      tests.map((path) => `${path}: passed`),
    );
  });

  it("a workspace's tests are there once, each under its project, and a file of two has the results of each", async () => {
    await eventually(async () =>
      assert.deepEqual(
        Object.keys(await call('tree'))
          .filter((path) => /^suite.* > works$/.test(path))
          .sort(),
        [HALF, DARK, LIGHT].map((path) => `${path} > works`),
      ),
    );
    assert.deepEqual(ranIn(await run('suite')), [
      `${HALF} > works: passed`,
      `${DARK} > works: failed`,
      `${LIGHT} > works: passed`,
    ]);
    assert.deepEqual(ranIn(await run('suite > ui:light')), [`${LIGHT} > works: passed`]);
    const results = await run(`${DARK} > works`);
    assert.deepEqual(ranIn(results), [`${DARK} > works: failed`]);
    assert.equal(results[`${DARK} > works`].messages[0].at, 'packages/ui/theme.test.ts:3');
  });

  it("a project's coverage is shown, and so is its missed gate", async () => {
    const { suite } = await resultsOf(() => start('coverage', 'suite > @suite/core'));
    assert.equal(suite.state, 'errored');
    assert.match(suite.messages[0].text, /^Coverage of lines in @suite\/core is .*below the minimum of 100%/);
    assert.equal(workspace.exists('suite/coverage'), false);
    await rowIn('.sidebar', /half\.ts.*%/).waitFor();
    await call('command', 'testing.coverage.close');
  });

  it('a continuous run under one project of two gives fresh results, and follows a rename', async () => {
    const [from, to] = ['theme', 'look'].map((name) => `suite/packages/ui/${name}.test.ts`);
    assert.deepEqual(ranIn(await resultsOf(() => call('toggleWatch', DARK))), [`${DARK} > works: failed`]);
    const body = "require('node:fs').writeFileSync('../../../watcher', String(process.ppid));";
    const saved = await resultsOf(() => workspace.write({ [from]: simpleTest('ThemeTest', body) }));
    assert.deepEqual(ranIn(saved), [`${DARK} > works: passed`]);
    await eventually(async () => assert.match(await markOf(`${LIGHT} > works`), /outdated/));
    assert.doesNotMatch(await markOf(`${DARK} > works`), /outdated/);

    const renamed = DARK.replace('theme', 'look');
    renameSync(workspace.path(from), workspace.path(to));
    await eventually(async () => assert.deepEqual(ranIn(await call('lastRun')), [`${renamed} > works: passed`]));
    const watcher = Number(workspace.read('watcher'));
    assert.ok(isRunning(watcher));
    await call('toggleWatch', renamed);
    await eventually(() => !isRunning(watcher));
    // The switch of the old name must not be left on.
    renameSync(workspace.path(to), workspace.path(from));
    await inTree(DARK);
    await resultsOf(() => call('toggleWatch', DARK));
    await call('toggleWatch', DARK);
  });

  it('a continuous run follows a change to the code under test, until it is stopped', async (context) => {
    const body =
      "require('node:fs').writeFileSync('../watcher', String(process.ppid)); expect(require('../limit').limit).toBe(1);";
    workspace.write({ 'my shop/limit.ts': 'export const limit = 1;' });
    context.after(() => rmSync(workspace.path('my shop/limit.ts')));
    const file = await addFile(context, 'limit.test.ts', simpleTest('LimitTest', body));
    assert.deepEqual(statesOf(await resultsOf(() => call('toggleWatch', file))), { works: 'passed' });
    const again = await resultsOf(() => workspace.write({ 'my shop/limit.ts': 'export const limit = 2;' }));
    assert.deepEqual(statesOf(again), { works: 'failed' });
    assert.ok(isRunning(Number(workspace.read('watcher'))));
    await call('toggleWatch', file);
    await eventually(() => !isRunning(Number(workspace.read('watcher'))));
  });

  it("coverage is in the editor's own view and gutter", async () => {
    await resultsOf(() => start('coverage', CART));
    // 4 of 5 lines and 3 of 4 functions.
    await rowIn('.sidebar', /cart\.ts.*77\.78%/).waitFor();
    await call('open', workspace.path('my shop/src/cart.ts'));
    const missed = page.locator('.coverage-deco-gutter.coverage-deco-miss');
    await eventually(async () => assert.equal(await missed.count(), 1));
    await call('command', 'testing.coverage.close');
  });

  it('debugging stops in the test and in the code under it, and stopping ends the run', async () => {
    await call('setBreakpoints', [
      [workspace.path('my shop/test/cart.test.ts'), 9],
      [workspace.path('my shop/src/cart.ts'), 10],
    ]);
    const results = await resultsOf(async () => {
      await start('debug', `${CART} > adds`);
      await stopsAt('price', { at: 'cart.test.ts:9', value: '4.2' });
      assert.match((await call('stop', 'Cart')).value, /^class Cart /);
      assert.match((await call('stop', 'this')).value, /^CartTest /);
      await call('command', 'workbench.action.debug.continue');
      await stopsAt('rounded', { at: 'cart.ts:10', value: '4' });
      await call('command', 'workbench.action.debug.continue');
    });
    assert.deepEqual(statesOf(results), { adds: 'passed' });

    const stopped = await resultsOf(async () => {
      await start('debug', CART);
      await stopsAt('price', { at: 'cart.test.ts:9', value: '4.2' });
      await call('command', 'workbench.action.debug.disconnect');
    });
    assert.equal(statesOf(stopped).costsNothing, 'skipped');
  });

  it("debugging stops in a project's code", async () => {
    await call('setBreakpoints', [[workspace.path('suite/packages/core/half.ts'), 5]]);
    const results = await resultsOf(async () => {
      await start('debug', HALF);
      await stopsAt('n', { at: 'half.ts:5', value: '2' });
      await call('command', 'workbench.action.debug.continue');
    });
    assert.deepEqual(statesOf(results), { works: 'passed' });
  });

  it('a Node.js that is not there says which setting to change', async () => {
    await call('configure', 'annotTest.nodePath', workspace.path('no-node'));
    await eventually(async () => assert.match((await inTree('my shop')).error, /^Set "annotTest.nodePath"/));
  });
});
