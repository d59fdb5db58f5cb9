import { nextTurn } from '../../system/clock';
import { ClassContext } from './contexts';
import { constructInstances, placeOf, runCallbacks, runHooks, type OpenClass } from './lifecycle';
import {
  applyClassConditions,
  applyTestConditions,
  expandRows,
  hasWorkLeft,
  settleClass,
  type ClassStores,
} from './prepare';
import { BAILED, type Recorder } from './recorder';
import { runFactory } from './run-factory';
import { runCase } from './run-test';
import { claimsOfClass } from '../sharing/claims';
import { holding, Scheduler } from '../sharing/scheduler';
import { hasSharedFields, startResources } from '../sharing/shared-fields';
import { perform, type Task } from './task';
import { suitesIn, findTestIn, problemInfo, testsIn, type SuiteNode, type TestNode } from '../plan/tree';

function* runMethod(recorder: Recorder, open: OpenClass, test: TestNode, scheduler: Scheduler): Task {
  if (recorder.hasBailed) return recorder.settle(test, BAILED);
  if (test.extensions.length > 0) yield applyTestConditions(recorder, test, open.store, 'late');
  if (!hasWorkLeft(test)) return;
  if (test.kind === 'TestFactory')
    return yield* scheduler.runFactory(test, (limit) => runFactory(recorder, open, test, limit));
  if (test.kind !== 'Test' && !test.cases) yield expandRows(recorder, test, open.store, open.sharedInstances);
  const cases = test.cases ?? [{ index: 0, name: test.info.name, args: [] }];
  yield* scheduler.runRows(test, cases, (testCase, seat) => runCase(recorder, open, test, testCase, seat));
  test.cases = [];
}

/** For the rows of a `@ParameterizedClass`, their container calls `beforeAll` and `afterAll`, once. */
function classExtensionsOf(node: SuiteNode): SuiteNode['extensions'] {
  return node.container ? [] : node.extensions;
}

/** How far a class's set-up got, which decides how much of its tear-down runs. */
type Reached = 'nothing' | 'extensions' | 'hooks';

function* setUp(recorder: Recorder, open: OpenClass, context: ClassContext, file: string): Task<Reached> {
  const { node } = open;
  const activity = recorder.begin(problemInfo(file, node, 'before-all', '@BeforeAll'), 'class-setup', node.id);
  let reached: Reached = 'nothing';
  if (node.perClass) open.sharedInstances = yield* constructInstances(activity, open, node.extensions, context);
  if (activity.isClean) {
    reached = 'extensions';
    yield* runCallbacks(activity, 'beforeAll', classExtensionsOf(node), node, context);
  }
  if (activity.isClean) {
    reached = 'hooks';
    yield* runHooks(activity, 'BeforeAll', node, open.sharedInstances?.at(-1));
    if (node.hooks.BeforeAll.length > 0) yield nextTurn();
  }
  recorder.end(activity);
  const setback = recorder.setbackOf(activity);
  if (setback) {
    recorder.roster.missHook();
    settleClass(recorder, node, setback);
  }
  return reached;
}

function* tearDown(recorder: Recorder, open: OpenClass, context: ClassContext, file: string, reached: Reached): Task {
  const { node } = open;
  const info = problemInfo(file, node, 'after-all', '@AfterAll');
  const activity = recorder.begin(info, 'class-teardown', node.id);
  if (reached === 'hooks') yield* runHooks(activity, 'AfterAll', node, open.sharedInstances?.at(-1));
  if (reached !== 'nothing') yield* runCallbacks(activity, 'afterAll', classExtensionsOf(node), node, context);
  yield activity.close(open.store, placeOf('Cleaning up after the class', node, node));
  if (node.hooks.AfterAll.length > 0) yield nextTurn();
  recorder.end(activity);

  if (!activity.isClean) recorder.roster.missEndOfHook();
  const [first] = activity.realFailures;
  if (!first) return;
  const method = node.hooks.AfterAll.find((hook) => hook.location === first.location)?.name ?? '';
  const problem = { ...info, name: first.during ?? info.name, method, location: first.location };
  recorder.problem(problem, recorder.describe(activity.realFailures));
}

function hasWork({ host }: Recorder, node: SuiteNode): boolean {
  return !host.settings.listOnly && findTestIn(node, hasWorkLeft) !== undefined;
}

/** Whether it has code of its own that runs outside its tests. */
function hasClassHooks({ hooks, perClass = false }: SuiteNode): boolean {
  return hooks.BeforeAll.length + hooks.AfterAll.length > 0 || perClass;
}

function* runOpenClass(recorder: Recorder, open: OpenClass, stores: ClassStores): Task {
  const { node, store } = open;
  const context = new ClassContext(recorder.host, node, store);
  const { file } = findTestIn(node)!.info;
  const reached = hasWork(recorder, node) ? yield* setUp(recorder, open, context, file) : 'nothing';
  if (reached !== 'hooks' && hasClassHooks(node)) recorder.roster.missHook();
  const scheduler = new Scheduler(recorder.host, open);
  for (const test of node.tests) {
    if (reached === 'hooks' && hasWorkLeft(test)) yield* runMethod(recorder, open, test, scheduler);
    test.report?.();
  }
  yield* scheduler.drain();
  // Not delegated to, since each step of a test would then pass through every class around it.
  for (const child of node.children) yield perform(runClass(recorder, child, stores, open));
  yield* tearDown(recorder, open, context, file, reached);
}

/** Runs a class that `prepareClass` has seen, with its nested classes. */
export function* runClass(recorder: Recorder, node: SuiteNode, stores: ClassStores, parent?: OpenClass): Task {
  const store = stores.get(node);
  if (!store) {
    if (suitesIn(node).some(hasClassHooks)) recorder.roster.missHook();
    return testsIn(node).forEach((test) => test.report?.());
  }
  const open: OpenClass = node.container
    ? { ...parent, node, store }
    : { node, parent, store, holdsLocks: parent?.holdsLocks };

  if (recorder.hasBailed) settleClass(recorder, node, BAILED);
  if (hasWork(recorder, node)) yield applyClassConditions(recorder, node, store, 'late');
  // Before the locks, which nobody should hold while a resource starts.
  if (!node.container && hasSharedFields(node) && hasWork(recorder, node))
    yield startResources(recorder, open).then((setback) => setback && settleClass(recorder, node, setback));
  const claims = open.holdsLocks || !hasWork(recorder, node) ? undefined : claimsOfClass(node);
  open.holdsLocks ||= claims !== undefined;
  const task = runOpenClass(recorder, open, stores);
  yield* claims ? holding(recorder.host, claims, task) : task;
}
