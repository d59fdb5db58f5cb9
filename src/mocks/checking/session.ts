import { activeTestContext } from '../../api/current-test';
import type { TestContext } from '../../api/extension';
import { argumentsOf } from '../recording/call-log';
import { MockFailure, type CallSite } from '../recording/call-site';
import { listCalls, showMethod, showPattern, showPlace } from '../messages/describe-calls';
import { diffNearest } from '../messages/diff-calls';
import { argumentsMatch } from '../matching/equality';
import { latest, type Stub } from '../recording/mock-state';

export interface Unfinished {
  readonly describe: () => string;
  readonly site: CallSite;
}

function describeUnusedStub(stub: Stub): string[] {
  const heading = ['This stub was never used:', `  ${showPattern(stub)}${showPlace(stub.site)}`, ''];
  const calls = stub.mock.calls.filter(({ method }) => method === stub.method);
  if (calls.length === 0) return [...heading, `${showMethod(stub)} was never called.`, ''];

  const matching = calls.filter((call) => argumentsMatch(stub.args, argumentsOf(call)));
  const rival = matching.find(({ sequence }) => sequence > stub.sequence)?.answeredBy;
  if (rival) {
    const rivalLine = `  ${showPattern(rival)}${showPlace(rival.site)}`;
    return [...heading, 'The last matching stub wins, and this one took its calls:', rivalLine, ''];
  }
  if (matching.length > 0) return [...heading, 'These calls came before it was made:', ...listCalls(matching), ''];
  const unanswered = calls.filter(({ answeredBy }) => !answeredBy);
  return [...heading, 'These calls missed it:', ...listCalls(calls), ...diffNearest(stub, unanswered), ''];
}

/** The stubbing and verifying of one test, checked when that test ends. */
export class MockSession {
  readonly stubs: Stub[] = [];
  readonly unfinished = new Set<Unfinished>();

  check({ errors }: TestContext): void {
    latest.mock = latest.result = undefined;
    // Whatever else went wrong is the likely cause, and the better message.
    if (errors.length > 0) return;
    for (const { describe, site } of this.unfinished) throw new MockFailure(describe(), site);

    const unused = this.stubs.filter((stub) => stub.uses === 0 && !stub.lenient && !stub.mock.isLenient);
    if (unused.length === 0) return;
    const remedy = 'Correct or remove it, or write lenient().when(...) if the test may leave it unused.';
    throw new MockFailure([...unused.flatMap(describeUnusedStub), remedy].join('\n'), unused[0]!.site);
  }
}

/** Outside a test, as in `@BeforeAll`, nothing is checked. */
export function currentSession(): MockSession {
  const context = activeTestContext();
  if (!context) return new MockSession();
  return context.store.getOrCreate(MockSession, () => {
    const session = new MockSession();
    context.store.onClose(() => session.check(context));
    return session;
  });
}

/** Fails the test unless the returned function is called before it ends. */
export function mustBeFinished(describe: () => string, site: CallSite): () => void {
  const { unfinished } = currentSession();
  const entry = { describe, site };
  unfinished.add(entry);
  return () => void unfinished.delete(entry);
}
