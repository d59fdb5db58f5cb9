// The format of Jest and Vitest, so that each runner reads what the other wrote.
import { basename, dirname, join } from 'node:path';
import { isFile, readSource } from '../system/files';
import { JEST_NAMING } from './records';

export const SNAPSHOT_FOLDER = '__snapshots__';

export interface SnapshotFile {
  readonly header: string;
  readonly entries: Map<string, string>;
  /** Why it could not be read. It then has no entries. */
  readonly fault?: string;
}

export function snapshotPathOf(testPath: string): string {
  return join(dirname(testPath), SNAPSHOT_FOLDER, `${basename(testPath)}.snap`);
}

export function readSnapshotFile(path: string, naming = JEST_NAMING): SnapshotFile {
  const empty = { header: naming.header, entries: new Map<string, string>() };
  try {
    const text = isFile(path) ? readSource(path) : '';
    if (text.trim() === '') return empty;
    const header = /^\/\/ (?:Jest Snapshot v1,|Vitest Snapshot v1\b).*/.exec(text)?.[0];
    if (!header) return { ...empty, fault: `it does not start with '${naming.header.split(',')[0]}'` };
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
