import { activeTestContext } from '../api/current-test';
import type { TestContext } from '../api/extension';
import { describeCallSite, MockFailure, type CallSite } from './call-site';
import { listCalls, showMethod, showPattern } from './describe-calls';
import { latest, type Stub } from './mock-state';

export interface Unfinished {
  readonly describe: () => string;
  readonly site: CallSite;
}

function describeUnusedStub(stub: Stub): string[] {
  const missed = stub.mock.calls.filter(({ method }) => method === stub.method);
  const calls =
    missed.length === 0 ? [`${showMethod(stub)} was never called.`] : ['These calls missed it:', ...listCalls(missed)];
  return ['This stub was never used:', `  ${showPattern(stub)}  at ${describeCallSite(stub.site)}`, ...calls, ''];
}

/** The stubbing and verifying of one test, checked when that test ends. */
export class MockSession {
  readonly stubs: Stub[] = [];
  readonly unfinished = new Set<Unfinished>();

  check({ errors, settings }: TestContext): void {
    latest.call = latest.result = undefined;
    // Whatever else went wrong is the likely cause, and the better message.
    if (errors.length > 0) return;
    for (const { describe, site } of this.unfinished) throw new MockFailure(describe(), site);

    const unused = this.stubs.filter((stub) => stub.uses === 0 && !stub.lenient && !stub.mock.lenient);
    if (!settings.strictStubs || unused.length === 0) return;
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
