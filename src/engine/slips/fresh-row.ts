import type { Activity } from '../run/activity';
import { MethodContext } from '../run/contexts';
import type { EngineHost } from '../host';
import type { OpenClass } from '../run/lifecycle';
import { collectRows, rowTimeout } from '../plan/rows';
import type { Task } from '../run/task';
import type { Case, TestNode } from '../plan/tree';
import { saveRowState } from './row-state';

/** For each method, the rows that its sources gave for second attempts, for third ones, and so on. */
const rereadRows = new WeakMap<TestNode, Case[][]>();

async function readAgain(host: EngineHost, open: OpenClass, test: TestNode): Promise<Case[]> {
  const context = Object.assign(new MethodContext(host, test, open.store), { instances: open.sharedInstances ?? [] });
  const cases: Case[] = [];
  try {
    for (const source of test.extensions) if (source.rows) await collectRows(test, source, context, cases);
  } catch {
    // A source that can be read only once leaves the row as it was put back.
  }
  return cases;
}

/** Call this before the first attempt. Its result gives each attempt the row as the source gave it. */
export function keepRowFresh(
  host: EngineHost,
  open: OpenClass,
  test: TestNode,
  { index, name, args }: Case,
): (activity: Activity) => Task<readonly unknown[]> {
  const state = saveRowState(args);
  let attempts = 0;
  return function* (activity) {
    const attempt = ++attempts;
    if (attempt === 1) return args;
    state.restore();
    if (state.isComplete) return args;
    const byAttempt = rereadRows.get(test) ?? [];
    rereadRows.set(test, byAttempt);
    const place = { during: `Reading the rows of ${test.name}()`, location: test.location, timeout: rowTimeout(test) };
    yield activity.step(place, async () => (byAttempt[attempt] ??= await readAgain(host, open, test)));
    const fresh = byAttempt[attempt]?.[index - 1];
    return fresh?.name === name ? fresh.args : args;
  };
}
