import { getAnnotatedMembers } from '../../annotations/reflect';
import { Shared } from '../../api/marks/resource';
import type { Outcome } from '../host';
import type { ClassNode, SuiteNode } from '../plan/tree';
import type { OpenClass } from '../run/lifecycle';
import type { Recorder } from '../run/recorder';

export function hasSharedFields({ members = [] }: SuiteNode): boolean {
  return members.some(({ kind, uses }) => kind === 'field' && uses.some(({ annotation }) => annotation === Shared));
}

/** Waits for the resources of a class, and fills its static fields. Gives an outcome for its tests if one fails. */
export async function startResources(recorder: Recorder, open: OpenClass): Promise<Outcome | undefined> {
  const { host } = recorder;
  const { type, location } = open.node as ClassNode;
  const fields = getAnnotatedMembers(Shared, type);
  const answers = await host.whileWaiting(
    Promise.allSettled(fields.map(({ values }) => host.useResource(values.resource.address))),
  );
  const failures = answers.flatMap((answer) =>
    answer.status === 'rejected' ? { error: answer.reason, location } : [],
  );
  if (failures.length > 0) return { status: 'failed', durationMs: 0, errors: recorder.describe(failures) };

  const filled = fields.map((field, index) => ({
    field,
    value: (answers[index] as PromiseFulfilledResult<unknown>).value,
  }));
  for (const { field, value } of filled.filter(({ field }) => field.static))
    field.set(Object.hasOwn(type, field.name) ? type : field.declaringClass, value);
  open.fillInstance = (instance) => {
    for (const { field, value } of filled) if (!field.static) field.set(instance, value);
  };
  return undefined;
}
