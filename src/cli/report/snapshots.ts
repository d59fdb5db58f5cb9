import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { formatCount } from '../../../reporters/shared/text';
import type { RunEvent } from '../../events/events';
import {
  escapeLineBreaks,
  JEST_NAMING,
  snapshotNameOf,
  type SnapshotNaming,
  type SnapshotChange,
  type SnapshotUse,
} from '../../snapshots/records';
import { orphansAmong, saveSnapshotFile, snapshotFilesBeside } from '../../snapshots/saving/snapshot-folders';
import { withInlineSnapshots, type InlineEdit } from '../../snapshots/saving/write-inline';
import { readSnapshotFile, snapshotPathOf } from '../../snapshots/snapshot-file';
import { statOf } from '../../system/files';
import { projectPath } from '../../system/paths';
import { writeUserFile } from '../../system/user-files';
import { EXIT_FAILED, EXIT_MISUSED, messageOf } from '../exit-codes';
import type { Settings } from '../options/settings';
import type { RunReport } from './run-report';

const MAX_LISTED = 20;

interface FileNotes {
  naming: SnapshotNaming;
  readonly stored: Map<string, SnapshotChange | undefined>;
  /** The names under which code stands that may not have reached all of its snapshots. */
  readonly cutShort: Set<string>;
  /** How many tests are yet to say which snapshots they used. */
  waiting: number;
  /** Any of its snapshots may not have been reached. */
  isInDoubt?: boolean;
  isFinished?: boolean;
}

/** Whether the key is one of the names, followed by more of a title, a hint or a number. */
function standsUnder(key: string, names: ReadonlySet<string>): boolean {
  for (let at = key.indexOf(' '); at >= 0; at = key.indexOf(' ', at + 1))
    if (names.has(key.slice(0, at)) || (key[at - 1] === ':' && names.has(key.slice(0, at - 1)))) return true;
  return false;
}

export interface RunExtent {
  /** Whether every test of the file was selected. */
  coversFile(file: string): boolean;
  readonly coversSuite: boolean;
}

/** Gathers what the tests of one run did with snapshots, and at its end writes them and finds the obsolete ones. */
export class SnapshotLedger {
  private readonly files = new Map<string, FileNotes>();
  /** For each source, by place and text, since many tests can reach one call. */
  private readonly inline = new Map<string, Map<string, InlineEdit & SnapshotChange>>();
  /** The files that are one snapshot each. */
  private readonly wholeFiles = new Map<string, SnapshotChange | undefined>();
  private readonly counts = { written: 0, updated: 0, removed: 0 };
  private readonly obsolete: string[] = [];
  private hasRefusedObsolete = false;
  private readonly startedAt = Date.now();

  constructor(
    private readonly settings: Settings,
    private readonly report: RunReport,
  ) {}

  noteUse(file: string, note: SnapshotUse): void {
    const notes = this.notesOf(file);
    if ('isWaiting' in note) notes.waiting += note.isWaiting ? 1 : -1;
    else if ('naming' in note) notes.naming = note.naming;
    else if ('unreached' in note) {
      if (note.unreached === null) notes.isInDoubt = true;
      else notes.cutShort.add(note.unreached);
    } else if (typeof note.at === 'string') notes.stored.set(note.at, note.change ?? notes.stored.get(note.at));
    else if ('wholeFile' in note.at)
      this.wholeFiles.set(note.at.wholeFile, note.change ?? this.wholeFiles.get(note.at.wholeFile));
    else {
      const { path, line, column } = note.at;
      const edits = this.inline.get(path) ?? this.inline.set(path, new Map()).get(path)!;
      edits.set(`${line}:${column}:${note.change!.text}`, { site: note.at, ...note.change! });
    }
  }

  note(event: RunEvent): void {
    if (event.type === 'file-finished') this.notesOf(event.file).isFinished = true;
    if (event.type !== 'test-finished' || event.status === 'passed') return;
    const { test } = event;
    const notes = this.notesOf(test.file);
    if (test.kind === 'problem') notes.isInDoubt = true;
    // A failure among dynamic tests can keep the later ones from being made.
    else notes.cutShort.add(snapshotNameOf({ suites: test.suites, name: test.group ?? test.name }, notes.naming));
  }

  conclude({ coversFile, coversSuite }: RunExtent): void {
    const { root } = this.settings;
    const existing = snapshotFilesBeside([...this.files.keys()].map((file) => resolve(root, file)));
    for (const [file, { naming, stored, cutShort, waiting, isFinished, isInDoubt }] of this.files) {
      if (existing.size + stored.size === 0) continue;
      const path = snapshotPathOf(resolve(root, file));
      const isComplete = isFinished === true && !isInDoubt && waiting === 0 && coversFile(file);
      if (stored.size > 0 || existing.has(path))
        this.writing(path, () => this.settleFile(path, naming, stored, isComplete ? cutShort : undefined));
    }
    for (const [path, edits] of this.inline) this.writing(path, () => this.settleSource(path, [...edits.values()]));
    for (const [path, change] of this.wholeFiles) {
      existing.delete(path);
      if (change) this.writing(path, () => (writeUserFile(path, change.text), this.counts[change.kind]++));
    }
    for (const path of coversSuite ? orphansAmong(existing) : []) this.writing(path, () => this.dropOrphan(path));
    this.summarize();
  }

  private get mayRemove(): boolean {
    return this.settings.snapshotMode === 'all';
  }

  private hasChanged(path: string): boolean {
    return (statOf(path)?.ctimeMs ?? 0) > this.startedAt + 1;
  }

  private notesOf(file: string): FileNotes {
    if (!this.files.has(file))
      this.files.set(file, { naming: JEST_NAMING, stored: new Map(), cutShort: new Set(), waiting: 0 });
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
  private settleFile(
    path: string,
    naming: SnapshotNaming,
    used: Map<string, SnapshotChange | undefined>,
    cutShort?: Set<string>,
  ): void {
    const file = readSnapshotFile(path, naming);
    const spared = new Set([...(cutShort ?? [])].flatMap((name) => [name, escapeLineBreaks(name)]));
    const unused = cutShort
      ? [...file.entries.keys()].filter((key) => !used.has(key) && !standsUnder(key, spared))
      : [];
    // What was put there during the run, as by a checkout, belongs to tests that this run has not seen.
    const removed = this.mayRemove && !this.hasChanged(path) ? unused : [];
    if (removed.length === 0)
      this.obsolete.push(...unused.map((key) => `${projectPath(this.settings.root, path)}: ${key}`));
    if (unused.length > 0 && naming.refusesObsolete && this.settings.snapshotMode === 'none')
      this.hasRefusedObsolete = true;

    const changes = [...used].filter((entry): entry is [string, SnapshotChange] => entry[1] !== undefined);
    if (changes.length + removed.length === 0) return;
    if (file.fault !== undefined && !(this.mayRemove && cutShort?.size === 0)) {
      throw new Error(
        `the file cannot be read (${file.fault}), and to write it anew would drop the snapshots of tests that did not run to their end. Mend it, or run all of its tests with -u.`,
      );
    }
    for (const [key, { text }] of changes) file.entries.set(key, text);
    for (const key of removed) file.entries.delete(key);
    saveSnapshotFile(path, file);
    for (const [, { kind }] of changes) this.counts[kind]++;
    this.counts.removed += removed.length;
  }

  private settleSource(path: string, edits: readonly (InlineEdit & SnapshotChange)[]): void {
    if (this.hasChanged(path)) throw new Error('the file changed during the run. Run it again.');
    const bytes = readFileSync(path);
    const text = bytes.toString();
    if (!bytes.equals(Buffer.from(text))) throw new Error('the file is not UTF-8. Save it as that.');
    const mark = text.startsWith('\ufeff') ? '\ufeff' : '';
    writeUserFile(path, mark + withInlineSnapshots(text.slice(mark.length), path, edits));
    for (const { kind } of edits) this.counts[kind]++;
  }

  private dropOrphan(path: string): void {
    if (!this.mayRemove)
      return void this.obsolete.push(`${projectPath(this.settings.root, path)}: its test file is gone`);
    const file = readSnapshotFile(path);
    if (file.fault !== undefined) {
      const shown = projectPath(this.settings.root, path);
      return this.report.notify('warning', `${shown} has no test file, but cannot be read as snapshots. It was kept.`);
    }
    saveSnapshotFile(path, { ...file, entries: new Map() });
    this.counts.removed += file.entries.size;
  }

  private summarize(): void {
    const { report, obsolete, settings } = this;
    const done = Object.entries(this.counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
    if (done.length > 0) report.notify('info', `Snapshots: ${done.join(', ')}.`);
    if (settings.invocation.updateSnapshots && !this.mayRemove)
      report.notify('warning', '-u was ignored, since no snapshot is written on CI. To allow it, set CI=false.');
    if (obsolete.length === 0) return;
    const lines = obsolete.sort().slice(0, MAX_LISTED);
    if (obsolete.length > MAX_LISTED) lines.push(`and ${obsolete.length - MAX_LISTED} more`);
    const heading = `${formatCount(obsolete.length, 'obsolete snapshot')}, which no test uses. -u removes such snapshots.`;
    const message = [heading, ...lines].join('\n  ');
    if (this.hasRefusedObsolete)
      report.fail(EXIT_FAILED, `${message}\nAs in Vitest, those of its files fail a run on CI.`);
    else report.notify('warning', message);
  }
}
