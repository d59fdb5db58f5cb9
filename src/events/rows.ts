import type { TestInfo } from './events';

/** `index` counts from 1. */
export function rowIdOf(methodId: string, index: number): string {
  return `${methodId}[${index}]`;
}

export function parseRowId(id: string): { methodId: string; index: number } | undefined {
  const at = id.endsWith(']') ? id.lastIndexOf('[') : -1;
  const index = at < 0 ? NaN : Number(id.slice(at + 1, -1));
  return index >= 1 ? { methodId: id.slice(0, at), index } : undefined;
}

/** Describes a row, a repetition or a dynamic test of a method. */
export function rowInfoOf(method: TestInfo, index: number, name: string): TestInfo {
  // Spelled out, because a copy made by spreading is slow to make and takes twice the room.
  const { kind, file, className, suites, location, tags, useCases } = method;
  const id = rowIdOf(method.id, index);
  return {
    id,
    kind,
    file,
    className,
    method: method.method,
    suites,
    name,
    location,
    tags,
    useCases,
    group: method.name,
  };
}
