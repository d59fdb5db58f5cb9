// Threads and processes that start from JavaScript, as a worker pool's or a logger's do.
import { tsconfig } from '../support/project.mjs';
import { checking, gatherSituations, installed } from './support/situations.mjs';

const situation = gatherSituations({ packages: ['reflect-metadata'] });

const pool = installed('pool', {
  'index.js': `const { Worker } = require('node:worker_threads'); const { fork } = require('node:child_process');
    const { once } = require('node:events');
    const answerOf = async (child) => (await once(child, 'message'))[0];
    exports.inThread = (script, file) => answerOf(new Worker(__dirname + '/' + script, { argv: [file] }));
    exports.inProcess = (script, file) => answerOf(fork(__dirname + '/' + script, [file], { env: {} }));`,
  'answer.cjs': `const { parentPort } = require('node:worker_threads');
    module.exports = (value) => (parentPort ? parentPort.postMessage(value) : process.send(value, () => process.exit()));`,
  'require.js': `require('./answer.cjs')(require(process.argv[2]).run());`,
  'import.mjs': `import answer from './answer.cjs'; import { pathToFileURL } from 'node:url';
    answer((await import(pathToFileURL(process.argv[2]))).run());`,
  'nested.js': `require('./index.js').inThread('require.js', process.argv[2]).then(require('./answer.cjs'));`,
});
const importsPool = "import { inProcess, inThread } from 'pool';";

situation('a pool loads TypeScript with paths and decorators, by require and by import()', {
  ...pool,
  'base.json': tsconfig({ target: 'es2022', experimentalDecorators: true, paths: { '@lib/*': ['./lib/*'] } }),
  'tsconfig.json': tsconfig({ module: 'commonjs' }, { extends: './base.json' }),
  'lib/size.ts':
    'export enum Size { S, M } export const named = (_: object, key: string, { value }: any) => void (value.key = key);',
  'lib/run.ts': `import { named } from '@lib/size'; import { Size } from './size.js';
    class Job { @named work() {} }
    export const run = (): unknown[] => [Size.M, (Job.prototype.work as any).key];`,
  'job.ts': "export * from './lib/run';",
  'a.test.ts': checking(
    importsPool,
    `const job = __dirname + '/job.ts';
     expect(await Promise.all([inThread('require.js', __dirname + '/job.js'), inThread('import.mjs', job),
       inProcess('import.mjs', job), inProcess('nested.js', job)])).toEqual(Array(4).fill([1, 'work']));`,
  ),
});

situation('a pool imports an ES module that awaits, has metadata and exports a type, with its own lines', {
  ...pool,
  'package.json': '{ "type": "module" }',
  'tsconfig.json': tsconfig({
    target: 'es2022',
    module: 'nodenext',
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  }),
  'clock.ts': 'export class Clock {} export interface Zone {}',
  'job.ts': `import 'reflect-metadata'; import { Clock } from './clock.js'; export { Zone } from './clock.js';
    @((_: object) => {}) class Job { constructor(clock: Clock) {} }
    const [needed] = await Reflect.getMetadata('design:paramtypes', Job);
    export const run = () => [needed.name, /job\\.ts:(\\d+)/.exec(new Error().stack!)![1]];`,
  'a.test.ts': checking(
    importsPool,
    "expect(await inThread('import.mjs', __dirname + '/job.ts')).toEqual(['Clock', '4']);",
  ),
});

situation('a Node that is run as a command loads TypeScript, and prints nothing of its own', {
  'job.ts': 'const twice = { n: 1, n: 2 }; export const n: number = twice.n;',
  'a.test.ts': checking(
    "import { execFile, execSync } from 'node:child_process'; import { promisify } from 'node:util';",
    `const { stdout } = await promisify(execFile)(process.execPath, ['-p', 'require("./job").n'], { cwd: __dirname });
     const inShell = execSync(\`"\${process.execPath}" job.ts\`, { cwd: __dirname, encoding: 'utf8' });
     expect([stdout, inShell]).toEqual(['2\\n', '']);`,
  ),
});

situation('a child that loads no TypeScript sees no trace of the runner, and loads no compiler', {
  ...pool,
  'look.js': `exports.run = () => ({ flags: process.execArgv, variables: Object.keys(process.env).filter((name) => /NODE_OPTIONS|CHILD/.test(name)),
    endings: Object.keys(require.extensions).includes('.tsx'), compilers: Object.keys(require.cache).filter((path) => /esbuild|loader/.test(path)) });`,
  'a.test.ts': checking(
    importsPool,
    `delete process.env.NODE_OPTIONS;
     process.execArgv = ['--max-old-space-size=300'];
     expect(await Promise.all([inProcess('nested.js', __dirname + '/look.js'), inProcess('import.mjs', __dirname + '/look.js')]))
       .toEqual(Array(2).fill({ flags: process.execArgv, variables: [], endings: false, compilers: [] }));`,
  ),
});
