export class AssumptionError extends Error {
  override name = 'AssumptionError';
}

type Reason = string | (() => string);

function assume(wanted: boolean, condition: unknown, reason: Reason): void {
  const value: unknown = typeof condition === 'function' ? condition() : condition;
  if (value instanceof Promise) throw new TypeError('An assumption was given a promise. Await the condition first.');
  if (Boolean(value) !== wanted) throw new AssumptionError(typeof reason === 'function' ? reason() : reason);
}

/**
 * Skips the rest of the test unless the condition, or the function's result, is truthy.
 *
 * @example
 * assumeTrue(process.env.DATABASE_URL, 'no database is configured');
 */
export function assumeTrue(condition: unknown, reason: Reason = 'an assumption is not true'): asserts condition {
  assume(true, condition, reason);
}

/** Skips the rest of the test if the condition, or the function's result, is truthy. */
export function assumeFalse(condition: unknown, reason: Reason = 'an assumption is not false'): void {
  assume(false, condition, reason);
}
