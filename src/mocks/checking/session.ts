import { activeTestContext } from '../../api/current-test';
import type { TestContext } from '../../api/extension';
import { AssumptionError } from '../../api/assertions/assumptions';
import { MockFailure, pointAt, type CallSite } from '../call-site';
import { argumentsMatch } from '../matching/equality';
import { addTo } from '../matching/key-fields';
import { listCalls, MAX_LISTED, showMethod, showPattern, showPlace } from '../messages/describe-calls';
import { diffNearest } from '../messages/diff-calls';
import type { Stub } from '../recording/calls';
import { latest } from '../recording/mock-state';

export interface Unfinished {
  readonly describe: () => string;
  readonly site: CallSite;
}

function describeUnusedStub(stub: Stub): string[] {
  const heading = ['This stub was never used:', `  ${showPattern(stub)}${showPlace(stub.site)}`, ''];
  const calls = stub.mock.callsOf(stub.method);
  if (calls.length === 0) return [...heading, `${showMethod(stub)} was never called.`, ''];

  const matching = calls.filter((call) => argumentsMatch(stub.args, call.args));
  const rival = matching.find(({ sequence }) => sequence > stub.sequence)?.answeredBy;
  if (rival) {
    const rivalLine = `  ${showPattern(rival)}${showPlace(rival.site)}`;
    return [...heading, 'The last matching stub wins, and this one took its calls:', rivalLine, ''];
  }
  if (matching.length > 0) return [...heading, 'These calls came before it was made:', ...listCalls(matching), ''];
  const unanswered = calls.filter(({ answeredBy }) => !answeredBy);
  return [...heading, 'These calls missed it:', ...listCalls(calls), ...diffNearest(stub, unanswered), ''];
}

/** The stubs of one method, if calls after them found none. */
function describeMisses(stubs: readonly Stub[]): string[] {
  const [first] = stubs as [Stub];
  const misses = first.mock
    .callsOf(first.method)
    .filter(({ answeredBy, sequence }) => !answeredBy && sequence > first.sequence);
  if (misses.length === 0) return [];
  const unused = stubs.filter(({ uses }) => uses === 0);
  const shown = (unused.length > 0 ? unused : stubs).slice(0, MAX_LISTED);
  return [
    '',
    `${showMethod(first)} is stubbed for:`,
    ...shown.map((stub) => `  ${showPattern(stub)}${showPlace(stub.site)}`),
    'but was called with:',
    ...listCalls(misses),
    ...diffNearest(shown[0]!, misses),
  ];
}

function reportMisses(stubs: readonly Stub[]): void {
  const byMock = new Map<object, Map<unknown, Stub[]>>();
  for (const stub of stubs.filter(({ answers }) => answers.length > 0)) {
    if (!byMock.has(stub.mock)) byMock.set(stub.mock, new Map());
    addTo(byMock.get(stub.mock)!, stub.method, stub);
  }
  const groups = [...byMock.values()].flatMap((byMethod) => [...byMethod.values()]);
  const missed = groups
    .map((group) => ({ site: group[0]!.site, lines: describeMisses(group) }))
    .filter(({ lines }) => lines.length > 0);
  if (missed.length === 0) return;
  const lines = missed.slice(0, MAX_LISTED).flatMap(({ lines }) => lines);
  const hint = new MockFailure(['Some calls matched no stub, which may be why the test failed.', ...lines].join('\n'));
  throw pointAt(Object.assign(hint, { name: 'MissedStubs' }), missed[0]!.site);
}

/** The stubbing and verifying of one test, checked when that test ends. */
export class MockSession {
  readonly stubs: Stub[] = [];
  /** Those that were made for the whole class. The test need not use them. */
  inherited: readonly Stub[] = [];
  readonly unfinished = new Set<Unfinished>();

  check({ errors }: TestContext): void {
    latest.mock = latest.result = undefined;
    latest.args = [];
    if (errors.some((error) => !(error instanceof AssumptionError))) reportMisses([...this.inherited, ...this.stubs]);
    // A test that ended early had no chance to use its stubs.
    if (errors.length > 0) return;
    for (const { describe, site } of this.unfinished) throw new MockFailure(describe(), site);

    const unused = this.stubs.filter((stub) => stub.uses === 0 && !stub.lenient && !stub.mock.isLenient);
    if (unused.length === 0) return;
    const more = unused.length > MAX_LISTED ? [`${unused.length - MAX_LISTED} more stubs were never used.`, ''] : [];
    const remedy = 'Correct or remove it, or write lenient().when(...) if the test may leave it unused.';
    throw new MockFailure(
      [...unused.slice(0, MAX_LISTED).flatMap(describeUnusedStub), ...more, remedy].join('\n'),
      unused[0]!.site,
    );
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
