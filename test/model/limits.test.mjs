import { assertMatches, gatherScenarios } from './support/scenarios.mjs';

// With no timeout, only the limit can end these.
const scenario = gatherScenarios({ args: ['--timeout', '0'] });

scenario(
  'an endless source of rows is refused',
  `class EndlessTest { @ParameterizedTest @MethodSource(function* () { for (;;) yield 1; }) takes(value) {} }`,
  ({ errors }) => assertMatches(errors, [/^takes\(\) has more than 1,000,000 rows, which is the limit/]),
);

scenario(
  'an endless factory is refused',
  `const again = dynamicTest('again', () => {});
  class EndlessTest { @TestFactory *makes() { for (;;) yield again; } }`,
  ({ errors }) => assertMatches(errors, [/^makes\(\) has more than 1,000,000 dynamic tests/]),
);

scenario(
  'a file with too many rows is refused',
  {
    'rows.csv': '"1"\n'.repeat(1_001_000),
    'a.test.ts': `class HugeTest { @ParameterizedTest @CsvFileSource('rows.csv') takes(value) {} }`,
  },
  ({ errors }) => assertMatches(errors, [/^rows.csv has more than 1,000,000 rows, which is the limit/]),
);
