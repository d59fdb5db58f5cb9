// Each program is built by tsc and run by Node, and is also loaded by annot-test. Both must see the same.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { start, tsconfig } from '../support/project.mjs';
import { allPass, checking, gatherSituations, installed } from './support/situations.mjs';
import { buildWithTsc } from './support/tsc.mjs';

const situation = gatherSituations({ packages: ['reflect-metadata'] });

/** `src/main.ts` exports what it has `seen`. */
function likeTsc(title, options, files) {
  const fixed = { target: 'es2022', lib: ['es2022'], types: [], rootDir: 'src', outDir: 'out' };
  const own = {
    'tsconfig.json': tsconfig({ ...fixed, ...options }, { include: ['src'] }),
    'a.test.ts': checking("import { seen } from './src/main.js';", 'console.log(JSON.stringify(await seen));'),
    ...files,
  };
  situation(title, own, async ({ results, folder, run }) => {
    buildWithTsc(run.project.path(folder));
    const main = pathToFileURL(run.project.path(`${folder}/out/main.js`));
    const script = `import('${main}').then(async ({ seen }) => console.log(JSON.stringify(await seen)))`;
    const judged = await start(process.execPath, ['-e', script]).finished;
    assert.equal(judged.exitCode, 0, judged.output);
    allPass({ results });
    assert.deepEqual(JSON.parse(results[0].stdout), JSON.parse(judged.stdout));
  });
}

const COMMONJS = { module: 'commonjs' };
const METADATA = { ...COMMONJS, experimentalDecorators: true, emitDecoratorMetadata: true };

const TYPES =
  `string, number, boolean, bigint, symbol, any, unknown, void, string[], [1], () => void, Date, Promise<string>,
  Set<string>, 'a' | 'b', string | null, Service | undefined, Service, Renamed, Default, Shape, Id, Deep, Names, Level, Mode,
  Inlined, Mode.On, all.Service, all.Id, OnlyType, Callback, Box<string>, Client, Port, Options, AmbientId, AmbientList, typeof Service,
  keyof Shape, Shape['size'], Readonly<Service>, Partial<Shape>, Id & { brand: 1 }, Inferred, import('./types').Id`.split(
    /,\s+/,
  );

const USES_TYPES = `import Default, { Service, Renamed, Shape, Id, Deep, Names, Level, Mode, Inlined, Callback, Box, Inferred } from './types';
  import type { OnlyType } from './types';
  import * as all from './types';
  import { Client, Port, Options } from 'client';
  const mark = (...args: any[]) => {};`;

const metadataFiles = {
  ...installed('client', {
    'index.js': 'exports.Client = class Client {};',
    'index.d.ts': 'export declare class Client {} export type Port = number; export interface Options {}',
  }),
  'src/ambient.d.ts': 'type AmbientId = string; type AmbientList = number[];',
  'src/ids.ts': 'export type Deep = number; export const roles = ["a", "b"] as const;',
  'src/types.ts': `
    import { roles } from './ids';
    export * from './ids';
    export class Service {} export class OnlyType {} export class Box<T> {} export default class Standard {}
    export { Service as Renamed };
    export interface Shape { size: number }
    export type Id = string; export type Names = string[]; export type Callback = () => void;
    export type Inferred = (typeof roles)[number];
    export enum Level { Low } export enum Mode { On = 'on', Off = 'off' } export const enum Inlined { A }`,
  // A file for each type, since one type that is not plain sends its whole file to TypeScript.
  ...Object.fromEntries(
    TYPES.map((type, index) => [
      `src/uses${index}.ts`,
      `${USES_TYPES} @mark export default class Subject {
        constructor(@mark public first: ${type}, second = 1) {}
        @mark field!: ${type};
        method(@mark a: ${type}): ${type} { throw a; }
      }`,
    ]),
  ),
  'src/main.ts': `
    import 'reflect-metadata';
    ${USES_TYPES} ${TYPES.map((_, index) => `import Subject${index} from './uses${index}';`).join(' ')}
    @mark class Subject {
      constructor(@mark first: Service, second?: Id, ...rest: Level[]) {}
      @mark async method(a: Mode, b = 1) {}
      @mark get field(): number { return 1; }
    }
    const read = (type: any, key: string, member?: string) =>
      [Reflect.getMetadata('design:' + key, member ? type.prototype : type, member)].flat().map((found) => found?.name);
    export const seen = [${TYPES.map((_, index) => `Subject${index}`)}, Subject].map((type, index) => ${JSON.stringify(TYPES)}[index] +
      [read(type, 'paramtypes'), read(type, 'type', 'field'), read(type, 'paramtypes', 'method'), read(type, 'returntype', 'method')]);`,
};
likeTsc('decorator metadata, with strict types', { ...METADATA, strict: true }, metadataFiles);
likeTsc('decorator metadata, without strict types', { ...METADATA, strict: false }, metadataFiles);

likeTsc('decorated classes that import each other, directly and through an index', METADATA, {
  'src/mark.ts': "import 'reflect-metadata'; export const mark = (...args: any[]) => {};",
  'src/index.ts': "export { A } from './a'; export { B } from './b'; export * from './c';",
  'src/a.ts':
    "import { mark } from './mark'; import { B, C } from '.'; @mark export class A { constructor(b: B, c: C) {} }",
  'src/b.ts':
    "import { mark } from './mark'; import { A } from '.'; import { C } from './c'; @mark export class B { constructor(a: A, c: C) {} }",
  'src/c.ts':
    "import { mark } from './mark'; import { B } from './b'; @mark export class C { static self = C; constructor(b: B) {} }",
  'src/main.ts': `
    import { A, B, C } from '.';
    export const seen = [A, B, C].map((type) => [type.name, Reflect.getMetadata('design:paramtypes', type).map((p) => p?.name)]);`,
});

likeTsc('a cycle sees what is not assigned yet as undefined, and functions at once', COMMONJS, {
  'src/a.ts': `
    import { early } from './b';
    export const constant = 1; export let counter = 1; export class Late {} export default 5;
    export function count() { counter++; }
    export { early };`,
  'src/b.ts': `
    import fallback, { constant, counter, count, Late } from './a';
    import * as a from './a';
    export const early = [typeof constant, typeof counter, typeof count, typeof Late, typeof fallback, typeof a.early];`,
  'src/main.ts': "import { early, count, counter } from './a'; count(); export const seen = [early, counter];",
});

const commonJsPackages = {
  ...installed('callable', { 'index.js': "module.exports = () => 'called'; module.exports.extra = 1;" }),
  ...installed('marked', { 'index.js': "exports.__esModule = true; exports.default = 'default'; exports.named = 2;" }),
  ...installed('unmarked', { 'index.js': "exports.default = 'default';" }),
};

likeTsc(
  'imports of CommonJS with esModuleInterop off',
  { ...COMMONJS, esModuleInterop: false },
  {
    ...commonJsPackages,
    'src/legacy.ts':
      "import { sep } from 'path'; class Legacy { static sep = sep; } namespace Legacy { export const size = 3; } export = Legacy;",
    'src/main.ts': `
    import * as callable from 'callable';
    import required = require('callable');
    import marked, { named } from 'marked';
    import unmarked from 'unmarked';
    import Legacy = require('./legacy');
    import * as Star from './legacy';
    export import size = Legacy.size;
    export const seen = [callable(), required(), callable.extra, marked, named, unmarked, new Star() instanceof Legacy, size];`,
  },
);

const defaultImports = `
  import callable from 'callable';
  import * as star from 'callable';
  import marked from 'marked';
  import unmarked from 'unmarked';
  const { default: fromStar } = star;
  export const seen = import('callable').then((later) => [callable(), star.default(), fromStar(), later.default(), marked, unmarked]);`;
likeTsc(
  'imports of CommonJS with esModuleInterop on',
  { ...COMMONJS, esModuleInterop: true },
  {
    ...commonJsPackages,
    'src/main.ts': defaultImports,
  },
);
likeTsc(
  'imports of CommonJS from an ES module',
  { module: 'nodenext' },
  {
    ...commonJsPackages,
    'package.json': '{ "type": "module" }',
    'src/main.ts': defaultImports,
  },
);

likeTsc('const enums, wherever they are declared', COMMONJS, {
  ...installed('flags', {
    'index.js': 'exports.real = 1;',
    'index.d.ts': "export * from './flag'; export declare const real: number;",
    'flag.d.ts': 'export declare const enum Flag { Read = 1, Write = Read << 1 }',
  }),
  'src/own.ts':
    "export const enum Own { A = 'a' } export declare const enum Declared { B = 7 } export namespace Space { export const enum Inner { C = 3 } }",
  'src/types.d.ts': 'export const enum Typed { D = 4 }',
  'src/globals.d.ts': 'declare const enum Ambient { E = 5, F } declare namespace Api { const enum Code { Ok = 200 } }',
  'src/index.ts': "export { Own } from './own';",
  'src/main.ts': `
    import { Flag, real } from 'flags';
    import { Own } from '.';
    import { Declared, Space } from './own';
    import { Typed } from './types';
    export const seen = [Own.A, Declared.B, Space.Inner.C, Typed.D, Ambient.F, Api.Code.Ok, Flag.Write, real];`,
});

likeTsc('types that are exported again without `type`', COMMONJS, {
  ...installed('only-types', { 'index.d.ts': 'export type Json = string;' }, { types: 'index.d.ts' }),
  ...installed('@types/platform', { 'index.d.ts': 'export interface Handler {}' }),
  'src/shapes.ts':
    'export interface Shape {} export type Id = string; export const value = 1; export default interface Main {}',
  'src/index.ts': `
    import Main, { Id } from './shapes';
    import { Handler as Imported } from 'platform';
    export { Shape, value } from './shapes';
    export { Json } from 'only-types';
    export { Handler } from 'platform';
    export { Id, Main, Imported };`,
  'src/main.ts': "import * as all from '.'; export const seen = { ...all };",
});

const syntax = {
  'src/lib.js': `
    export const name = 'imported', { a, b: [c] } = { a: 1, b: [2] };
    export function self() { return this === undefined || typeof this; }
    export const tag = (parts) => parts[0];
    export let late; late = 'assigned';
    export default function () {}`,
  'src/main.ts': `
    import anonymous, { name, a, c, tag, late } from './lib.js';
    function shadows(name: string) { return { name }; }
    function evaluates(name: string) { const a = 'own'; { let c = 'block'; return [name, a, c, eval('name')]; } }
    class Service { constructor(name: string, tag: string) {} static self = Service; name = name; }
    const inner = () => { class Service {} const shadows = () => {}; return [Service.name, shadows.name]; };
    const revived = new Function('return ' + function () { const twice = (n: number) => n * 2; class Local {} return twice(2); })();
    name: for (const a of [1]) break name;
    export const seen = [
      { name, a, c, late }, shadows('own'), evaluates('own'), tag\`text\`, typeof anonymous, inner(), revived(),
      Service.name, new Service('', '').name, /constructor\\((.*?)\\)/.exec(String(Service))![1],
    ];`,
};
likeTsc('names, shadowing, eval and functions turned into text', { ...COMMONJS, allowJs: true }, syntax);

const LEGACY = { ...COMMONJS, experimentalDecorators: true };

likeTsc('a name is shadowed only inside the scope that declares it', COMMONJS, {
  'src/lib.ts': 'export const name = "imported"; export function rename(name: string) { name += "!"; return name; }',
  'src/main.ts': `
    import { name } from './lib';
    import * as lib from './lib';
    function inDefault(given = name) { var name = 'own'; return [given, name]; }
    function inSwitch() { switch (name) { case 'imported': let name = 'own'; return name; } }
    function besideStaticBlock() { class Holder { static { var name = 'own'; } } return name; }
    export const seen = [inDefault(), inSwitch(), besideStaticBlock(), Object.getOwnPropertyDescriptor(lib, 'name').writable];`,
});

likeTsc(
  'an anonymous default export is named default, and a function is there at once in a cycle',
  { module: 'nodenext' },
  {
    'package.json': '{ "type": "module" }',
    'src/function.ts': "export { early } from './early.js'; export default function () {}",
    'src/early.ts': "import hoisted from './function.js'; export const early = typeof hoisted;",
    'src/class.ts': 'export default class {}',
    'src/arrow.ts': 'export default (() => {}) satisfies object;',
    'src/main.ts': `
      import a, { early } from './function.js'; import b from './class.js'; import c from './arrow.js';
      export const seen = [early, a.name, b.name, c.name];`,
  },
);

const marking = (code) => `import { mark } from './mark'; export ${code}`;
likeTsc(
  'legacy decorators: static members come last, abstract fields and rests count, private names are in reach',
  LEGACY,
  {
    'src/mark.ts': 'export const seen = []; export const mark = (note?) => (_, key) => void seen.push([key, note]);',
    'src/order.ts': marking('class Order { @mark() static first() {} @mark() second() {} }'),
    'src/abstract.ts': marking('abstract class Base { @mark() abstract id: string; }'),
    'src/private.ts': marking('class Secret { static #size = 3; @mark(Secret.#size) method() {} }'),
    'src/rest.ts': marking('class Rest { method(@mark() ...all: string[]) {} }'),
    'src/main.ts':
      "import './order'; import './rest'; import './abstract'; import './private'; export { seen } from './mark';",
  },
);

likeTsc('an import of only a comment is dropped, and a raw template keeps its text', COMMONJS, {
  'src/unused.ts': "throw new Error('evaluated'); export {};",
  'src/page.ts': 'export const page = String.raw`<script></script>`;',
  'src/main.ts': "import { /* nothing */ } from './unused'; export { page as seen } from './page';",
});

likeTsc('standard decorators keep the names of classes', COMMONJS, {
  'src/main.ts': `
    const names: unknown[] = [];
    const mark = (value: any, context: any) => void names.push(context.name);
    @mark export class Marked { @mark method() {} @mark accessor size = 1; static self = Marked; }
    export const seen = [names, Marked.name, new Marked().method.name];`,
});

const order = {
  'src/first.ts': "(globalThis.order ??= []).push('first'); export {};",
  'src/main.ts': "(globalThis.order ??= []).push('main'); import './first.js'; export const seen = globalThis.order;",
};
likeTsc('CommonJS evaluates an import where it stands', COMMONJS, order);
likeTsc(
  'an ES module evaluates its imports first',
  { module: 'nodenext' },
  { ...order, 'package.json': '{ "type": "module" }' },
);

likeTsc(
  'top-level await in a diamond and in a cycle',
  { module: 'nodenext' },
  {
    'package.json': '{ "type": "module" }',
    'src/log.ts': 'export const log: string[] = [];',
    'src/slow.ts':
      "import { log } from './log.js'; import './main.js'; await new Promise((done) => setTimeout(done, 5)); log.push('slow');",
    'src/left.ts': "import { log } from './log.js'; import './slow.js'; log.push('left');",
    'src/right.ts':
      "import { log } from './log.js'; import './slow.js'; for await (const side of ['right']) log.push(side);",
    'src/main.ts':
      "import { log } from './log.js'; import './left.js'; import './right.js'; export const seen = [...log, 'main'];",
  },
);

const fields = {
  'src/main.ts': `
    class Base { declared = 'base'; }
    class Derived extends Base { declared!: string; bare?: number; constructor(public given = 1) { super(); } }
    export const seen = Object.entries(new Derived()).map(String);`,
};
likeTsc('class fields are assigned for an old target', { ...COMMONJS, target: 'es2020' }, fields);
likeTsc('class fields are defined for a new target', COMMONJS, fields);

const SUPER_CALLS = ['(super());', 'const first = given; super();', 'try { super(); } finally {}'];
const withSuperCall = (call) => `export const made = new (class extends Object {
  constructor(public given: number) { ${call} this.given++; } })(1);`;

likeTsc('parameter properties are assigned after super(), wherever that stands', COMMONJS, {
  ...Object.fromEntries(SUPER_CALLS.map((call, index) => [`src/call${index}.ts`, withSuperCall(call)])),
  'src/main.ts': `export const seen = [${SUPER_CALLS.map((_, index) => `require('./call${index}').made`)}];`,
});

// tsc accepts these too, but what it makes of them throws.
situation('parameter properties are assigned after a super() that is within a statement', {
  'branch.ts': withSuperCall('if (given) super(); else super();'),
  'cast.ts': withSuperCall('super() as void;'),
  'a.test.ts': checking(
    "import * as branch from './branch'; import * as cast from './cast';",
    'expect([branch.made.given, cast.made.given]).toEqual([2, 2]);',
  ),
});
