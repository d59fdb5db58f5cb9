import assert from 'node:assert/strict';
import { relative } from 'node:path';
import { test } from 'node:test';
import { createProject, dialects, tsconfig } from '../support/project.mjs';
import { testClass } from '../support/sources.mjs';

const V8 = ['--coverage-provider', 'v8'];

/** The lines that end in `// no` must be the ones that are not covered. */
const PARTLY = `export enum Color { Red, Green }
export function never(a: number): number { // no
  return a + 1; // no
} // no
export function sign(n: number): string {
  if (n < 0)
    return 'negative'; // no
  try {
    return n > 0
      ? 'positive'
      : 'zero'; // no
  } catch {
    return 'broken'; // no
  } // no
}
const mark = (..._: unknown[]): void => {};
export class Plain {
  first(color: Color): number {
    switch (color) {
      case Color.Red:
        return 1;
      default: // no
        return 2; // no
    }
  }
}
@mark
export class Marked {
  handler = () => {
    this.unused(); // no
  }; // no
  @mark
  unused(): void { // no
    sign(0); // no
  } // no
}
export class NeverMade {
  count = 0;
  idle(): void { // no
    this.count++; // no
  } // no
}
export function early(value: unknown): unknown {
  if (value) return 1;
  (<any>value).call(); // no
  class Local { run(): void {} } // no
  return new Local(); // no
}
/* c8 ignore start */
export function ignored(): void {}
/* c8 ignore stop */
`;

const FULLY = `import type { Clock, Logger } from './types';
const mark = (..._: unknown[]): void => {};
export namespace Limits { export const most = 3; }
@mark
export class Service {
  static made = 0;
  @mark name: string = 'service';
  #calls = 0;
  constructor(private readonly clock?: Clock, readonly logger?: Logger) { Service.made++; }
  @mark async call(when: Date, logger?: Logger): Promise<number> {
    using _held = { [Symbol.dispose]: () => this.#count() };
    return when.getTime() > 0 ? 1 : 0;
  }
  #count(): void { this.#calls++; }
}
`;

const using = (imports, body) => testClass('SomeTest', `@Test async runs() { ${body} }`, { imports });
const callsService = (time, imports = '', more = '') =>
  using(`import { Service } from '../src/fully'; ${imports}`, `await new Service().call(new Date(${time})); ${more}`);

function readCoverage(project) {
  const entries = Object.entries(JSON.parse(project.read('coverage/coverage-final.json')));
  const missed = (counts) => Object.keys(counts).filter((key) => String(counts[key]) === '0');
  return Object.fromEntries(
    entries.map(([path, { s, f, b, fnMap }]) => [
      relative(project.root, path).replaceAll('\\', '/'),
      {
        lines: missed(s).map((index) => Number(index) + 1),
        functions: missed(f).map((key) => fnMap[key].name),
        branches: missed(b).length,
      },
    ]),
  );
}

const withMetadata = { 'tsconfig.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }) };
for (const [dialect, files] of Object.entries({ ...dialects, 'legacy, with metadata,': withMetadata })) {
  test(`V8's coverage with ${dialect} decorators is that of the source`, async () => {
    const project = createProject({
      ...files,
      'src/partly.ts': PARTLY,
      'src/windows.ts': `\ufeff${PARTLY.replaceAll('\n', '\r\n')}`,
      'src/fully.ts': FULLY,
      'src/unloaded.ts': 'export function idle() {\n  return 1;\n}\n',
      'src/types.ts':
        "import { Service } from './fully';\nexport interface Clock { of: Service }\nexport type Logger = () => void;",
      'src/more-types.ts': "export * from './types';",
      'vite.config.ts': 'export default {};',
      'dist/built.js': 'module.exports = 1;',
      'test/helper.ts': 'export const help = 1;',
      'test/one-branch.test.ts': callsService(
        0,
        "import * as a from '../src/partly'; import * as b from '../src/windows';",
        'for (const m of [a, b]) { m.sign(1); m.early(1); new m.Plain().first(0); new m.Marked(); }',
      ),
      'test/other-branch.test.ts': callsService(1),
    });
    const run = await project.run([...V8, '--coverage-reporter', 'json', '-j', dialect === 'legacy' ? '1' : '2']);
    assert.equal(run.exitCode, 0, run.output);
    const lines = PARTLY.split('\n').flatMap((line, index) => (line.endsWith('// no') ? index + 1 : []));
    const partly = { lines, functions: ['never', 'handler', 'unused', 'idle', 'run'], branches: 5 };
    assert.deepEqual(readCoverage(project), {
      'src/fully.ts': { lines: [], functions: [], branches: 0 },
      'src/partly.ts': partly,
      'src/windows.ts': partly,
      'src/unloaded.ts': { lines: [1, 2, 3], functions: ['idle'], branches: 2 },
    });
  });
}

const small = {
  'src/used.ts': 'export function used() {\n  return 1;\n}\n',
  'src/idle.ts': 'export const idle = () => 1;\n',
  'a.test.ts': using("import { used } from './src/used';", 'used();'),
};

test('what earlier files covered is kept when their worker is lost', async () => {
  const project = createProject({ ...small, 'b.test.ts': using('', "process.kill(process.pid, 'SIGKILL');") });
  const run = await project.run(['--coverage-reporter', 'json', '-j', '1']);
  assert.equal(run.summary, '1 passed, 1 failed, 0 skipped');
  assert.deepEqual(readCoverage(project)['src/used.ts'].lines, []);
});

test('the calls of many files add up', async () => {
  const calls = (count) => using("import { used } from './src/used';", `for (let n = 0; n < ${count}; n++) used();`);
  const project = createProject({ ...small, 'b.test.ts': calls(2), 'c.test.ts': calls(4), 'd.test.ts': calls(0) });
  await project.run(['--coverage', '-j', '1']);
  assert.match(project.read('coverage/lcov.info'), /^FNDA:7,used$/m);
});

test("V8's report does not depend on which files ran in one worker", async () => {
  const source =
    'export function f(i: number) {\n  if (i % 2) {\n    return 1;\n  }\n  if (i > 99) return 5;\n  return i % 3 ? 2 : 3;\n}';
  const files = Array.from({ length: 14 }, (_, i) => [`${i}.test.ts`, using("import { f } from './f';", `f(${i});`)]);
  const project = createProject({ 'f.ts': source, ...Object.fromEntries(files) });
  for (const workers of ['1', '3']) {
    await project.run([...V8, '-j', workers]);
    assert.match(project.read('coverage/lcov.info'), /^DA:5,7$[^]*^BRF:6\nBRH:5$/m);
  }
});

test('every format is written, and a missed threshold fails the run', async () => {
  const project = createProject({
    ...small,
    'package.json': JSON.stringify({ 'annot-test': { minCoverage: { functions: 60, lines: 1 } } }),
  });
  const formats = ['text', 'html', 'lcov', 'cobertura', 'json'].flatMap((name) => ['--coverage-reporter', name]);
  const run = await project.run([...formats, '--coverage-dir', 'out/cov', '--min-coverage', '50.1']);
  assert.deepEqual([run.exitCode, run.summary], [1, '1 passed, 0 failed, 0 skipped']);
  assert.match(run.stdout, /lines is 50% \(1 of 2\), below the minimum of 50.1%[^]*functions is 50%/);
  assert.match(project.read('out/cov/lcov.info'), /^SF:src.used\.ts$/m);
  assert.match(project.read('out/cov/cobertura-coverage.xml'), /filename="src.used\.ts"/);
  assert.match(project.read('out/cov/used.ts.html'), /export function used/);
});

test('include and exclude narrow the files, and a threshold over no file is no pass', async () => {
  const project = createProject(small);
  const run = await project.run([
    '--coverage-include',
    'src',
    '--coverage-exclude',
    '**/idle.ts',
    '--min-coverage',
    '100',
  ]);
  assert.equal(run.exitCode, 0, run.output);
  assert.deepEqual(project.read('coverage/lcov.info').match(/(?<=^SF:src.).*/gm), ['used.ts']);
  const none = await project.run(['--coverage-include', 'lib/**', '--min-coverage', '1']);
  assert.deepEqual([none.exitCode, project.exists('coverage/lcov.info')], [2, false]);
});
