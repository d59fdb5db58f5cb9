// Jest's format, so that either runner reads what the other wrote.
import { basename, dirname, join } from 'node:path';
import { isFile, readSource } from '../system/files';

export const SNAPSHOT_FOLDER = '__snapshots__';

const HEADER = '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing';

export interface SnapshotFile {
  readonly header: string;
  readonly entries: Map<string, string>;
  /** Why it could not be read. It then has no entries. */
  readonly fault?: string;
}

export function snapshotPathOf(testPath: string): string {
  return join(dirname(testPath), SNAPSHOT_FOLDER, `${basename(testPath)}.snap`);
}

export function readSnapshotFile(path: string): SnapshotFile {
  const empty = { header: HEADER, entries: new Map<string, string>() };
  try {
    const text = isFile(path) ? readSource(path) : '';
    if (text.trim() === '') return empty;
    const header = /^\/\/ Jest Snapshot v1,.*/.exec(text)?.[0];
    if (!header) return { ...empty, fault: "it does not start with '// Jest Snapshot v1'" };
    const exports = Object.create(null) as Record<string, unknown>;
    new Function('exports', text)(exports);
    return { header, entries: new Map(Object.entries(exports).map(([key, value]) => [key, String(value)])) };
  } catch (error) {
    return { ...empty, fault: (error as Error).message };
  }
}

export function asTemplate(text: string): string {
  return `\`${text.replace(/`|\\|\$\{/g, '\\$&')}\``;
}

export function printSnapshotFile({ header, entries }: SnapshotFile): string {
  const keys = [...entries.keys()].sort(require('natural-compare') as (left: string, right: string) => number);
  const statements = keys.map((key) => `exports[${asTemplate(key)}] = ${asTemplate(entries.get(key)!)};`);
  return `${[header, ...statements].join('\n\n')}\n`;
}
