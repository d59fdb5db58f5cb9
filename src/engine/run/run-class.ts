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
import type { Task } from './task';
import { problemInfo, testsIn, type ClassNode, type TestNode } from '../plan/tree';

function* runMethod(recorder: Recorder, open: OpenClass, test: TestNode): Task {
  if (recorder.hasBailed) return recorder.settle(test, BAILED);
  if (test.extensions.length > 0) yield applyTestConditions(recorder, test, open.store, 'late');
  if (!hasWorkLeft(test)) return;
  if (test.kind === 'TestFactory') return yield runFactory(recorder, open, test);
  if (test.kind !== 'Test' && !test.cases) yield expandRows(recorder, test, open.store, open.sharedInstances);
  for (const testCase of test.cases ?? [{ index: 0, name: test.info.name, args: [] }])
    yield* runCase(recorder, open, test, testCase);
  test.cases = [];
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
    yield* runCallbacks(activity, 'beforeAll', node.extensions, node, context);
  }
  if (activity.isClean) {
    reached = 'hooks';
    yield* runHooks(activity, 'BeforeAll', node, open.sharedInstances?.at(-1));
    if (node.hooks.BeforeAll.length > 0) yield nextTurn();
  }
  recorder.end(activity);
  const setback = recorder.setbackOf(activity);
  if (setback) settleClass(recorder, node, setback);
  return reached;
}

function* tearDown(recorder: Recorder, open: OpenClass, context: ClassContext, file: string, reached: Reached): Task {
  const { node } = open;
  const info = problemInfo(file, node, 'after-all', '@AfterAll');
  const activity = recorder.begin(info, 'class-teardown', node.id);
  if (reached === 'hooks') yield* runHooks(activity, 'AfterAll', node, open.sharedInstances?.at(-1));
  if (reached !== 'nothing') yield* runCallbacks(activity, 'afterAll', node.extensions, node, context);
  yield activity.close(open.store, placeOf('Cleaning up after the class', node, node));
  if (node.hooks.AfterAll.length > 0) yield nextTurn();
  recorder.end(activity);

  const [first] = activity.realFailures;
  if (!first) return;
  const method = node.hooks.AfterAll.find((hook) => hook.location === first.location)?.name ?? '';
  const problem = { ...info, name: first.during ?? info.name, method, location: first.location };
  recorder.problem(problem, recorder.describe(activity.realFailures));
}

/** Runs a class that `prepareClass` has seen, with its nested classes. */
export function* runClass(recorder: Recorder, node: ClassNode, stores: ClassStores, parent?: OpenClass): Task {
  const store = stores.get(node);
  if (!store) return testsIn(node).forEach((test) => test.report?.());
  const open: OpenClass = { node, parent, store };
  const context = new ClassContext(recorder.host, node, store);
  const { file } = testsIn(node)[0]!.info;
  const hasWork = (): boolean => !recorder.host.settings.listOnly && testsIn(node).some(hasWorkLeft);

  if (recorder.hasBailed) settleClass(recorder, node, BAILED);
  if (hasWork()) yield applyClassConditions(recorder, node, store, 'late');
  const reached = hasWork() ? yield* setUp(recorder, open, context, file) : 'nothing';
  for (const test of node.tests) {
    if (reached === 'hooks' && hasWorkLeft(test)) yield* runMethod(recorder, open, test);
    test.report?.();
  }
  for (const child of node.children) yield* runClass(recorder, child, stores, open);
  yield* tearDown(recorder, open, context, file, reached);
}
