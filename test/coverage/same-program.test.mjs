// One project, run with and without probes. Each test of it writes down what it sees.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject, tsconfig } from '../support/project.mjs';

const SOURCE = `export function twice(n: number) {
  if (n > 9) throw new Error('large');
  return n ? n * 2 : 0;
}
export const halve = async (n = 2) => n / 2;
export class Shape {
  area = () => 1;
  static make(kind?: string) { return kind ?? 'round'; }
  get sides() { return [1].map((n) => n || 2); }
  async *['each']() { yield 1; }
}
export const faults = [
  (a: any) => { const { x } = a; return x; },
  (a: any) => { const b = 1, [c] = a; return b + c; },
  (a: any) => a.b || a.c,
  (a: any) => { return missing || a; },
  () => require('./twice-declared'),
  (a: any) => (a ? 1 : a.b()),
  (a: any) => { if (!a) twice(10); },
];
`;
const DEAD_CODE = `export const dropped = [false && (() => 1), true || (() => 2)];
export const kept = (n: number) => (n ? 1 : 2);
`;
const DECORATED = `const mark = (..._: unknown[]): any => () => {};
export enum Size { Small = 1 }
@mark(() => Size) export class Service {
  @mark() handle = (n: number) => n || 1;
  constructor(@mark() readonly size: Size = Size.Small, private when?: Date) {}
}
`;
const MOCKED = `const first = require('./first');
exports.ask = () => first.answer();
`;
const TESTS = `import { writeFileSync } from 'node:fs';
import { once } from 'node:events';
import vm from 'node:vm';
import { Worker } from 'node:worker_threads';
import { createLoader } from 'annot-test/runner';
import { faults, halve, Shape, twice } from './src/m';
import { kept } from './src/dead-code';
import { Service } from './src/decorated';
import { check } from './src/check';
jest.mock('./src/first', () => ({ answer: () => 'mocked' }));

it('sees', async () => {
  const { area, each } = new Shape();
  const sides = Object.getOwnPropertyDescriptor(Shape.prototype, 'sides')!.get;
  const { toString } = Function.prototype;
  const thread = new Worker(\`require('node:worker_threads').parentPort.postMessage((\${twice})(3))\`, { eval: true });
  const loaded = await createLoader().load<{ apart(): number }>('./src/apart.ts');
  writeFileSync('seen.json', JSON.stringify({
    texts: [twice, halve, Shape, Shape.make, area, each, sides, kept, Service, loaded.apart, toString].map((one) => toString.call(one)),
    elsewhere: [vm.runInNewContext(\`(\${twice})(2)\`), await once(thread, 'message'), loaded.apart()],
    names: [halve.name, area.name, new Service().handle.name, Reflect.ownKeys(new Shape())],
    faults: faults.map((fault) => { try { fault(undefined); } catch (error: any) { return error.stack.split('\\n').slice(0, 3); } }),
    mocked: require('./src/asks').ask(),
  }));
  check(1);
});
`;

let running;
async function runBoth() {
  const check = 'export const check = (n: number) => n && expect(n).toMatchInlineSnapshot();\n';
  const project = createProject({
    'tsconfig.json': tsconfig({ target: 'es2020', experimentalDecorators: true, emitDecoratorMetadata: true }),
    'src/m.ts': SOURCE,
    'src/dead-code.tsx': DEAD_CODE,
    'src/decorated.ts': DECORATED,
    'src/twice-declared.ts': 'export function f() { let a = 1; let a = 2; }',
    'src/asks.js': MOCKED,
    'src/first.js': "exports.answer = () => 'real';",
    'src/apart.ts': 'export function apart() { return 1; }',
    'a.test.ts': TESTS,
  });
  const seenWith = async (flags) => {
    project.write({ 'src/check.ts': check });
    const run = await project.cli(flags);
    assert.equal(run.exitCode, 0, run.output);
    return { ...JSON.parse(project.read('seen.json')), snapshot: project.read('src/check.ts') };
  };
  const flags = ['--coverage-reporter', 'json-summary'];
  return { project, cold: await seenWith(flags), plain: await seenWith([]), warm: await seenWith(flags) };
}

const aspects = {
  texts: "a function's text is the same",
  elsewhere: 'a function that is turned into a string runs elsewhere',
  names: 'functions keep their names, and objects their keys',
  faults: "errors keep their messages, and their frames' lines and columns",
  mocked: 'a required module can be mocked',
  snapshot: 'an inline snapshot in a source file is written in its place',
};
for (const [aspect, name] of Object.entries(aspects)) {
  test(`under coverage, ${name}`, async () => {
    const { plain, cold, warm } = await (running ??= runBoth());
    assert.ok(plain[aspect].length > 0);
    assert.deepEqual([cold[aspect], warm[aspect]], [plain[aspect], plain[aspect]]);
  });
}

test("what a test's own loader runs is counted, and what a compiler makes up is not", async () => {
  const { project } = await (running ??= runBoth());
  const summary = JSON.parse(project.read('coverage/coverage-summary.json'));
  const figures = (file) =>
    ['statements', 'functions', 'branches'].map((kind) => {
      const { covered, total } = summary[project.path(file)][kind];
      return `${covered}/${total}`;
    });
  assert.deepEqual(figures('src/apart.ts'), ['1/1', '1/1', '0/0']);
  assert.deepEqual(figures('src/decorated.ts'), ['3/5', '3/5', '1/3']);
});
