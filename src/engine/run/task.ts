/**
 * Work that yields whatever it may have to wait for. It stands in for an async function on the way of every test:
 * most steps finish at once, and each promise costs a call of the hook that traces stray errors.
 */
export type Task<Result = void> = Generator<void | Promise<void>, Result, void>;

export async function perform<Result>(task: Task<Result>): Promise<Result> {
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) return step.value;
    if (step.value) await step.value;
  }
}
