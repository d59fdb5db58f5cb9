import { isDynamicNode } from '../../api/dynamic-test';
import type { ErrorInfo, TestInfo } from '../../events/events';
import { isAssumption, type Activity } from './activity';
import { nextTurn, now } from '../../system/clock';
import type { Outcome } from '../host';
import { AttemptContext } from './contexts';
import { constructInstances, placeOf, runCallbacks, runHooks, type OpenClass } from './lifecycle';
import { BAILED, skipped, type Recorder } from './recorder';
import { infoOfCase } from '../plan/rows';
import { keepRowFresh } from '../slips/fresh-row';
import { refuseHidingField } from '../slips/hidden-members';
import type { Seat } from '../sharing/overlap';
import type { Task } from './task';
import { enclosing, isClass, type Case, type TestNode } from '../plan/tree';

/** Runs `body` between the construction and hooks that every test gets. */
export function* withinLifecycle(
  activity: Activity,
  open: OpenClass,
  test: TestNode,
  context: AttemptContext,
  body: () => Task,
): Task {
  const { extensions, parent } = test;
  const hasExtensions = extensions.length > 0;
  activity.context = context;
  if (hasExtensions) yield* runCallbacks(activity, 'prepareTest', extensions, parent, context);
  if (activity.isClean) context.instances = yield* constructInstances(activity, open, extensions, context);

  if (activity.isClean) {
    const classes = enclosing(parent);
    if (hasExtensions) yield* runCallbacks(activity, 'beforeEach', extensions, parent, context);
    // As in JUnit, a class's after-hooks run only if its before-hooks were reached.
    if (activity.isClean) {
      for (let depth = 0; depth < classes.length; depth++) {
        if (classes[depth]!.hooks.BeforeEach.length === 0) continue;
        yield* runHooks(activity, 'BeforeEach', classes[depth]!, context.instances[depth]);
      }
      if (activity.isClean) yield* body();
      for (let depth = classes.length - 1; depth >= 0; depth--) {
        if (classes[depth]!.hooks.AfterEach.length === 0) continue;
        yield* runHooks(activity, 'AfterEach', classes[depth]!, context.instances[depth]);
      }
    }
    if (hasExtensions) yield* runCallbacks(activity, 'afterEach', extensions, parent, context);
  }
}

/** Calls the test's method through the extensions that wrap it. */
function callWrapped(test: TestNode, context: AttemptContext, call: () => unknown): unknown {
  const wrappers = test.extensions.filter((extension) => extension.aroundTest);
  const callFrom = (index: number): unknown => (index === wrappers.length ? call() : wrap(index));
  const wrap = async (index: number): Promise<void> => {
    let inner: Promise<void> | undefined;
    let isSettled = false;
    const proceed = (): Promise<void> => {
      if (inner) throw new Error("An extension's aroundTest called proceed() twice. To run a test again, use @Retry.");
      return (inner = (async () => void (await callFrom(index + 1)))().finally(() => (isSettled = true)));
    };
    await wrappers[index]!.aroundTest!(proceed, context);
    if (!inner) throw new Error("An extension's aroundTest never called proceed(), so the test did not run.");
    if (!isSettled) await inner;
  };
  return callFrom(0);
}

/** Runs the body of a test, and lets extensions handle what it throws, innermost first. */
export function* runBody(activity: Activity, test: TestNode, context: AttemptContext, call: () => unknown): Task {
  const work = test.extensions.length === 0 ? call : (): unknown => callWrapped(test, context, call);
  const pending = activity.step(
    {
      location: test.location,
      timeout: test.timeout,
      mayOverrun: test.mayOverrun,
      isInDescribe: !isClass(test.parent),
    },
    work,
  );
  if (pending) yield pending;
  if (activity.isClean) return;
  for (const extension of test.extensions.toReversed()) {
    const [failure] = activity.failures;
    // A timeout or a stray error is no exception of the method, and an assumption is no failure.
    if (!failure || activity.signal.aborted || isAssumption(failure.error)) return;
    if (!extension.handleException) continue;
    activity.failures.shift();
    const place = { location: test.location, timeout: test.parent.timeout };
    yield activity.step(place, () => extension.handleException!(failure.error, context));
  }
}

/** Gives a rejection that nobody awaited the chance to count against this test, then closes its store. */
export function* windUp(recorder: Recorder, activity: Activity, test: TestNode, context: AttemptContext): Task {
  if (context.store.hasClosers)
    yield activity.close(context.store, placeOf('Cleaning up after the test', test, test.parent));
  // Among tests that overlap, another may have taken the note of this one's work.
  if (recorder.host.takeAsyncWork() || activity.seat) yield nextTurn();
  recorder.end(activity);
}

type RunAttempt = (activity: Activity, attempt: number) => Task;

/** Tries a test until it passes, is skipped, or has no retry left. */
function* runRepetition(
  recorder: Recorder,
  info: TestInfo,
  retries: number,
  runAttempt: RunAttempt,
  seat: Seat | undefined,
  repetition?: number,
): Task<Outcome> {
  let startedAt = now();
  let failedAttempts: ErrorInfo[][] | undefined;
  for (let attempt = 1; ; attempt++) {
    const activity = recorder.begin(info, 'test');
    activity.seat = seat;
    activity.repetition = repetition;
    yield* runAttempt(activity, attempt);
    if (seat?.mustStartOver) {
      // What this attempt has left running is no more its fault than its end is.
      activity.hadLateError = true;
      seat.leave();
      yield seat.take();
      [attempt, startedAt] = [attempt - 1, now()];
      continue;
    }
    const setback = recorder.setbackOf(activity);
    if (!setback && activity.runsAgain) {
      attempt = 0;
      continue;
    }
    // A skip on a retry must not hide that the test has failed.
    const earlier = setback?.status === 'skipped' ? failedAttempts?.pop() : undefined;
    const isLast = activity.hasFailedForGood || attempt > (activity.retries ?? retries);
    if (earlier || setback?.status !== 'failed' || isLast) {
      const durationMs = Math.round((now() - startedAt) * 1000) / 1000;
      if (!setback) return { status: 'passed', failedAttempts, durationMs };
      const outcome = earlier ? ({ status: 'failed', errors: earlier } as const) : setback;
      return { ...outcome, failedAttempts, durationMs };
    }
    (failedAttempts ??= []).push(setback.errors!);
  }
}

/** Runs a test once, or as often as `--repeat` says. Each repetition has its own retries. */
export function* runAttempts(
  recorder: Recorder,
  info: TestInfo,
  retries: number,
  runAttempt: RunAttempt,
  seat?: Seat,
): Task {
  const { host, roster, selector } = recorder;
  const { id } = info;
  if (recorder.hasBailed) return recorder.finish(id, BAILED);
  host.send({ type: 'started', id });
  roster.start(info);
  if (host.settings.repeat === 1)
    return recorder.finish(id, yield* runRepetition(recorder, info, retries, runAttempt, seat));

  let previous: Outcome | undefined;
  for (let left = selector.repeatsOf(id); left > 0; left--) {
    // Under --bail, a repetition that loses its worker is the last.
    host.send({ type: 'repeating', id, left: host.settings.bail ? 1 : left, previous });
    previous = yield* runRepetition(recorder, info, retries, runAttempt, seat, left);
    // The test's result may not show that this repetition took none of its snapshots.
    if (previous.status === 'skipped') roster.onUnreached?.(info);
    if (recorder.hasBailed || (host.settings.bail && previous.status === 'failed')) break;
  }
  recorder.finish(id, previous!);
}

function refuseDynamicTests({ kind, name }: TestNode, result: unknown): unknown {
  if (!isDynamicNode(Array.isArray(result) ? result[0] : result)) return result;
  throw new TypeError(`${name}() returned dynamic tests, which would never run. Replace @${kind} with @TestFactory.`);
}

export function* runCase(recorder: Recorder, open: OpenClass, test: TestNode, row: Case, seat?: Seat): Task {
  const { error, skip } = row;
  const info = infoOfCase(test, row);
  if (skip !== undefined) return recorder.finish(info.id, skipped(skip));
  if (error !== undefined) {
    const errors = recorder.describe([{ error, location: test.location }]);
    return recorder.finish(info.id, { status: 'failed', durationMs: 0, errors });
  }
  const mayRunAgain = test.retries > 0 || recorder.host.settings.repeat > 1;
  const freshRow = mayRunAgain && row.args.length > 0 ? keepRowFresh(recorder.host, open, test, row) : undefined;
  const plan = { open, test, row, name: info.name, freshRow };
  yield* runAttempts(
    recorder,
    info,
    test.retries,
    (activity, attempt) => attemptCase(recorder, plan, activity, attempt),
    seat,
  );
}

interface CasePlan {
  readonly open: OpenClass;
  readonly test: TestNode;
  readonly row: Case;
  readonly name: string;
  readonly freshRow?: ReturnType<typeof keepRowFresh>;
}

/** Not a closure: V8 gives each new generator function a prototype of its own, which slows all that touches it. */
function* attemptCase(recorder: Recorder, plan: CasePlan, activity: Activity, attempt: number): Task {
  const { open, test, row, name, freshRow } = plan;
  const args = freshRow ? yield* freshRow(activity) : row.args;
  const context = new AttemptContext(recorder.host, test, open.store, { activity, name, args, attempt });
  const call = (): unknown => {
    refuseHidingField(test, context.instance);
    return refuseDynamicTests(test, test.call(context.instance, args));
  };
  yield* withinLifecycle(activity, open, test, context, () => runBody(activity, test, context, call));
  yield* windUp(recorder, activity, test, context);
}
