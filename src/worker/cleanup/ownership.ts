// Traces callbacks and promises back to the test that started them. AsyncLocalStorage would do that, but the same
// hook is needed to see the timers and servers that a file leaves behind, and one hook costs less than two.
import { createHook, executionAsyncResource } from 'node:async_hooks';

const OWNER = Symbol('annot-test owner');

/** Owns what the runner's own libraries and shared packages start, which outlives any test. */
const LASTING = {};

type Resource = { [OWNER]?: object };

const started = { promise: false, callback: false };

/** A promise needs one turn of the event loop. A timer or a socket may need any number, so it counts for the whole file. */
export function takeAsyncWork(): boolean {
  const { promise, callback } = started;
  started.promise = false;
  return promise || callback;
}

export function forgetAsyncWork(): void {
  started.promise = started.callback = false;
}

export function trackOwnership(onOwnedResource: (type: string, resource: object, isLasting: boolean) => void): void {
  createHook({
    init(_id, type, _trigger, resource: Resource) {
      const owner = (executionAsyncResource() as Resource)[OWNER];
      // Pooled resources, such as HTTP parsers, come back with their earlier owner.
      if (owner || resource[OWNER]) resource[OWNER] = owner;
      if (!owner) return;
      if (type === 'PROMISE') return void (started.promise = true);
      started.callback = true;
      onOwnedResource(type, resource, owner === LASTING);
    },
  }).enable();
}

export function currentOwner(): object | undefined {
  return ownerOf(executionAsyncResource());
}

export function isLasting(): boolean {
  return (executionAsyncResource() as Resource)[OWNER] === LASTING;
}

/** Node calls the handler of an unhandled rejection outside the promise's context. */
export function ownerOf(promise: object): object | undefined {
  const owner = (promise as Resource)[OWNER];
  return owner === LASTING ? undefined : owner;
}

export function runOwned<Result>(owner: object | undefined, work: () => Result): Result {
  const resource = executionAsyncResource() as Resource;
  const outer = resource[OWNER];
  resource[OWNER] = owner;
  try {
    return work();
  } finally {
    resource[OWNER] = outer;
  }
}

export function runLasting<Result>(work: () => Result): Result {
  return runOwned(LASTING, work);
}
