import type { Assertion } from '@vitest/expect';
import type { TestRun } from '../run/test-run';
import { poll, type PollOptions } from './poll';
import type { SharedChai } from './shared-chai';

export interface ExpectHost {
  readonly chai: SharedChai;
  readonly path: string;
  currentRun(): TestRun | undefined;
  addSerializer(plugin: unknown): void;
}

type Begun = Assertion & { withTest(task: object): Begun; withContext(flags: object): Begun };

export function createExpect({ chai: shared, path, currentRun, addSerializer }: ExpectHost): object {
  const { library } = shared;
  const { chai } = library;
  const expect = (value: unknown, message?: string): Begun => {
    const assertion = chai.expect(value, message) as unknown as Begun;
    const run = currentRun();
    if (!run) return assertion;
    run.assertions.made++;
    chai.util.flag(assertion, 'vitest-test', run.task);
    return assertion;
  };
  const self = expect as never;
  const state = {
    testPath: path,
    get currentTestName() {
      return currentRun()?.task.fullTestName;
    },
    get assertionCalls() {
      return currentRun()?.assertions.made ?? 0;
    },
  };
  library.setState(state, self);
  return Object.assign(expect, chai.expect, shared.asymmetricMatchers, {
    assert: chai.assert,
    getState: () => library.getState(self),
    setState: (more: object) => library.setState(more, self),
    extend(matchers: object) {
      shared.mayHaveChanged = true;
      shared.extend(expect, matchers);
    },
    addEqualityTesters: library.addCustomEqualityTesters,
    addSnapshotSerializer: addSerializer,
    soft: (value: unknown, message?: string) => expect(value, message).withContext({ soft: true }),
    poll(read: () => unknown, options: PollOptions = {}) {
      const run = currentRun();
      if (!run) throw new Error('expect.poll() was called outside a test. Use vi.waitFor() there.');
      return poll(chai, expect(null, options.message).withContext({ poll: true }), run, read, options);
    },
    unreachable: (message?: string) => chai.assert.fail(`expected${message ? ` "${message}" ` : ' '}not to be reached`),
    assertions: (count: number) => currentRun()?.assertions.demand(count),
    hasAssertions: () => currentRun()?.assertions.demand(undefined),
  });
}
