import { DynamicTest } from '../../api/dynamic-test';
import { MAX_ROWS } from '../../api/tests';
import type { TestInfo } from '../../events/events';
import type { Activity } from './activity';
import { AttemptContext } from './contexts';
import { invoke, type OpenClass } from './lifecycle';
import { skipped, type Recorder } from './recorder';
import { showArgument } from '../plan/row-names';
import { infoOfCase, tooMany } from '../plan/rows';
import { runAttempts, runBody, windUp, withinLifecycle } from './run-test';
import { refuseHidingField } from '../slips/hidden-members';
import { perform, type Task } from './task';
import type { TestNode } from '../plan/tree';

/**
 * Up to here, each dynamic test runs before the next is asked for, as in JUnit. The rest are read ahead, so that
 * an endless generator is refused in a moment and not after a million tests.
 */
const LAZY_TESTS = 1000;

type Source = Iterator<unknown> | AsyncIterator<unknown>;

function iterate(test: TestNode, result: unknown): Source {
  const made = (result instanceof DynamicTest ? [result] : result) as Iterable<unknown> & AsyncIterable<unknown>;
  const open = typeof made === 'object' ? (made?.[Symbol.asyncIterator] ?? made?.[Symbol.iterator]) : undefined;
  if (open) return open.call(made);
  throw new TypeError(
    `${test.name}() returned ${showArgument(result)}. Return an array of dynamicTest values, or yield them.`,
  );
}

/** Takes up to `count` tests from the source. Fewer mean that it has ended. */
async function take(test: TestNode, source: Source, count: number): Promise<DynamicTest[]> {
  const taken: DynamicTest[] = [];
  while (taken.length < count) {
    const step = source.next();
    const { done, value } = step instanceof Promise ? await step : step;
    if (done) break;
    if (!(value instanceof DynamicTest)) {
      throw new TypeError(
        `${test.name}() gave ${showArgument(value)}, which is no test. Make it with dynamicTest(name, fn).`,
      );
    }
    taken.push(value);
  }
  return taken;
}

async function* dynamicTestsOf(
  activity: Activity,
  test: TestNode,
  context: AttemptContext,
): AsyncGenerator<DynamicTest> {
  const place = { during: `@TestFactory ${test.name}()`, location: test.location, timeout: test.timeout };
  let source: Source | undefined;
  await activity.step(place, async () => {
    refuseHidingField(test, test.parent, context.instance);
    source = iterate(test, await invoke(test, test.parent, context.instance, []));
  });
  for (let given = 0; activity.isClean && given <= LAZY_TESTS; given++) {
    let batch: DynamicTest[] = [];
    await activity.step(place, async () => {
      const taken = await take(test, source!, given < LAZY_TESTS ? 1 : MAX_ROWS - given + 1);
      if (given + taken.length > MAX_ROWS) throw tooMany(test, 'dynamic tests');
      batch = taken;
    });
    if (batch.length === 0 || !activity.isClean) break;
    yield* batch;
  }
  // Lets a generator that was given up on run its `finally` blocks. One that timed out is still busy.
  if (source && !activity.isClean && !activity.signal.aborted) await activity.step(place, () => source!.return?.());
}

/** The each-hooks run once around the whole factory, as in JUnit. */
export async function runFactory(recorder: Recorder, open: OpenClass, test: TestNode): Promise<void> {
  const { host, selector } = recorder;
  const factory = recorder.begin(test.info, 'test');
  const outer = new AttemptContext(host, test, open.store, {
    activity: factory,
    name: test.info.name,
    args: [],
    attempt: 1,
  });
  let count = 0;

  const runDynamicTest = (info: TestInfo, { name, run }: DynamicTest): Task =>
    runAttempts(recorder, info, test.retries, function* (activity, attempt) {
      const context = new AttemptContext(host, test, open.store, {
        activity,
        name,
        args: [],
        attempt,
        outerStore: outer.store,
      });
      context.instances = outer.instances;
      activity.context = context;
      yield* runBody(activity, test, context, run);
      yield* windUp(recorder, activity, test, context);
    });
  const runIfSelected = async (index: number, made: DynamicTest): Promise<void> => {
    const row = { index, name: made.name };
    const info = infoOfCase(test, row);
    if (!selector.selects(test, info)) return;
    recorder.plan(test, [row]);
    await perform(runDynamicTest(info, made));
  };
  const runAll = async (): Promise<void> => {
    const failed = selector.failedRowsOf(test);
    const passedOver = new Map<number, DynamicTest>();
    for await (const made of dynamicTestsOf(factory, test, outer)) {
      count++;
      if (failed?.matches(count, made.name) === false) passedOver.set(count, made);
      else await runIfSelected(count, made);
    }
    if (failed?.areAllFound === false) for (const [index, made] of passedOver) await runIfSelected(index, made);
  };
  await perform(
    withinLifecycle(factory, open, test, outer, function* () {
      yield runAll();
    }),
  );
  await perform(windUp(recorder, factory, test, outer));

  const setback = recorder.setbackOf(factory) ?? (count === 0 ? skipped('the factory made no tests') : undefined);
  if (setback) recorder.finish(test.info.id, setback);
  else recorder.closePlaceholder(test);
  test.cases = [];
}
