import { AsyncLocalStorage } from 'node:async_hooks';
import { defineAnnotation, intercept } from 'annot-test/annotations';

export interface User {
  name: string;
  permissions: readonly string[];
}

export class PermissionError extends Error {
  override name = 'PermissionError';
}

/** The current user needs this permission to call the method. Where it is repeated, they need each one. */
export const Permission = defineAnnotation('Permission', {
  targets: ['method'],
  repeatable: true,
  defaults: { value: '' },
  required: ['value'],
});

const currentUser = new AsyncLocalStorage<User>();

/** Makes `user` the current one for all that `action` does, also after an `await`. */
export function runAs<Result>(user: User, action: () => Result): Result {
  return currentUser.run(user, action);
}

// Beside the definition, so that no module can use the annotation without the check.
intercept(Permission, ({ name, values, proceed }) => {
  const user = currentUser.getStore();
  if (user?.permissions.includes(values.value)) return proceed();
  throw new PermissionError(`${user?.name ?? 'A guest'} needs '${values.value}' to call ${String(name)}().`);
});
