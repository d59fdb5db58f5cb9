// Settles what can be known about a test before it runs: whether it is skipped, and which rows it has.
import type { Extension, ExtensionContext } from '../../api/extension';
import { finiteSources } from '../../api/marks/row-source';
import type { Activity, StepPlace } from './activity';
import { ClassContext, MethodContext } from './contexts';
import type { Outcome } from '../host';
import { skipped, type Recorder } from './recorder';
import { collectRows, infoOfCase, repetitionsOf, rowTimeout } from '../plan/rows';
import { hasSharedFields } from '../sharing/shared-fields';
import { ScopedStore } from './store';
import { enclosing, findTestIn, problemInfo, testsIn, type SuiteNode, type TestNode } from '../plan/tree';

export type Timing = 'eager' | 'late';

export function hasWorkLeft(test: TestNode): boolean {
  return test.cases?.length !== 0;
}

/** Leaves nothing to run, but keeps the result for the test's turn, so that reports show tests in their order. */
export function settleInTurn(recorder: Recorder, test: TestNode, outcome: Outcome): void {
  if (!hasWorkLeft(test)) return;
  const unsettled = { ...test };
  test.cases = [];
  test.report = () => recorder.settle(unsettled, outcome);
}

function conditionsOf(extensions: readonly Extension[], timing: Timing): Extension[] {
  return extensions.filter((extension) => extension.condition && (extension.eager ? 'eager' : 'late') === timing);
}

async function ask(
  conditions: readonly Extension[],
  recorder: Recorder,
  activity: Activity,
  place: StepPlace,
  context: ExtensionContext,
): Promise<Outcome | undefined> {
  let reason: string | undefined;
  await activity.step({ during: 'a condition', location: place.location, timeout: place.timeout }, async () => {
    for (const extension of conditions) reason ??= (await extension.condition!(context))?.skip;
  });
  recorder.end(activity);
  return recorder.setbackOf(activity) ?? (reason === undefined ? undefined : skipped(reason));
}

export function settleClass(recorder: Recorder, node: SuiteNode, outcome: Outcome): void {
  const shared = outcome.status === 'failed' ? { ...outcome, sharedFailure: node.id } : outcome;
  for (const test of testsIn(node)) settleInTurn(recorder, test, shared);
}

export async function applyClassConditions(
  recorder: Recorder,
  node: SuiteNode,
  store: ScopedStore,
  timing: Timing,
): Promise<void> {
  const conditions = conditionsOf(node.extensions, timing);
  if (conditions.length === 0 || node.container) return;
  const info = problemInfo(findTestIn(node)!.info.file, node, 'condition', 'a condition');
  const activity = recorder.begin(info, 'class-setup', node.id);
  const outcome = await ask(conditions, recorder, activity, node, new ClassContext(recorder.host, node, store));
  if (outcome) settleClass(recorder, node, outcome);
}

export async function applyTestConditions(
  recorder: Recorder,
  test: TestNode,
  store: ScopedStore,
  timing: Timing,
): Promise<void> {
  const conditions = conditionsOf(test.extensions, timing);
  if (conditions.length === 0) return;
  const activity = recorder.begin(test.info, 'test');
  const outcome = await ask(conditions, recorder, activity, test, new MethodContext(recorder.host, test, store));
  if (outcome) settleInTurn(recorder, test, outcome);
}

export async function expandRows(
  recorder: Recorder,
  test: TestNode,
  store: ScopedStore,
  instances: readonly object[] = [],
): Promise<void> {
  const activity = recorder.begin(test.info, 'test');
  const context = Object.assign(new MethodContext(recorder.host, test, store), { instances });
  const place = { during: `Reading the rows of ${test.name}()`, location: test.location, timeout: 0 };
  const cases = test.kind === 'RepeatedTest' ? repetitionsOf(test) : [];
  for (const source of test.kind === 'ParameterizedTest' ? test.extensions : []) {
    if (!source.rows || !activity.isClean) continue;
    const timeout = finiteSources.has(source) ? 0 : rowTimeout(test);
    await activity.step({ ...place, timeout }, () => collectRows(test, source, context, cases));
  }
  if (activity.isClean) {
    // A step without a limit, so that the time of planning counts against none.
    await activity.step(place, () => {
      if (cases.length === 0) throw new Error(`The sources of ${test.name}() gave no rows. Give it at least one.`);
    });
  }
  recorder.end(activity);

  const setback = recorder.setbackOf(activity);
  if (setback) return settleInTurn(recorder, test, setback);
  test.cases = recorder.selector.selectCases(test, cases);
  recorder.roster.declareRows(test, cases, test.cases);
  recorder.plan(test, test.cases);
  recorder.closePlaceholder(test);
  if (test.cases.some(({ skip }) => skip === undefined)) return;
  // With nothing to run, the class need not be set up for these.
  const skippedCases = test.cases;
  test.report = () => skippedCases.forEach((row) => recorder.finish(infoOfCase(test, row).id, skipped(row.skip!)));
  test.cases = [];
}

/** Rows may depend on what a `@BeforeAll` prepares, or be unreadable where a condition would skip their test. */
function rowsAreKnownEarly(test: TestNode): boolean {
  if (conditionsOf(test.extensions, 'late').length > 0) return false;
  if (test.kind === 'RepeatedTest' || test.extensions.every((extension) => !extension.rows || extension.eager))
    return true;
  const prepares = (node: SuiteNode): boolean =>
    node.perClass === true || hasSharedFields(node) || (node.container ?? node).hooks.BeforeAll.length > 0;
  return !enclosing(test.parent).some(prepares) && !test.extensions.some((extension) => extension.beforeAll);
}

/** The store of each class. It exists from the first condition on, and is closed even if the class never opens. */
export type ClassStores = Map<SuiteNode, ScopedStore>;

/** Does all that needs no hook, so that a class with nothing left to run is never opened. */
export async function prepareClass(recorder: Recorder, node: SuiteNode, stores: ClassStores): Promise<void> {
  if (!findTestIn(node, hasWorkLeft)) return;
  const outer = node.container ?? node.parent;
  const store = new ScopedStore(outer && stores.get(outer));
  stores.set(node, store);
  await applyClassConditions(recorder, node, store, 'eager');
  if (node.verdict) settleClass(recorder, node, node.verdict);
  for (const test of node.tests) {
    if (test.kind === 'Test' && test.extensions.length === 0) continue;
    if (hasWorkLeft(test)) await applyTestConditions(recorder, test, store, 'eager');
    if (test.cases) continue;
    if (test.kind !== 'TestFactory' && test.kind !== 'Test' && rowsAreKnownEarly(test))
      await expandRows(recorder, test, store);
    else if (test.tentative && !recorder.selector.namesRowOf(test)) recorder.settle(test, skipped('not selected'));
  }
  for (const child of node.children) await prepareClass(recorder, child, stores);
}
