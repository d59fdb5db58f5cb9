import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { describe, test } from 'node:test';
import * as kit from 'annot-test/annotations';
import { createLoader } from 'annot-test/runner';
import { createProject, tsconfig } from '../support/project.mjs';

const STATE = 'export const state: object = {};';
const NOT_ALLOWED = { code: 'ERR_MODULE_NOT_ALLOWED' };

const FILES = {
  'shared/state.ts': STATE,
  'shared/secret.ts': STATE,
  'plugin.ts': "export { state } from './shared/state.js';",
  'native.cjs': 'exports.state = {};',
  'uses-package.ts': "export { state } from 'stateful';",
  'node_modules/stateful/package.json': '{ "name": "stateful" }',
  'node_modules/stateful/index.js': 'exports.state = {};',
};

const project = createProject(FILES);
const { root } = project;
const stateIn = async (loader, specifier = './plugin.ts') => (await loader.load(specifier)).state;
const serving = (modules) => (id) => modules[id];

describe('load', () => {
  test('evaluates a project file once in each loader', async () => {
    const loader = createLoader({ root });
    assert.equal(await stateIn(loader), await stateIn(loader, './shared/state'));
    assert.equal(await stateIn(loader), await stateIn(loader, project.path('plugin.ts')));
    assert.notEqual(await stateIn(loader), await stateIn(createLoader({ root })));
  });

  test('gives a new loader the file as it is now', async () => {
    project.write({ 'edited.ts': 'export const state = 1;' });
    const first = createLoader({ root });
    await first.load('./edited.ts');
    project.write({ 'edited.ts': 'export const state = 2;' });
    assert.deepEqual(
      [await stateIn(first, './edited.ts'), await stateIn(createLoader({ root }), './edited.ts')],
      [1, 2],
    );
  });

  test('can be tried again after a file was missing or broken', async () => {
    const loader = createLoader({ root });
    await assert.rejects(loader.load('./late.ts'), { code: 'ERR_MODULE_NOT_FOUND' });
    project.write({ 'late.ts': 'export const = ;' });
    await assert.rejects(loader.load('./late.ts'), SyntaxError);
    project.write({ 'late.ts': 'export const state = await Promise.resolve(1);' });
    assert.equal(await stateIn(loader, './late.ts'), 1);
  });

  test('supplies the running copy of annot-test, and original lines in stacks', async () => {
    project.write({
      'kit.ts': "export { defineAnnotation as state } from 'annot-test/annotations';",
      'throws.ts': 'interface Gone {\n  a: 1;\n}\nthrow new Error();',
    });
    assert.equal(await stateIn(createLoader({ root }), './kit.ts'), kit.defineAnnotation);
    await assert.rejects(createLoader({ root }).load('./throws.ts'), { stack: /throws\.ts:4:7/ });
  });
});

describe('parent and delegate', () => {
  test('a child shares what any loader above it has loaded, and nothing else', async () => {
    const top = createLoader({ root });
    const shared = await stateIn(top, './shared/state.ts');
    const child = createLoader({ root, parent: createLoader({ root, parent: top }) });
    assert.equal(await stateIn(child), shared);
    assert.notEqual(await stateIn(child, './shared/secret.ts'), await stateIn(top, './shared/secret.ts'));
  });

  test('a child keeps its own copy when its parent loads the file later', async () => {
    const parent = createLoader({ root });
    const child = createLoader({ root, parent });
    const own = await stateIn(child);
    await stateIn(parent);
    assert.equal(await stateIn(child), own);
  });

  test('delegate names what the parent loads for its children', async () => {
    const parent = createLoader({ root });
    await parent.load('./plugin.ts');
    for (const delegate of [['shared/**'], (id) => id.startsWith('shared/')]) {
      const [a, b] = [1, 2].map(() => createLoader({ root, parent, delegate }));
      assert.equal(await stateIn(a, './shared/secret.ts'), await stateIn(b, './shared/secret.ts'));
      assert.notEqual(await a.load('./plugin.ts'), await parent.load('./plugin.ts'));
    }
  });

  test('without a parent, Node loads what is delegated', async () => {
    const native = createRequire(import.meta.url)(project.path('native.cjs'));
    assert.equal(await stateIn(createLoader({ root, delegate: ['native.cjs'] }), './native.cjs'), native.state);
  });

  test('a child shares the modules that its parent serves', async () => {
    const parent = createLoader({ root, source: serving({ api: STATE }) });
    const shared = await stateIn(parent, 'api');
    const child = createLoader({ root, parent, source: serving({ plugin: "export { state } from 'api';" }) });
    assert.equal(await stateIn(child, 'plugin'), shared);
  });
});

describe('allow', () => {
  test("a parent's also holds for the packages of its children", async () => {
    const parent = createLoader({ root, allow: ['*.ts'] });
    await assert.rejects(createLoader({ root, parent }).load('./uses-package.ts'), NOT_ALLOWED);
  });

  test('refuses an import before anything runs, and says what to add', async () => {
    await assert.rejects(createLoader({ root, allow: ['./plugin.ts'] }).load('./plugin.ts'), {
      ...NOT_ALLOWED,
      message: /'\.\/shared\/state\.js' from plugin\.ts is not allowed.* add 'shared\/state\.ts' to `allow`/,
    });
    await assert.rejects(createLoader({ root, allow: [] }).load('./plugin.ts'), NOT_ALLOWED);
  });

  test('takes packages by name, and built-ins with or without node:', async () => {
    const loader = createLoader({ root, allow: ['stateful', 'path', 'node:util', 'annot-test'] });
    for (const allowed of ['stateful', 'stateful/index.js', 'node:path', 'util', 'annot-test/annotations']) {
      await loader.load(allowed);
    }
    for (const refused of ['fs', 'node:fs', './plugin.ts']) await assert.rejects(loader.load(refused), NOT_ALLOWED);
  });

  test('covers require, import() and createRequire', async () => {
    project.write({
      'late-imports.ts': `import { createRequire } from 'node:module';
        export const ways = [() => require('fs'), () => import('fs'), () => createRequire(import.meta.url)('fs')];`,
    });
    const { ways } = await createLoader({ root, allow: ['*.ts', 'module'] }).load('./late-imports.ts');
    for (const way of ways) await assert.rejects(async () => way(), NOT_ALLOWED);
  });

  test('a glob with ! takes its matches out, and lets nothing else in', async () => {
    const loader = createLoader({ root, allow: ['shared/**', '!shared/secret.ts'] });
    await loader.load('./shared/state.ts');
    for (const refused of ['./shared/secret.ts', './plugin.ts'])
      await assert.rejects(loader.load(refused), NOT_ALLOWED);
  });

  test('ids are relative to a root that is a link, or lies in a package', async () => {
    project.link('link', 'shared');
    await createLoader({ root: project.path('link'), allow: ['state.ts'] }).load('./state.ts');
    await createLoader({ root: project.path('node_modules/stateful'), allow: ['index.js'] }).load('./index.js');
  });
});

describe('transform and source', () => {
  test('transform makes modules of other files, and can rewrite code', async () => {
    project.write({
      'query.graphql': '{ a }',
      'query.ts': "import text from './query.graphql'; export const state = [text, MODE];",
    });
    const transform = (text, path) =>
      path.endsWith('.graphql') ? `export default ${JSON.stringify(text)} as string` : text.replace('MODE', '1');
    assert.deepEqual(await stateIn(createLoader({ root, transform }), './query.ts'), ['{ a }', 1]);
    await assert.rejects(createLoader({ root }).load('./query.ts'), /Add a `transform` hook/);
  });

  test('source serves TypeScript and JSON, is asked once for each, and falls back on the disk', async () => {
    const asked = [];
    const modules = {
      'db:main': "import { part } from './lib/part-1.2'; export const state: unknown[] = [part];",
      'lib/part-1.2':
        "import data from './data.json'; import '../plugin.ts'; import 'db:main'; export const part: number = data.n;",
      'lib/data.json': '{ "n": 7 }',
    };
    const source = (id) => (asked.push(id), modules[id]);
    assert.deepEqual(await stateIn(createLoader({ root, source }), 'db:main'), [7]);
    assert.deepEqual(
      asked.filter((id) => id in modules),
      Object.keys(modules),
    );
  });

  test('a served module goes through transform, and needs no folder', async () => {
    const options = {
      source: serving({ a: 'export const state: number = N;' }),
      transform: (text) => text.replace('N', '3'),
    };
    assert.equal(await stateIn(createLoader({ root: project.path('absent'), ...options }), 'a'), 3);
  });

  test('a hook that is async is refused', async () => {
    for (const hook of ['source', 'transform']) {
      const loader = createLoader({ root, [hook]: async () => STATE });
      await assert.rejects(loader.load('./plugin.ts'), new RegExp(`The ${hook} hook must return text or undefined`));
    }
  });
});

test('packages are shared, unless reload names them', async () => {
  const stateWith = (reload) => stateIn(createLoader({ root, reload }), './uses-package.ts');
  assert.equal(await stateWith(), await stateWith());
  assert.notEqual(await stateWith(['stateful']), await stateWith());
});

test('tsconfig replaces the one that governs each file', async () => {
  project.write({
    'tsconfig.legacy.json': tsconfig({ experimentalDecorators: true }),
    'dialect.ts': 'export let state = 0; class A { @((...args: unknown[]) => void (state = args.length)) run() {} }',
  });
  const argumentsWith = (file) => stateIn(createLoader({ root, tsconfig: file }), './dialect.ts');
  assert.deepEqual([await argumentsWith(), await argumentsWith('tsconfig.legacy.json')], [2, 3]);
});

test('bad options are refused at once', async () => {
  const refusals = [
    ['src', /the options must be an object/],
    [{ alow: [] }, /there is no option 'alow'\. The options are: root, /],
    [{ allow: 'src/**' }, /'allow' must be a list of ids and globs, or a function/],
    [{ parent: { load() {} } }, /'parent' must be a loader made by createLoader/],
    [{ transform: './transform.js' }, /'transform' must be a function/],
    [{ reload: 'stateful' }, /'reload' must be a list/],
    [{ root, tsconfig: 'absent.json' }, /there is no file .*absent\.json/],
  ];
  for (const [options, message] of refusals) assert.throws(() => createLoader(options), message);
  await assert.rejects(createLoader().load(), /load\(\) needs a module's specifier/);
});
