import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { createProject, repository, start, tsconfig } from '../support/project.mjs';

const NATIVE = `
  import * as t from 'annot-test';
  enum Color { Red, Blue }
  const words: string[] = [];
  class Money { private cents = 0; }
  const extension: t.Extension = { beforeEach: ({ store, attempt }) => store.set('attempt', attempt) };

  @t.Disabled @t.Tag('a') @t.Env({ A: undefined }) @t.FakeTimers @t.ExtendWith(extension) @t.EnabledOnOs('mac', 'win32')
  export class Accepted {
    @t.TempDir static folder: string;
    @t.AutoClose('stop') server = { stop() {} };
    @t.FakeTimers({ now: 0 }) clock!: t.FakeClock;
    @t.BeforeAll static async open() {}
    @t.Test() @t.EnabledIf(async ({ tags }) => tags.length, 'why') private called() {}
    @t.RepeatedTest(2) repeated({ currentRepetition }: t.Repetition) {}
    @t.TestFactory *factory(): Iterable<t.DynamicTest> {}
    @t.ParameterizedTest @t.ValueSource('a', 'b') @t.NullSource @t.EmptySource wide(value: string | null) {}
    @t.ParameterizedTest @t.ValueSource('a', 'b') literals(value: 'a' | 'b' | 'c') {}
    @t.ParameterizedTest @t.ValueSource(1, 'a', undefined) mixed(value?: number | string) {}
    @t.ParameterizedTest @t.ValueSource([1, 2], []) arrays(value: number[]) {}
    @t.ParameterizedTest @t.ValueSource([[1], [2, 3]]) grids(value: number[][]) {}
    @t.ParameterizedTest @t.ValueSource({ kind: 'a', sizes: [1] }) objects(value: { kind: 'a' | 'b'; sizes: number[] }) {}
    @t.ParameterizedTest @t.ValueSource(new Money()) instances(value: Money) {}
    @t.ParameterizedTest @t.ValueSource(...[1, 2].map((n) => n * 2)) spread(value: number) {}
    @t.ParameterizedTest @t.ValueSource<unknown[]>(1, {}) unknowns(value: unknown) {}
    @t.ParameterizedTest @t.CsvSource({ delimiter: ';' }, ...words) @t.Tag(...words) spreadRows(value: string) {}
    @t.Test lists() { t.assertAll('heading', words.map((word) => () => t.expect(word).toBe('a'))); }
    @t.ParameterizedTest @t.EnumSource(Color) colors(value: Color) {}
    @t.ParameterizedTest @t.EnumSource(Color, { names: ['Red'] }) red(value: Color.Red) {}
    @t.ParameterizedTest @t.CsvSource({ delimiter: '|' }, 'a|1') @t.CsvFileSource('a.csv', { header: true })
    @t.MethodSource('name') @t.MethodSource(async function* () { yield ['a', 1]; })
    rows(name: string, count: number) {}
  }

  export class Refused {
${[
  "@t.ValueSource('a') wrongType(value: number) {}",
  "@t.ValueSource(1, 'a') oneWrongValue(value: number) {}",
  "@t.ValueSource('z') wrongLiteral(value: 'a' | 'b') {}",
  '@t.ValueSource(1) tooFewValues(a: number, b: number) {}',
  '@t.NullSource notNullable(value: number) {}',
  '@t.RepeatedTest(2) noRepetition(value: number) {}',
  '@t.EnumSource(Color) wrongEnum(value: string) {}',
  "@t.EnumSource(Color, { names: ['Green'] }) wrongMember(value: Color) {}",
  '@t.MethodSource(() => 1) noRows(value: number) {}',
  "@t.CsvFileSource('a.csv', { headers: true }) wrongOption(value: number) {}",
  '@t.Test field = () => {};',
  '@t.Test withParameter(value: number) {}',
  '@t.BeforeEach withDone(done: () => void) {}',
  '@t.TestFactory noTests() { return [1]; }',
  '@t.Timeout bare() {}',
  "@t.EnabledOnOs('macos') unknownSystem() {}",
  '@t.Env({ PORT: 80 }) notText() {}',
  '@t.TempDir onMethod() {}',
  "@t.TestInstance('per-class') notOnClass() {}",
]
  .map((member) => `// @ts-expect-error\n${member}`)
  .join('\n')}
  }`;

const TESTDECK = `
  import { context, only, params, retries, skip, slow, suite, test, timeout } from 'annot-test/testdeck';
  import type { Done, MochaContext } from 'annot-test/testdeck';
  @suite export class Bare {
    declare [context]: MochaContext;
    @context mocha!: MochaContext;
    @timeout(1) static before(done: Done) {}
    @test @only bare() { this[context].skip(); }
    @test.skip('name', slow(1)) @skip(true) named(done: Done) {}
    @params({ a: 1 }) @params.skip({ a: 2 }, 'name') @params.naming(({ a }) => a) rows({ a }: { a: number }) {}
  }
  @suite.only('name', timeout(1)) @retries(1) export class Named {}`;

describe('the published types', { concurrency: 2 }, () => {
  for (const [dialect, experimentalDecorators] of Object.entries({ standard: false, legacy: true })) {
    test(`accept right use and refuse misuse under ${dialect} decorators, with no @types package`, async () => {
      const options = { strict: true, noEmit: true, module: 'node16', target: 'es2022', lib: ['es2022'], types: [] };
      const files = { 'native.ts': NATIVE, 'testdeck.ts': TESTDECK };
      const { root } = createProject(
        { ...files, 'tsconfig.json': tsconfig({ ...options, experimentalDecorators, skipLibCheck: true }) },
        { packages: ['annot-test'] },
      );
      const tsc = join(repository, 'node_modules/typescript/bin/tsc');
      const { output, exitCode } = await start(process.execPath, [tsc], { cwd: root }).finished;
      assert.deepEqual({ output, exitCode }, { output: '', exitCode: 0 });
    });
  }
});
