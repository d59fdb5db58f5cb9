import { AssumptionError } from './assumptions';
import { mustBeAwaited } from '../checks/awaited';
import { originOf } from '../checks/open-checks';

/** The base of the failures that the runner's own checks throw. Reports count them as failed assertions. */
export class CheckFailure extends Error {
  override name = 'AssertionError';
}

class MultipleFailuresError extends CheckFailure {
  override name = 'MultipleFailuresError';

  constructor(
    message: string,
    readonly errors: readonly unknown[],
  ) {
    super(message);
  }
}

type Check = () => unknown;
type Outcome<Checks extends Check[]> = [Extract<ReturnType<Checks[number]>, PromiseLike<unknown>>] extends [never]
  ? void
  : Promise<void>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/**
 * Runs every check, and fails with all of their errors. Await it when any check is async.
 *
 * @example
 * assertAll('address', () => expect(city).toBe('Oslo'), () => expect(zip).toBe('0150'));
 */
export function assertAll<Checks extends Check[]>(heading: string, ...checks: Checks): Outcome<Checks>;
export function assertAll<Checks extends Check[]>(...checks: Checks): Outcome<Checks>;
export function assertAll<Checks extends Check[]>(heading: string, checks: readonly [...Checks]): Outcome<Checks>;
export function assertAll<Checks extends Check[]>(checks: readonly [...Checks]): Outcome<Checks>;
export function assertAll(...args: unknown[]): void | Promise<void> {
  const heading = typeof args[0] === 'string' ? `${args[0]}: ` : '';
  const checks = args.slice(heading ? 1 : 0).flat();
  if (!checks.every((check): check is Check => typeof check === 'function')) {
    throw new TypeError('assertAll takes functions. Wrap each check: assertAll(() => expect(a).toBe(1), ...).');
  }

  const errors: unknown[] = [];
  const finish = (): void => {
    if (errors.length === 0) return;
    if (errors.every((error) => error instanceof AssumptionError)) throw errors[0];
    throw new MultipleFailuresError(`${heading}${errors.length} of ${checks.length} checks failed.`, errors);
  };
  const runFrom = (start: number): void | Promise<void> => {
    for (let index = start; index < checks.length; index++) {
      try {
        const result = checks[index]!();
        if (!isThenable(result)) continue;
        const settled = Promise.resolve(result).catch((error: unknown) => errors.push(error));
        return settled.then(() => runFrom(index + 1));
      } catch (error) {
        errors.push(error);
      }
    }
    finish();
  };
  const outcome = runFrom(0);
  return outcome && mustBeAwaited(outcome, 'assertAll(...)', originOf(assertAll));
}
