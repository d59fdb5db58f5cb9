// The files of this folder are type-checked, and then run, as each compiler builds them. So a `@ts-expect-error`
// inside `assert.throws` says that a mistake is both a compile error and an error when the class is defined.

export const checks = new Map<string, () => unknown>();

export function check(name: string, body: () => unknown): void {
  checks.set(name, body);
}

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `typeOf(value).is<T>()` compiles only if the value's type is exactly `T`. */
export function typeOf<Actual>(_value: Actual) {
  return { is<Expected>(..._proof: Same<Actual, Expected> extends true ? [] : [never]): void {} };
}

/** Prints each check's name with `null`, or with what it threw. */
export async function report(): Promise<void> {
  const outcomes: Record<string, string | null> = {};
  for (const [name, body] of checks) {
    try {
      await body();
      outcomes[name] = null;
    } catch (error) {
      outcomes[name] = (error as Error).stack ?? String(error);
    }
  }
  console.log(JSON.stringify(outcomes));
}
