import type { DynamicTest } from '../../api/dynamic-test';
import { MAX_ROWS } from '../../api/marks/tests';
import type { TestInfo } from '../../events/events';
import type { Activity } from './activity';
import { AttemptContext } from './contexts';
import type { OpenClass } from './lifecycle';
import { skipped, type Recorder } from './recorder';
import { DynamicSource } from '../plan/dynamic-source';
import { Overlap, type Seat } from '../sharing/overlap';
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

async function* dynamicTestsOf(
  activity: Activity,
  test: TestNode,
  context: AttemptContext,
): AsyncGenerator<DynamicTest> {
  const place = { during: `@TestFactory ${test.name}()`, location: test.location, timeout: test.timeout };
  let source: DynamicSource | undefined;
  await activity.step(place, async () => {
    refuseHidingField(test, context.instance);
    source = new DynamicSource(test, await test.call(context.instance, []));
  });
  for (let given = 0; activity.isClean && given <= LAZY_TESTS; given++) {
    let batch: DynamicTest[] = [];
    await activity.step(place, async () => {
      const taken = await source!.take(given < LAZY_TESTS ? 1 : MAX_ROWS - given + 1);
      if (given + taken.length > MAX_ROWS) throw tooMany(test, 'dynamic tests');
      batch = taken;
    });
    if (batch.length === 0 || !activity.isClean) break;
    yield* batch;
  }
  // Lets a generator that was given up on run its `finally` blocks. One that timed out is still busy.
  if (source && !activity.isClean && !activity.signal.aborted) await activity.step(place, () => source!.close());
}

/** The each-hooks run once around the whole factory, as in JUnit. Up to `limit` of its tests overlap. */
export async function runFactory(recorder: Recorder, open: OpenClass, test: TestNode, limit: number): Promise<void> {
  const { host, selector } = recorder;
  const factory = recorder.begin(test.info, 'test');
  const outer = new AttemptContext(host, test, open.store, {
    activity: factory,
    name: test.info.name,
    args: [],
    attempt: 1,
  });
  const overlap = new Overlap(host);
  let count = 0;

  const runDynamicTest = (info: TestInfo, { name, run }: DynamicTest, seat?: Seat): Task =>
    runAttempts(
      recorder,
      info,
      test.retries,
      function* (activity, attempt) {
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
      },
      seat,
    );
  const runIfSelected = async (index: number, made: DynamicTest): Promise<void> => {
    const row = { index, name: made.name };
    const info = infoOfCase(test, row);
    const isSelected = selector.selects(test, info);
    recorder.roster.declareRows(test, [row], isSelected ? [row] : []);
    if (!isSelected) return;
    recorder.plan(test, [row]);
    const run = (seat?: Seat): Task => runDynamicTest(info, made, seat);
    await perform(limit === 1 ? run() : overlap.start(limit, { here: new Map() }, run));
  };
  const runAll = async (): Promise<void> => {
    const failed = selector.failedRowsOf(test);
    const passedOver = new Map<number, DynamicTest>();
    for await (const made of dynamicTestsOf(factory, test, outer)) {
      count++;
      if (failed?.matches(count, made.name) === false) {
        passedOver.set(count, made);
        recorder.roster.declareRows(test, [{ index: count, name: made.name }], []);
      } else await runIfSelected(count, made);
    }
    if (failed?.areAllFound === false) for (const [index, made] of passedOver) await runIfSelected(index, made);
  };
  await perform(
    withinLifecycle(factory, open, test, outer, function* () {
      yield runAll();
      yield* overlap.drain();
    }),
  );
  await perform(windUp(recorder, factory, test, outer));

  const setback = recorder.setbackOf(factory) ?? (count === 0 ? skipped('the factory made no tests') : undefined);
  if (setback) recorder.finish(test.info.id, setback);
  else recorder.closePlaceholder(test);
  test.cases = [];
}
