// Custom matchers and helpers ask `expect.getState()` which test is running.
import type { Expect } from 'expect';
import { whenExpectLoads } from '../../api/assertions/expect';
import { titlePathOf, type Spec } from '../declare/declarations';

let loaded: Expect | undefined;
let running: Parameters<typeof showTestToExpect> = [];

whenExpectLoads((expect) => {
  loaded = expect;
  showTestToExpect(...running);
});

export function showTestToExpect(testPath?: string, spec?: Spec): void {
  running = [testPath, spec];
  loaded?.setState({ testPath, currentTestName: spec && titlePathOf(spec).join(' ') });
}
