import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunEvent } from '../../events/events';
import { parseRowId } from '../../events/rows';
import { makeStateFolder } from '../../system/state-folder';
import { isWholeFile, keyOf, type Selection } from '../files/find-files';

interface FileRecord {
  durationMs?: number;
  /** From the id of each failed test to its name. */
  failed: Map<string, string>;
}

type Stored = [file: string, durationMs: number | null, failed: [id: string, name: string][]][];

const REPEATED_TITLE = /~\d+(?:[.[]|$)/;

/** What each file did when it last ran. It is disposable, like the cache. */
export class LastResults {
  private readonly files = new Map<string, FileRecord>();
  private readonly path: string;
  private readonly failedNow = new Set<string>();

  constructor(private readonly stateFolder: string) {
    this.path = join(stateFolder, 'last-results.json');
    try {
      for (const [file, durationMs, failed] of JSON.parse(readFileSync(this.path, 'utf8')) as Stored) {
        // An earlier release kept no names. A row that cannot be found by its name runs with all its neighbours.
        const named = failed.map((entry): [string, string] =>
          Array.isArray(entry) ? [String(entry[0]), String(entry[1])] : [String(entry), ''],
        );
        this.files.set(file, { durationMs: Number(durationMs) || undefined, failed: new Map(named) });
      }
    } catch {
      this.files.clear();
    }
  }

  durationOf(selection: Selection): number | undefined {
    return this.files.get(keyOf(selection))?.durationMs;
  }

  isFailing(selection: Selection): boolean {
    return (this.files.get(keyOf(selection))?.failed.size ?? 0) > 0;
  }

  /** Narrows files to the tests that failed. An argument that names tests itself stays as it is. */
  onlyFailed(selections: readonly Selection[]): Selection[] {
    return selections.flatMap((selection) => {
      const failed = [...(this.files.get(keyOf(selection))?.failed ?? [])];
      if (failed.length === 0) return [];
      if (!isWholeFile(selection)) return selection;
      const rowNames = failed.filter(([id]) => parseRowId(id));
      return { ...selection, ids: failed.map(([id]) => id), idsMayBeStale: true, rowNames };
    });
  }

  /** `coversAll` says whether each earlier failure of a file, known by `keyOf`, had its chance to happen again. */
  note(event: RunEvent, coversAll: (key: string) => boolean): void {
    if (event.type === 'test-finished' && event.status === 'failed') {
      this.recordOf(keyOf(event.test)).failed.set(event.test.id, event.test.name);
      this.failedNow.add(event.test.id);
    } else if (event.type === 'test-finished' && event.status === 'passed') {
      const { id, name, group } = event.test;
      const failed = this.files.get(keyOf(event.test))?.failed;
      // Another row, or another test of the same title, may have moved into the place of the one that failed.
      if (failed?.size && (group === undefined || failed.get(id) === name) && !REPEATED_TITLE.test(id))
        failed.delete(id);
    } else if (event.type === 'file-finished' && coversAll(keyOf(event))) {
      const record = this.recordOf(keyOf(event));
      record.durationMs = Math.ceil(event.durationMs);
      for (const id of record.failed.keys()) if (!this.failedNow.has(id)) record.failed.delete(id);
    }
  }

  /** Call this after each run. */
  save(): void {
    this.failedNow.clear();
    const stored: Stored = Array.from(this.files, ([file, record]) => [
      file,
      record.durationMs ?? null,
      [...record.failed],
    ]);
    try {
      makeStateFolder(this.stateFolder);
      writeFileSync(`${this.path}.${process.pid}`, JSON.stringify(stored));
      renameSync(`${this.path}.${process.pid}`, this.path);
    } catch {
      // A read-only project still runs its tests.
    }
  }

  private recordOf(file: string): FileRecord {
    let record = this.files.get(file);
    if (!record) this.files.set(file, (record = { failed: new Map() }));
    return record;
  }
}
