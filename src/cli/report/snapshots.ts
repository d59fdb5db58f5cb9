import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatCount } from '../../../reporters/shared/text';
import type { RunEvent } from '../../events/events';
import { escapeLineBreaks, snapshotNameOf, type SnapshotChange, type SnapshotUse } from '../../snapshots/records';
import { isOrphan, saveSnapshotFile, snapshotFilesBeside } from '../../snapshots/saving/snapshot-folders';
import { withInlineSnapshots, type InlineEdit } from '../../snapshots/saving/write-inline';
import { readSnapshotFile, snapshotPathOf } from '../../snapshots/snapshot-file';
import { statOf } from '../../system/files';
import { projectPath } from '../../system/paths';
import { writeUserFile } from '../../system/user-files';
import { EXIT_MISUSED, messageOf } from '../exit-codes';
import type { Settings } from '../options/settings';
import type { RunReport } from './run-report';

const MAX_LISTED = 20;

interface FileNotes {
  /** For each test, those of its latest attempt. */
  readonly uses: Map<string, SnapshotUse[]>;
  /** The names of the tests that may not have reached all of their snapshots. */
  readonly cutShort: Set<string>;
  hasProblem?: boolean;
  isFinished?: boolean;
}

export interface RunExtent {
  /** Whether every test of the file was selected. */
  coversFile(file: string): boolean;
  readonly coversSuite: boolean;
}

/** Gathers what the tests of one run did with snapshots, and at its end writes them and finds the obsolete ones. */
export class SnapshotLedger {
  private readonly files = new Map<string, FileNotes>();
  private readonly counts = { written: 0, updated: 0, removed: 0 };
  private readonly obsolete: string[] = [];
  private readonly startedAt = Date.now();

  constructor(
    private readonly settings: Settings,
    private readonly report: RunReport,
  ) {}

  noteUse(file: string, use: SnapshotUse): void {
    const { uses } = this.notesOf(file);
    const earlier = uses.get(use.testId);
    if (earlier?.[0]!.attempt === use.attempt) earlier.push(use);
    else uses.set(use.testId, [use]);
  }

  note(event: RunEvent): void {
    if (event.type === 'file-finished') this.notesOf(event.file).isFinished = true;
    if (event.type !== 'test-finished' || event.status === 'passed') return;
    const { test } = event;
    const notes = this.notesOf(test.file);
    if (test.kind === 'problem') notes.hasProblem = true;
    // A failure among dynamic tests can keep the later ones from being made.
    else notes.cutShort.add(snapshotNameOf({ suites: test.suites, name: test.group ?? test.name }));
  }

  conclude({ coversFile, coversSuite }: RunExtent): void {
    const { root } = this.settings;
    const existing = snapshotFilesBeside([...this.files.keys()].map((file) => resolve(root, file)));
    const inline = new Map<string, (InlineEdit & SnapshotChange)[]>();
    for (const [file, notes] of existing.size > 0 ? this.files : [...this.files].filter(([, { uses }]) => uses.size)) {
      const path = snapshotPathOf(resolve(root, file));
      const stored = new Map<string, SnapshotChange | undefined>();
      for (const { at, change } of [...notes.uses.values()].flat()) {
        if (typeof at === 'string') stored.set(at, change);
        else (inline.get(at.path) ?? inline.set(at.path, []).get(at.path)!).push({ site: at, ...change! });
      }
      const isComplete = notes.isFinished === true && !notes.hasProblem && coversFile(file);
      if (stored.size > 0 || existing.has(path))
        this.writing(path, () => this.settleFile(path, stored, isComplete ? notes.cutShort : undefined));
    }
    for (const [path, edits] of inline) this.writing(path, () => this.settleSource(path, edits));
    for (const path of coversSuite ? [...existing].filter(isOrphan) : [])
      this.writing(path, () => this.dropOrphan(path));
    this.summarize();
  }

  private get mayRemove(): boolean {
    return this.settings.worker.snapshots.mode === 'all';
  }

  private notesOf(file: string): FileNotes {
    if (!this.files.has(file)) this.files.set(file, { uses: new Map(), cutShort: new Set() });
    return this.files.get(file)!;
  }

  private writing(path: string, write: () => void): void {
    try {
      write();
    } catch (error) {
      const shown = projectPath(this.settings.root, path);
      this.report.fail(EXIT_MISUSED, `Cannot write the snapshots in ${shown}: ${messageOf(error)}`);
    }
  }

  /** Without `cutShort`, nothing is known of the snapshots that were not used. */
  private settleFile(path: string, used: Map<string, SnapshotChange | undefined>, cutShort?: Set<string>): void {
    const file = readSnapshotFile(path);
    const starts = [...(cutShort ?? [])].flatMap((name) => [name, escapeLineBreaks(name)]);
    const isSpared = (key: string): boolean =>
      starts.some((name) => key.startsWith(`${name} `) || key.startsWith(`${name}: `));
    const unused = cutShort ? [...file.entries.keys()].filter((key) => !used.has(key) && !isSpared(key)) : [];
    const removed = this.mayRemove ? unused : [];
    if (!this.mayRemove) this.obsolete.push(...unused.map((key) => `${projectPath(this.settings.root, path)}: ${key}`));

    const changes = [...used].filter((entry): entry is [string, SnapshotChange] => entry[1] !== undefined);
    if (changes.length + removed.length === 0) return;
    for (const [key, { text }] of changes) file.entries.set(key, text);
    for (const key of removed) file.entries.delete(key);
    saveSnapshotFile(path, file);
    for (const [, { kind }] of changes) this.counts[kind]++;
    this.counts.removed += removed.length;
  }

  private settleSource(path: string, edits: readonly (InlineEdit & SnapshotChange)[]): void {
    if (statOf(path)!.ctimeMs > this.startedAt + 1) throw new Error('the file changed during the run. Run it again.');
    const bytes = readFileSync(path);
    const text = bytes.toString();
    if (!bytes.equals(Buffer.from(text))) throw new Error('the file is not UTF-8. Save it as that.');
    const mark = text.startsWith('\ufeff') ? '\ufeff' : '';
    const { source, missed } = withInlineSnapshots(text.slice(mark.length), path, edits);
    if (missed.length < edits.length) writeUserFile(path, mark + source);
    for (const edit of edits) if (!missed.includes(edit)) this.counts[edit.kind]++;
    if (missed.length === 0) return;
    const { line, matcher } = missed[0]!.site;
    throw new Error(
      `line ${line} has no call of ${matcher} that could hold its one value as a literal. Use toMatchSnapshot() there.`,
    );
  }

  private dropOrphan(path: string): void {
    if (!this.mayRemove)
      return void this.obsolete.push(`${projectPath(this.settings.root, path)}: its test file is gone`);
    const file = readSnapshotFile(path);
    if (file.fault !== undefined) return;
    saveSnapshotFile(path, { ...file, entries: new Map() });
    this.counts.removed += file.entries.size;
  }

  private summarize(): void {
    const { report, obsolete, settings } = this;
    const done = Object.entries(this.counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
    if (done.length > 0) report.notify('info', `Snapshots: ${done.join(', ')}.`);
    if (settings.flags.updateSnapshots && !this.mayRemove)
      report.notify('warning', '-u was ignored, since no snapshot is written on CI. To allow it, set CI=false.');
    if (obsolete.length === 0) return;
    const lines = obsolete.sort().slice(0, MAX_LISTED);
    if (obsolete.length > MAX_LISTED) lines.push(`and ${obsolete.length - MAX_LISTED} more`);
    const heading = `${formatCount(obsolete.length, 'obsolete snapshot')}, which no test uses. -u removes such snapshots.`;
    report.notify('warning', [heading, ...lines].join('\n  '));
  }
}
