import type { MemberName } from '../annotations/types';

const CLOSERS: readonly MemberName[] = [Symbol.asyncDispose, Symbol.dispose, 'close'];

/** The function that releases a resource, if it has one. */
export function closerOf(value: unknown, names: readonly MemberName[] = CLOSERS): (() => unknown) | undefined {
  const resource = value as Record<MemberName, unknown> | null | undefined;
  const name = names.find((candidate) => typeof resource?.[candidate] === 'function');
  return name === undefined ? undefined : () => (resource![name] as () => unknown)();
}
