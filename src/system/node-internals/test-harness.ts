// The harness of node:test.
import { createHook } from 'node:async_hooks';
import type { Readable } from 'node:stream';

export function isHarnessFrame(frame: string): boolean {
  return frame.includes('node:internal/test_runner/harness');
}

/** Each test is an async resource, and has the stream of the harness's events once it is constructed. */
export function onHarnessEvents(listener: (events: Readable) => void): void {
  createHook({
    init: (_id, type, _trigger, test: { reporter?: Readable }) => {
      if (type === 'Test') void Promise.resolve().then(() => test.reporter && listener(test.reporter));
    },
  }).enable();
}
