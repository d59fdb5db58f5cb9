import assert from 'node:assert/strict';
import { assertMatches, BOTH_DIALECTS, gatherScenarios } from './support/scenarios.mjs';

const scenario = gatherScenarios({ inDialects: BOTH_DIALECTS });

scenario(
  'each row has its own name and result, and sources keep their order',
  `class RowsTest {
    @ParameterizedTest @NullSource @ValueSource('a', 'b') @EmptySource @ValueSource('c')
    takes(text: string | null) { if (text === 'b') fail('no'); }
  }`,
  ({ outcomes }) =>
    assert.deepEqual(outcomes, {
      '[1] null': 'passed',
      '[2] a': 'passed',
      '[3] b': 'failed: no',
      '[4] ': 'passed',
      '[5] c': 'passed',
    }),
);

scenario(
  'a name pattern is filled in once',
  `class NamesTest {
    @ParameterizedTest('{index}: {1} from {0} ({arguments}) {argumentsWithNames} {displayName} {9}')
    @CsvSource('{1}, 007') names(a: string, b: number) {}
  }`,
  ({ names }) => assert.deepEqual(names, ['1: 007 from {1} ({1}, 007) a={1}, b=007 names {9}']),
);

scenario(
  'an array or a class in @ValueSource is one argument',
  `class ValuesTest {
    @ParameterizedTest @ValueSource([1, 2], []) arrays(list: number[]) { log(list); }
    @ParameterizedTest @ValueSource(Map) oneClass(type) { log(type.name); }
    @ParameterizedTest @ValueSource(Map, 'text') mixed(value) { log(typeof value); }
  }`,
  ({ log }) => assert.deepEqual(log, [[1, 2], [], 'Map', 'function', 'string']),
);

scenario(
  '@EmptySource goes by the declared type',
  `type Names = readonly string[];
  class EmptyTest {
    @ParameterizedTest @EmptySource list(value: Names) { log(value); }
    @ParameterizedTest @EmptySource set(value: ReadonlySet<string>) { log(value); }
    @ParameterizedTest @EmptySource map(value: Map<string, number>) { log(value); }
    @ParameterizedTest @EmptySource record(value: Record<string, number>) { log(value); }
    @ParameterizedTest @EmptySource union(value: string | number[] | null) { log(value); }
  }`,
  ({ log }) => assert.deepEqual(log, [[], new Set(), new Map(), {}, '', []]),
);

scenario(
  '@EnumSource gives each member once, named by the member',
  `enum Level { Low, High = -1.5, Top = High }
  enum Mixed { A = 'B', B = 1, C = 'C' }
  class EnumTest {
    @ParameterizedTest @EnumSource(Level) @EnumSource(Mixed) all(value) { log(value); }
    @ParameterizedTest @EnumSource(Mixed, { names: ['A', 'B'], mode: 'exclude' }) @EnumSource(Level, { names: ['Low'] })
    some(value) {}
  }`,
  ({ names, log }) => {
    assert.deepEqual(log, [0, -1.5, -1.5, 'B', 1, 'C']);
    assert.deepEqual(names, ['[1] Low', '[2] High', '[3] Top', '[4] A', '[5] B', '[6] C', '[1] C', '[2] Low']);
  },
);

scenario(
  '@MethodSource takes a name or a function that returns or yields, at once or async',
  `abstract class Base { static inherited() { return [[this.name, 1]]; } }
  class SourcesTest extends Base {
    static field = new Map([['field', 2]]);
    static async promised() { return [['promise', 3]]; }
    static async *streamed() { yield ['stream', 4]; }
    @ParameterizedTest
    @MethodSource('inherited') @MethodSource('field') @MethodSource('promised') @MethodSource('streamed')
    @MethodSource(function* () { yield ['generator', 5]; })
    takes(kind: string, position: number) { log(kind + position); }
  }`,
  ({ log }) => assert.deepEqual(log, ['SourcesTest1', 'field2', 'promise3', 'stream4', 'generator5']),
);

scenario(
  'a method with one array parameter gets the array, wrapped or not',
  `class ShapesTest {
    @ParameterizedTest @MethodSource(() => [1, [2], { args: [3] }]) single(value) { log(value); }
    @ParameterizedTest @MethodSource(() => [[1, 2], [3], [], [[4, 5]]]) list(values: number[]) { log(values); }
    @ParameterizedTest @MethodSource(() => [[[1, 2]], [[[3]]]]) grid(values: number[][]) { log(values); }
    @ParameterizedTest @MethodSource(() => [['a', 1]]) tuple(pair: [string, number]) { log(pair); }
  }`,
  ({ log }) => assert.deepEqual(log, [1, 2, { args: [3] }, [1, 2], [3], [], [4, 5], [[1, 2]], [[3]], ['a', 1]]),
);

scenario(
  '@MethodSource sees what @BeforeAll prepared, also on a per-class instance',
  `@TestInstance('per-class') class LateTest {
    users: string[] = [];
    @BeforeAll load() { this.users.push('ann'); }
    rows() { return this.users; }
    @ParameterizedTest @MethodSource('rows') takes(user: string) {}
  }`,
  ({ outcomes }) => assert.deepEqual(outcomes, { '[1] ann': 'passed' }),
);

scenario(
  'a source that throws, is empty or gives no list fails its method',
  `class BrokenTest {
    @ParameterizedTest @MethodSource(() => fail('no')) throws(value) {}
    @ParameterizedTest @MethodSource(() => []) empty(value) {}
    @ParameterizedTest @MethodSource(() => 'abc') text(value) {}
  }`,
  ({ errors }) => assertMatches(errors, [/^no$/, /gave no rows/, /gave a value of type string. Return an array/]),
);

scenario(
  'unlike in JUnit, a row with too many or too few values fails',
  `class ArityTest {
    @ParameterizedTest @CsvSource('a', 'a, b', 'a, b, c') pair(first: string, second: string) {}
    @ParameterizedTest @CsvSource('1', '1, 2, 3') open(first: number, ...rest: number[]) { log(rest); }
  }`,
  ({ errors, statuses, log }) => {
    assert.deepEqual(statuses, ['failed', 'passed', 'failed', 'passed', 'passed']);
    assertMatches(errors, [
      /^The row `a` has 1 value, but pair\(first, second\) takes 2/,
      /^The row `a, b, c` has 3 values/,
    ]);
    assert.deepEqual(log, [[], [2, 3]]);
  },
);
