import { inspect } from 'node:util';
import { isGeneratorFunction } from 'node:util/types';
import { isThenable } from '../../api/assertions/assert-all';
import type { Body } from '../declare/declarations';

export interface CallRules {
  /** What messages call the function. */
  readonly label: string;
  /** Whether a function can both take `done` and return a promise. */
  readonly allowsBoth: boolean | 'if done at once';
}

async function drive(steps: Generator): Promise<void> {
  for (let step = steps.next(); !step.done;)
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (error: unknown) => steps.throw(error),
    );
}

function callWithDone(body: Body, self: unknown, { label, allowsBoth }: CallRules): Promise<unknown> {
  let isDone = false;
  let done!: (error?: unknown) => void;
  const ended = new Promise<void>((resolve, reject) => {
    done = (error) => {
      if (isDone)
        throw new Error(`${label} called done() more than once. Call it once.`, error ? { cause: error } : {});
      isDone = true;
      if (!error) resolve();
      else reject(typeof error === 'object' ? error : new Error(`done() was called with ${inspect(error)}.`));
    };
  });
  // The function may go on to throw, and then nobody waits for this.
  ended.catch(() => {});
  const result = body.call(self, done);
  if (!isThenable(result)) return ended;
  if (allowsBoth === 'if done at once' && isDone) return ended;
  if (allowsBoth === true) return Promise.race([ended, Promise.resolve(result).then(() => ended)]);
  result.then(undefined, () => {});
  throw new TypeError(`${label} both takes done and returns a promise. Use only one of them.`);
}

/** Calls a test's or a hook's function, and gives what must be waited for. */
export function callBody(body: Body, self: unknown, rules: CallRules): unknown {
  if (body.length > 0) return callWithDone(body, self, rules);
  const result = body.call(self);
  return isGeneratorFunction(body) ? drive(result as Generator) : result;
}

export async function expectFailure(call: () => unknown): Promise<void> {
  try {
    await call();
  } catch {
    return;
  }
  throw new Error('This test is marked as failing, but it passed. Remove .failing.');
}
