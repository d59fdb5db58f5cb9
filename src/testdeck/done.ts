import { findMemberFacts, type VariableFacts } from '../annotations/source-facts';
import type { AnyClass, AnyFunction } from '../annotations/types';
import { isThenable } from '../api/assertions/assert-all';

export type Done = (error?: unknown) => void;

function looksLikeDone({ name, type }: VariableFacts): boolean {
  const isFunction = type?.union.some(({ kind }) => kind === 'function') || /Done$/.test(type?.text ?? '');
  return isFunction || /^_?(?:done|cb|callback|finish|next|end)$/i.test(name);
}

/** With `@params`, testdeck passes `done` first and mocha-typescript passes it last. The declaration tells which. */
function takesDoneLast(type: AnyClass, name: string): boolean {
  const [first, second] = findMemberFacts(type, name, false)?.facts.parameters ?? [];
  if (!first || !second || first.name === 'done') return false;
  const isDestructured = first.name === '';
  return isDestructured || second.name === 'done' || (looksLikeDone(second) && !looksLikeDone(first));
}

/** Calls a test or a hook. One that declares a parameter more than it is given ends when it calls that. */
export function callWithDone(
  type: AnyClass,
  name: string,
  method: AnyFunction,
  receiver: object,
  args: readonly unknown[],
): unknown {
  if (method.length <= args.length) return Reflect.apply(method, receiver, args);
  let isDone = false;
  let done: Done;
  const ended = new Promise<void>((resolve, reject) => {
    done = (error) => {
      if (isDone) throw new Error(`${name}() called done() more than once. Call it once.`, { cause: error });
      isDone = true;
      if (error) reject(error);
      else resolve();
    };
  });
  const allArgs = args.length > 0 && takesDoneLast(type, name) ? [...args, done!] : [done!, ...args];
  const result: unknown = Reflect.apply(method, receiver, allArgs);
  return isThenable(result) ? Promise.all([result, ended]) : ended;
}
