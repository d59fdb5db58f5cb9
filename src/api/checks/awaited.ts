import { openCheck, type OpenCheck } from './open-checks';

const NativePromise = Promise;
const awaitListeners = new WeakMap<object, () => void>();

/** `await` does not call the `then` of a native promise. But it reads its `constructor`, and so does `then`. */
const noticingPrototype = Object.create(NativePromise.prototype, {
  constructor: {
    get(this: object) {
      awaitListeners.get(this)?.();
      return NativePromise;
    },
  },
}) as object;

/** The same outcome as a promise that must be awaited, and must settle, before its test ends. */
export function mustBeAwaited<Value>(
  outcome: PromiseLike<Value>,
  call: string,
  origin: OpenCheck['origin'],
): Promise<Value> {
  let [isAwaited, isSettled] = [false, false];
  const promise = NativePromise.resolve(outcome).finally(() => {
    isSettled = true;
    if (isAwaited) finish();
  });
  const check = { origin, promise, complaint: `${call} was not awaited.\nWrite \`await ${call}\`, or return it.` };
  const finish = openCheck(check);
  awaitListeners.set(promise, () => {
    isAwaited = true;
    if (isSettled) return finish();
    check.complaint =
      `${call} had not settled when the test ended.\n` +
      'Await the function or the promise that holds it. In place of forEach with an async callback, write for...of.';
  });
  return Object.setPrototypeOf(promise, noticingPrototype) as Promise<Value>;
}
