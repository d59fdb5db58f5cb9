import { tsconfig } from '../support/project.mjs';
import { checking, gatherSituations, installed } from './support/situations.mjs';

const situation = gatherSituations();
const exporting = (value) => `export const value: string = '${value}';`;

/** A test that each specifier leads to the module that exports the given value. */
function importing(expected) {
  const specifiers = Object.keys(expected);
  return checking(
    specifiers.map((specifier, index) => `import { value as value${index} } from '${specifier}';`).join(' '),
    `expect([${specifiers.map((_, index) => `value${index}`)}]).toEqual(${JSON.stringify(Object.values(expected))});`,
  );
}

situation('a package that an earlier import generates', {
  'generate.ts': `
    import { mkdirSync, writeFileSync } from 'node:fs';
    mkdirSync(__dirname + '/node_modules/generated', { recursive: true });
    writeFileSync(__dirname + '/node_modules/generated/index.js', 'exports.value = 1;');`,
  'a.test.ts': checking("import './generate'; import { value } from 'generated';", 'expect(value).toBe(1);'),
});

situation('a CSV cell is converted by an indexed type, a constant or a tuple', {
  'sizes.ts': `
    export const SIZES = [1, 2] as const;
    export const Level = { Low: 1, High: 9 } as const satisfies object;
    export type Level = (typeof Level)[keyof typeof Level];
    export interface Row { count: number; note?: string; flags: boolean[] }
    export type Cells = readonly [size: number, on?: boolean, ...more: bigint[]];`,
  'index.ts': "export * from './sizes';",
  'a.test.ts': `
    import { CsvSource, expect, ParameterizedTest } from 'annot-test';
    import { SIZES, type Cells, type Level, type Row } from '.';
    class CsvTest {
      @ParameterizedTest @CsvSource('2, 9, 3, , true, 4')
      indexed(a: (typeof SIZES)[number], b: Level, c: Row['count'], d: Row['note'], e: Row['flags'][number], f: Cells[0]) {
        expect([a, b, c, d, e, f]).toStrictEqual([2, 9, 3, undefined, true, 4]);
      }
      @ParameterizedTest @CsvSource('1, 2, , 3, 4')
      tuple(first: string, ...cells: Cells) { expect([first, ...cells]).toStrictEqual(['1', 2, undefined, 3n, 4n]); }
    }`,
});

situation('paths and baseUrl', {
  'tsconfig.json': tsconfig({ baseUrl: 'src', paths: { '@app/*': ['absent/*', 'app/*'], '~': ['app/index.ts'] } }),
  'src/app/a.ts': exporting('a'),
  'src/app/index.ts': exporting('index'),
  'src/plain.ts': exporting('plain'),
  'a.test.ts': importing({ '@app/a': 'a', '@app/a.js': 'a', '~': 'index', plain: 'plain', app: 'index' }),
});

situation('a package wins over what only happens to lie under baseUrl, and keeps its exports', {
  'tsconfig.json': tsconfig({ baseUrl: '.', paths: { '*': ['*', 'node_modules/*'] } }),
  'redis.json': '{ "value": "settings" }',
  ...installed('redis', { 'index.js': "exports.value = 'redis';" }),
  ...installed(
    'mapped',
    { 'old.js': '', 'new.js': "exports.value = 'mapped';" },
    { main: 'old.js', exports: './new.js' },
  ),
  'a.test.ts': importing({ redis: 'redis', mapped: 'mapped' }),
});

situation('a module that starts a server when it is the program does not start it', {
  'server.js': 'exports.isProgram = !module.parent || require.main === module;',
  'a.test.ts': checking("import { isProgram } from './server';", 'expect(isProgram).toBe(false);'),
});

situation('paths are relative to the tsconfig that declares them', {
  'config/base.json': tsconfig({ paths: { '@/*': ['../src/*'], 'here/*': ['${configDir}/src/*'] } }),
  'tsconfig.json': '{ "extends": "./config/base.json" }',
  'src/a.ts': exporting('a'),
  'a.test.ts': importing({ '@/a': 'a', 'here/a': 'a' }),
});

situation('#imports, also into an output folder that is not built, and a package by its own name', {
  'package.json': JSON.stringify({
    name: 'self',
    type: 'module',
    exports: { '.': './dist/a.js' },
    imports: { '#a': './src/a.ts', '#src/*': './src/*.js', '#built/*': { default: './dist/*.js' } },
  }),
  'tsconfig.json': tsconfig({ module: 'nodenext', rootDir: 'src', outDir: 'dist' }),
  'src/a.ts': exporting('a'),
  'a.test.ts': importing({ '#a': 'a', '#src/a': 'a', '#built/a': 'a', self: 'a' }),
});

const workspace = (name, manifest) => ({
  [`packages/${name}/package.json`]: JSON.stringify({ name, ...manifest }),
  [`packages/${name}/src/index.ts`]: exporting(name),
  [`node_modules/${name}`]: { linkTo: `packages/${name}` },
});
situation('workspace packages that are linked to their TypeScript source', {
  ...workspace('by-main', { main: 'src/index.ts' }),
  ...workspace('by-exports', { exports: { '.': './src/index.ts' } }),
  ...workspace('by-types', { main: 'dist/index.js', types: 'src/index.ts' }),
  ...workspace('by-condition', { exports: { development: './src/index.ts', default: './dist/index.js' } }),
  ...workspace('unbuilt', { main: 'dist/index.js', types: 'dist/index.d.ts' }),
  'packages/unbuilt/tsconfig.json': tsconfig({ rootDir: 'src', outDir: 'dist' }),
  'tsconfig.json': tsconfig({ customConditions: ['development'] }),
  'a.test.ts': importing(
    Object.fromEntries(['by-main', 'by-exports', 'by-types', 'by-condition', 'unbuilt'].map((name) => [name, name])),
  ),
});

situation('every kind of file, by every spelling', {
  'a.ts': exporting('a'),
  'a.js': "exports.value = 'an old build';",
  'b.mts': exporting('b'),
  'c.cts': exporting('c'),
  'd.tsx': exporting('d'),
  'e.service.ts': exporting('e'),
  'f.cjs': "module.exports = { value: 'f' }; return;",
  'g.json': '\ufeff{ "value": "g" }',
  'h.ts': exporting('h'),
  'h.json': '{ "value": "data" }',
  'folder/index.ts': exporting('folder'),
  'a.test.ts': importing({
    ...{ './a': 'a', './a.js': 'a', './a.ts': 'a', './b.mjs': 'b', './c.cjs': 'c', './d': 'd', './d.js': 'd' },
    ...{ './e.service': 'e', './f.cjs': 'f', './g.json': 'g', './h': 'h', './folder': 'folder', './folder/': 'folder' },
  }),
});

situation(
  'test files of every extension',
  Object.fromEntries(
    ['mts', 'cts', 'tsx', 'js', 'jsx', 'mjs', 'cjs'].map((extension) => [`a.test.${extension}`, checking('')]),
  ),
);

situation('JSON by default import, with attributes, and by require', {
  'data.json': '{ "size": 1 }',
  'a.test.ts': checking(
    "import data from './data.json' with { type: 'json' };",
    "expect(data).toEqual({ size: 1 }); expect(require('./data.json')).toBe(data); expect((await import('./data.json', { with: { type: 'json' } })).default).toBe(data);",
  ),
});

situation('JSX follows the tsconfig', {
  ...installed('view', { 'jsx-runtime.js': 'exports.jsx = (tag) => `automatic ${tag}`;' }),
  'automatic/tsconfig.json': tsconfig({ jsx: 'react-jsx', jsxImportSource: 'view' }),
  'automatic/a.test.tsx': checking('', "expect(<b />).toBe('automatic b');"),
  'classic/tsconfig.json': tsconfig({ jsx: 'react', jsxFactory: 'h' }),
  'classic/h.ts': 'export const h = (tag: string) => `classic ${tag}`;',
  'classic/a.test.tsx': checking("import { h } from './h';", "expect(<b />).toBe('classic b');"),
});

situation('top-level await, in a test file and in what it imports', {
  'slow.ts': 'export const slow = await new Promise((done) => setTimeout(done, 5, 1));',
  'between.ts': "import { slow } from './slow'; export const doubled = slow * 2;",
  'a.test.ts': checking(
    "import { doubled } from './between'; const own = await Promise.resolve(doubled);",
    'expect(own).toBe(2);',
  ),
});

situation('modules with top-level await that are imported at the same time, and import each other', {
  'left.ts': "import './right'; await 0; export const side = 'left';",
  'right.ts': "import './left'; await 0; export const side = 'right';",
  'a.test.ts': checking(
    '',
    "expect((await Promise.all([import('./left'), import('./right')])).map(({ side }) => side)).toEqual(['left', 'right']);",
  ),
});

for (const type of ['commonjs', 'module']) {
  situation(`import.meta, __dirname, require and import() give one copy of a file in a ${type} package`, {
    'package.json': JSON.stringify({ type }),
    'state.ts': 'export const state = {};',
    'a.test.ts': checking(
      "import { state } from './state'; import { createRequire } from 'node:module'; import { join } from 'node:path'; import { fileURLToPath } from 'node:url';",
      `expect([fileURLToPath(import.meta.url), import.meta.filename, __filename]).toEqual(Array(3).fill(join(__dirname, 'a.test.ts')));
       expect(import.meta.dirname).toBe(__dirname);
       const copies = [require('./state'), createRequire(import.meta.url)('./state.js'), module.require('./state'),
         await import('./state.js'), await import(import.meta.resolve('./state')), await import(require.resolve('./state'))];
       for (const copy of copies) expect(copy.state).toBe(state);
       expect(require.main).not.toBe(module);`,
    ),
  });
}

situation('a module may declare its own require and __dirname', {
  'a.test.mts': checking(
    "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url); const __dirname = 'own'; const path = require('node:path');",
    "expect([__dirname, typeof path.join]).toEqual(['own', 'function']);",
  ),
});

situation('packages that are ESM only, have only an import condition, or use top-level await', {
  ...installed('esm', { 'index.js': "export const value = 'esm'; export default 1;" }, { type: 'module' }),
  ...installed('condition', { 'main.mjs': "export const value = 'condition';" }, { exports: { import: './main.mjs' } }),
  ...installed('waits', { 'index.js': "export const value = await 'waits';" }, { type: 'module' }),
  ...installed('source', { 'index.ts': exporting('source') }, { main: 'index.ts' }),
  'a.test.ts': importing({ esm: 'esm', condition: 'condition', waits: 'waits', source: 'source' }),
  'b.test.mts': importing({ waits: 'waits' }),
  'c.test.ts': checking(
    "import one from 'esm';",
    "expect([one, (await import('esm')).default, require('esm').value]).toEqual([1, 1, 'esm']);",
  ),
});

situation('syntax that Node cannot strip, or cannot run yet', {
  'a.test.ts': checking(
    'enum Level { Low } namespace Space { export const one = 1; } class Point { accessor y = 2; constructor(public x = 1) {} }',
    `let closed = false;
     { using resource = { [Symbol.dispose]: () => (closed = true) }; }
     expect([Level[0], Space.one, new Point().x, new Point().y, closed]).toEqual(['Low', 1, 1, 2, true]);`,
  ),
});

situation('a script with a hashbang, sloppy code, and an empty file', {
  'tool.ts': `#!/usr/bin/env node\n${exporting('tool')}`,
  'sloppy.js': "var package = 010; with ({ value: 'sloppy' }) exports.value = value; // no line break",
  'empty.ts': '',
  'tsconfig.json': tsconfig({ strict: true }),
  'a.test.ts': `import './empty'; ${importing({ './tool': 'tool', './sloppy': 'sloppy' })}`,
});

situation('declared types are followed through a generic alias', {
  'types.ts': 'export type Maybe<Value> = Value | null; export type Id = Maybe<number>;',
  'a.test.ts': `
    import { CsvSource, ParameterizedTest, expect } from 'annot-test';
    import type { Id, Maybe } from './types';
    class RowTest { @ParameterizedTest @CsvSource('3, true') converts(id: Id, flag: Maybe<boolean>) { expect([id, flag]).toEqual([3, true]); } }`,
});

situation('a package gets the running annot-test too', {
  ...installed('helpers', { 'index.js': "exports.Marker = require('annot-test').Test;" }),
  'a.test.ts': checking("import { Marker } from 'helpers';", 'expect(Marker).toBe(Test);'),
});

situation('a package can load a project file that it is given the path of', {
  ...installed('plugins', { 'index.js': 'exports.load = (path) => require(path);' }),
  'entity.ts': 'export enum Kind { A } export class Entity {}',
  'a.test.ts': checking(
    "import { load } from 'plugins'; import { Entity } from './entity';",
    "expect(load(__dirname + '/entity.ts').Entity).toBe(Entity);",
  ),
});
