// Each program is built by tsc and run by Node, and is also loaded by annot-test. Both must give the same.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { start, tsconfig } from '../support/project.mjs';
import { checking, gatherSituations, installed } from './support/situations.mjs';
import { buildWithTsc } from './support/tsc.mjs';

const env = { NODE_OPTIONS: '--conditions=development', NODE_PATH: 's01/lib' };
const situation = gatherSituations({ env });
const outcomeOf = (url) =>
  `import('${url}').then(({ result }) => result).catch((error) => error.name).then(JSON.stringify)`;
const folders = [];
let judged;

/** One process of Node runs them all. */
async function judge(project) {
  folders.forEach((folder) => buildWithTsc(project.path(folder)));
  const steps = folders.map(
    (folder) => `console.log(await ${outcomeOf(pathToFileURL(project.path(`${folder}/out/main.js`)))});`,
  );
  const args = ['--input-type=module', '-e', steps.join('\n')];
  return (await start(process.execPath, args, { cwd: project.root, env }).finished).stdout.split('\n');
}

/** `main.ts` exports a `result`. `expected` only proves that the program does what its title says. */
function likeNode(title, expected, files, { isModule = false, ...options } = {}) {
  const compilerOptions = {
    target: 'es2022',
    module: 'node16',
    lib: ['es5'],
    types: [],
    rootDir: '.',
    outDir: 'out',
    ...options,
  };
  const index = folders.push(`s${String(folders.length + 1).padStart(2, '0')}`) - 1;
  const own = {
    'package.json': JSON.stringify({ type: isModule ? 'module' : 'commonjs' }),
    'tsconfig.json': tsconfig(compilerOptions, { exclude: ['a.test.ts', 'node_modules'] }),
    'a.test.ts': checking('', `console.log(await ${outcomeOf('./main.js')});`),
    ...files,
  };
  situation(title, own, async ({ results, run }) => {
    const byNode = (await (judged ??= judge(run.project)))[index];
    assert.deepEqual([results[0].stdout.trim(), byNode], [JSON.stringify(expected), JSON.stringify(expected)]);
  });
}

const isModule = true;
const IS = "import { is } from 'dep'; export const result = is;";
const conditional = (exports) =>
  installed('dep', { 'a.cjs': "exports.is = 'a';", 'b.cjs': "exports.is = 'b';" }, { exports });

// This one is first, since NODE_PATH names its folder.
likeNode('NODE_PATH', 'found', { 'lib/far.js': "exports.is = 'found';", 'main.ts': IS.replace('dep', 'far') });
likeNode('--conditions', 'a', { ...conditional({ development: './a.cjs', default: './b.cjs' }), 'main.ts': IS });
likeNode('the node-addons condition', 'a', {
  ...conditional({ 'node-addons': './a.cjs', default: './b.cjs' }),
  'main.ts': IS,
});
likeNode('import() in CommonJS takes the import condition, and a statement does not', ['a', 'b'], {
  ...conditional({ import: './a.cjs', require: './b.cjs' }),
  'main.ts': "import { is } from 'dep'; export const result = import('dep').then((late) => [late.is, is]);",
});
likeNode(
  "a CommonJS module's default is the whole of it for import(), and its own for a statement",
  ['object', 'inner'],
  {
    ...installed('dep', { 'index.js': "exports.__esModule = true; exports.default = 'inner';" }),
    'main.ts': "import own from 'dep'; export const result = import('dep').then((late) => [typeof late.default, own]);",
  },
);
likeNode('a namespace import of a function cannot be called', 'TypeError', {
  ...installed('dep', { 'index.js': 'module.exports = () => 1;' }),
  'main.ts': "import * as dep from 'dep'; export const result = (dep as any)();",
});

const renamed = installed(
  'dep',
  { 'index.js': "const f = () => 1; export const n = 2; export { f as default, f as 'module.exports' };" },
  { type: 'module' },
);
likeNode(
  "the export 'module.exports' hides no other",
  [1, 2],
  { ...renamed, 'main.ts': "import f, { n } from 'dep'; export const result = [f(), n];" },
  { isModule },
);
likeNode("the export 'module.exports' is what require gives", 1, {
  ...renamed,
  'main.ts': "export const result = require('dep')();",
});

const WHOLE = "const greet = () => 'hello'; export default 1; export { greet as 'module.exports' };";
likeNode("the export 'module.exports' of a project's file is what require gives", ['hello', 'hello', 'hello', 1], {
  'lib/declared.mjs': WHOLE,
  'lib/detected.js': WHOLE,
  'lib/passed.mjs': "export { 'module.exports' } from './declared.mjs';",
  'lib/package.json': '{}',
  'main.ts': `const lib = __dirname.replace(/.out$/, '') + '/lib/';
    const greetings = ['declared.mjs', 'detected.js', 'passed.mjs'].map((name) => require(lib + name)());
    export const result = import('file://' + lib + 'declared.mjs').then((all) => [...greetings, all.default]);`,
});
likeNode(
  "CommonJS has the export 'module.exports' where Node gives it one",
  parseFloat(process.versions.node) >= 23.1 ? [['default', 'module.exports', 'n'], true] : [['default', 'n'], false],
  {
    ...installed('dep', { 'index.js': 'exports.n = 1;' }),
    'main.ts': `import * as dep from 'dep';
      export const result = [Object.keys(dep), (dep as any)['module.exports'] === dep.default];`,
  },
  { isModule },
);

likeNode('enums count on from constants, here and in another file', [100, 101, 8, 9], {
  'base.ts': 'export enum Base { Last = 7 }',
  'main.ts': `import { Base } from './base'; const FIRST = 100; enum Code { A = FIRST, B } enum More { A = Base.Last + 1, B }
    export const result = [Code.A, Code.B, More.A, More.B];`,
});
likeNode('a re-exported type leaves no export, and runs no module', [['n'], false], {
  'types.ts': 'export interface Shape {} (globalThis as any).typesRan = true;',
  'index.ts': "export { Shape } from './types'; export const n = 1;",
  'main.ts': "import * as index from './index'; export const result = [Object.keys(index), 'typesRan' in globalThis];",
});
likeNode('const enums come through an index, a package and a cycle', [1, 5], {
  ...installed('dep', { 'index.js': '', 'index.d.ts': 'export declare const enum Far { Five = 5 }' }),
  'index.ts': "export * from './a'; export { Far } from 'dep';",
  'a.ts': "import { first } from './b'; export const enum Kind { One = 1 } export const seen = first;",
  'b.ts': "import { Far, Kind } from './index'; export const first = [Kind.One, Far.Five];",
  'main.ts': "import { seen } from './index'; export const result = seen;",
});
likeNode('a const enum of a module that is only declared', 3, {
  ...installed('dep', { 'index.js': '' }),
  'dep.d.ts': "declare module 'dep' { export const enum Kind { A = 3 } }",
  'main.ts': "import { Kind } from 'dep'; export const result = Kind.A;",
});
likeNode('an enum is not there before its declaration', 'TypeError', {
  'main.ts': 'function read() { return Kind.A; } export const result = read(); enum Kind { A }',
});
likeNode('this in a default parameter, in a namespace', 3, {
  'main.ts':
    'namespace N { export class C { size = 3; get(n = this.size) { return n; } } } export const result = new N.C().get();',
});
likeNode('a standard decorator replaces its class before the static fields run', [['decorated', 'field'], true, true], {
  'main.ts': `const log: string[] = []; const wrap = (c: any, _: any): any => { log.push('decorated'); return class extends c { static wrapped = true; }; };
    @wrap class C { static count = log.push('field'); static self = C; static make() { return (C as any).wrapped; } }
    export const result = [log, C.make(), C.self === C];`,
});
likeNode('a module with export = is strict', 'undefined', {
  'a.ts': 'export = function (this: unknown) { return typeof this; };',
  'main.ts': "import f = require('./a'); export const result = f.call(undefined);",
});
likeNode('an export changes within its statement', [1, 1], {
  'a.ts': "import * as self from './a'; export let n = 0; export const seen = [(n = 1), self.n];",
  'main.ts': "export { seen as result } from './a';",
});
likeNode('a module sees a stub on its own exported constant, and not on its function', ['fake', 'real'], {
  'a.ts':
    "export const arrow = () => 'real'; export function declared() { return 'real'; } export const both = () => [arrow(), declared()];",
  'main.ts':
    "import a = require('./a'); Object.assign(a, { arrow: () => 'fake', declared: () => 'fake' }); export const result = a.both();",
});
likeNode('require.cache lists, forgets and fakes', [true, true, 'fake'], {
  'a.ts': 'export const id = {};',
  'main.ts': `const file = require.resolve('./a'); const first = require('./a').id; const listed = file in require.cache;
    delete require.cache[file]; const renewed = require('./a').id !== first;
    require.cache[file] = { exports: { id: 'fake' }, loaded: true } as any; export const result = [listed, renewed, require('./a').id];`,
});
likeNode("a library can swap one module's imports through require.extensions", 'fake', {
  ...installed('swap', {
    'index.js': `module.exports = (path, stubs) => {
      const Module = require('module'), handlers = { ...require.extensions };
      for (const ending in handlers) require.extensions[ending] = (loaded, file) => {
        loaded.require = (name) => stubs[name]; handlers[ending](loaded, file); };
      try { return Module._load(path, module.parent); } finally { Object.assign(require.extensions, handlers); } };`,
  }),
  'mail.ts': "export const send = () => 'real';",
  'job.ts': "import { send } from './mail'; export const run = () => send();",
  'main.ts': "export const result = require('swap')('./job', { './mail': { send: () => 'fake' } }).run();",
});

for (const [title, expected, files] of [
  [
    'export * in a cycle',
    'User',
    {
      'index.ts': "export * from './user.js'; export * from './base.js';",
      'base.ts': 'export class Base {}',
      'user.ts': "import './base.js'; import { Base } from './index.js'; export class User extends Base {}",
      'main.ts': "import { User } from './index.js'; export const result = User.name;",
    },
  ],
  [
    'a name that is not exported',
    'SyntaxError',
    {
      'a.ts': 'export const one = 1;',
      'main.ts': "import { two } from './a.js'; export const result = typeof two;",
    },
  ],
  [
    'a name that Node cannot see in CommonJS',
    'SyntaxError',
    {
      ...installed('dep', { 'index.js': "Object.assign(exports, { is: 'hidden' });" }),
      'main.ts': IS,
    },
  ],
  [
    'a name that two stars bring',
    'SyntaxError',
    {
      'a.ts': 'export const is = 1;',
      'b.ts': 'export const is = 2;',
      'index.ts': "export * from './a.js'; export * from './b.js';",
      'main.ts': IS.replace('dep', './index.js'),
    },
  ],
  [
    'a binding read too early',
    'ReferenceError',
    {
      'a.ts': "import './b.js'; export const n = 1;",
      'b.ts': "import { n } from './a.js'; export const seen = [n];",
      'main.ts': "import './a.js'; export const result = 1;",
    },
  ],
  [
    'a function called before its module has run',
    2,
    {
      'a.ts': "export { result } from './b.js'; export default function () { return 2; }",
      'b.ts': "import two from './a.js'; export const result = two();",
      'main.ts': "export { result } from './a.js';",
    },
  ],
  [
    'top-level await does not hold up a sibling',
    ['quick', 'slow'],
    {
      'log.ts': 'export const result: string[] = [];',
      'slow.ts': "import { result } from './log.js'; await 0; result.push('slow');",
      'quick.ts': "import { result } from './log.js'; result.push('quick');",
      'main.ts': "import './slow.js'; import './quick.js'; export { result } from './log.js';",
    },
  ],
  [
    'a package without semicolons',
    [1, 2],
    {
      ...installed(
        'dep',
        {
          'index.js':
            "import { add, list } from './list.js'\nconst one = 1\nadd(one)\nconst { two = 2 } = { add }\nadd(two)\nexport { list as is }",
          'list.js': 'export const list = []\nexport function add(n) { if (!this) list.push(n) }',
        },
        { type: 'module' },
      ),
      'main.ts': IS,
    },
  ],
]) {
  likeNode(`ES modules: ${title}`, expected, files, { isModule });
}
