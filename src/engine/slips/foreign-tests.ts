import type { ForeignTests } from '../host';
import type { Recorder } from '../run/recorder';
import { problemInfo } from '../plan/tree';

/** Waits for the tests of another runner, each within the run's timeout, and reports those that failed. */
export async function awaitForeignTests(recorder: Recorder, file: string, tests: ForeignTests): Promise<void> {
  const { listOnly, timeout } = recorder.host.settings;
  const info = problemInfo(file, undefined, 'other-runner', `the tests of ${tests.runner}`);
  if (listOnly || tests.isGivenUp || recorder.selector.isFinished(info.id)) return;
  const { location } = info;
  const activity = recorder.begin(info, 'file');
  const progress = tests.settle();
  for (let isDone = false; !isDone && activity.isClean;) {
    await activity.step({ during: `A test of ${tests.runner}`, location, timeout }, async () => {
      isDone = (await progress.next()).done === true;
    });
  }
  recorder.end(activity);
  for (const { name, error } of tests.takeFailures()) {
    recorder.problem({ ...info, name: `${name} (${tests.runner})` }, recorder.describe([{ error, location }]));
  }
  tests.isGivenUp = !activity.isClean;
  if (tests.isGivenUp) recorder.problem(info, recorder.describe(activity.failures));
}
