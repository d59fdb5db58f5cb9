import type { AnnotationType, MethodDecorator } from '../../annotations/types';
import type { DynamicTests } from '../dynamic-test';
import { defineTestAnnotation, demand, type Marker } from './test-annotation';

/** The most rows, repetitions or dynamic tests that one method may have. */
export const MAX_ROWS = 1_000_000;

type Shaped<Shape> = AnnotationType<object> & MethodDecorator<Shape>;
type ShapedMarker<Shape> = Shaped<Shape> & (() => Shaped<Shape>);

function readPattern(pattern: unknown): string | undefined {
  const text = (pattern as { name?: unknown } | undefined)?.name ?? pattern;
  demand(text === undefined || (typeof text === 'string' && text.trim() !== ''), 'needs text as its name pattern.');
  return text;
}

/** Marks a method as a test. */
export const Test: ShapedMarker<() => unknown> = defineTestAnnotation('Test', { targets: ['method'] });

/**
 * Runs a method once for each row of its sources. In the pattern, `{index}`, `{0}`, `{arguments}`,
 * `{argumentsWithNames}` and `{displayName}` are replaced.
 */
export const ParameterizedTest: Marker<'method', { pattern?: string }, [pattern?: string | { name: string }]> =
  defineTestAnnotation('ParameterizedTest', {
    targets: ['method'],
    read: (pattern?: string | { name: string }) => ({ pattern: readPattern(pattern) }),
  });

/**
 * Runs all tests of a class once for each row of its sources. The constructor gets the row, and the pattern is that
 * of `@ParameterizedTest`.
 *
 * @example
 * @ParameterizedClass
 * @ValueSource('disk', 'memory')
 * class StoreTest { constructor(private kind: string) {} }
 */
export const ParameterizedClass: Marker<'class', { pattern?: string }, [pattern?: string | { name: string }]> =
  defineTestAnnotation('ParameterizedClass', {
    targets: ['class'],
    inherited: true,
    read: (pattern?: string | { name: string }) => ({ pattern: readPattern(pattern) }),
  });

export interface Repetition {
  /** Counted from 1. */
  readonly currentRepetition: number;
  readonly totalRepetitions: number;
}

/** Runs a method several times. It may take a `Repetition`, whose two members the pattern can name too. */
export const RepeatedTest: AnnotationType<{ count: number; pattern?: string }> &
  ((count: number, pattern?: string) => Shaped<(repetition: Repetition) => unknown>) = defineTestAnnotation(
  'RepeatedTest',
  {
    targets: ['method'],
    read(count: number, pattern?: string) {
      const isCount = Number.isInteger(count) && count >= 1 && count <= MAX_ROWS;
      demand(isCount, 'needs a whole number from 1 to 1,000,000, as in @RepeatedTest(3).');
      return { count, pattern: readPattern(pattern) };
    },
  },
);

/** Marks a method that returns or yields `dynamicTest` values. */
export const TestFactory: ShapedMarker<() => DynamicTests | Promise<DynamicTests>> = defineTestAnnotation(
  'TestFactory',
  { targets: ['method'] },
);

/** Runs once before the tests of a class. It is static, unless the class is `@TestInstance('per-class')`. */
export const BeforeAll: ShapedMarker<() => unknown> = defineTestAnnotation('BeforeAll', { targets: ['method'] });

export const BeforeEach: ShapedMarker<() => unknown> = defineTestAnnotation('BeforeEach', { targets: ['method'] });

export const AfterEach: ShapedMarker<() => unknown> = defineTestAnnotation('AfterEach', { targets: ['method'] });

/** Runs once after the tests of a class. It is static, unless the class is `@TestInstance('per-class')`. */
export const AfterAll: ShapedMarker<() => unknown> = defineTestAnnotation('AfterAll', { targets: ['method'] });
