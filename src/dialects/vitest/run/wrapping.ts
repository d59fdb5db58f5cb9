type End = () => Promise<void>;

/**
 * Runs a function that does something, awaits the callback that it is given, and undoes it, as a fixture or an
 * around-hook does. It settles when the callback is called. `onReached` gets the function that lets the rest run.
 */
export function runUntilUsed(
  wrapper: (use: (value?: unknown) => Promise<void>) => unknown,
  onReached: (end: End) => void,
  complaint: string,
): Promise<[value: unknown]> {
  return new Promise((resolve, reject) => {
    let isUsed = false;
    const use = (value: unknown): Promise<void> => {
      if (isUsed) throw new Error(`${complaint} It was called twice.`);
      isUsed = true;
      // In a box, since the value could be a promise.
      resolve([value]);
      return new Promise((release) => onReached(async () => (release(), void (await whole))));
    };
    const whole = (async () => wrapper(use))();
    whole.then(() => reject(new Error(`${complaint} It was never called.`)), reject);
  });
}
