import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import type { Listing } from '../cli/formats';
import { list } from '../cli/list';
import { changeTimeOf, notRunSince } from './freshness';
import { itemsIn, nodeOf, type ProjectTree } from './project-tree';

export const DOES_NOT_LOAD = 'Fix this error, which keeps the file from loading.';

const BACKGROUND_BATCH = 100;
/** When more test files than this use a changed file, only those that surely change, or are open, load at once. */
const MAX_DEPENDENTS = 25;
const MAY_MEND_A_FILE = /\.(?:[cm]?[jt]sx?|json)$/;

/** One project at a time loads in the background. */
let background = Promise.resolve();

function describeProblem({ test, errors }: Listing['problems'][number]): string {
  const faults = errors.map(({ type, message, location = test.location }) =>
    type === 'Misuse' ? message : `${location.file}:${location.line}  ${type}: ${message}`,
  );
  const remedy = test.id.endsWith('@load') ? [DOES_NOT_LOAD] : [];
  return [...remedy, ...faults].join('\n');
}

/** Fills a project's files with their tests, and again when they change. */
export class FileLoader {
  /** For each file that is loaded or loading: the latest request, since an earlier one may end later. */
  private readonly requests = new Map<string, Promise<void>>();
  private readonly uses = new Map<string, readonly string[]>();
  private next?: { files: Set<string>; done: Promise<void> };
  private foreground = Promise.resolve();

  constructor(
    private readonly tree: ProjectTree,
    private readonly signal: AbortSignal,
  ) {}

  /** Loads a file that somebody is waiting for. Those asked for meanwhile share one command. */
  resolve(file: string): Promise<void> {
    if (!this.next) {
      const files = new Set<string>();
      this.foreground = this.foreground.then(() => {
        this.next = undefined;
        return this.load(
          [...files].filter((wanted) => !this.uses.has(wanted)),
          false,
        );
      });
      this.next = { files, done: this.foreground };
    }
    this.next.files.add(file);
    return this.next.done;
  }

  /** Loads what is not up to date: at once the files that are open or have been shown, and then the others. */
  catchUp(): void {
    const { files } = this.tree;
    for (const file of this.uses.keys()) if (!files.has(file)) this.forget(file);
    for (const file of this.openFiles) if (files.has(file) && !this.requests.has(file)) void this.resolve(file);
    background = background.then(async () => {
      while (!this.signal.aborted) {
        const stale = [...files.keys()].filter((file) => !this.requests.has(file) && this.loadsUnasked(file));
        if (stale.length === 0) return;
        await this.load(stale.slice(0, BACKGROUND_BATCH), true);
      }
    });
  }

  /** `paths` were changed, added or removed. */
  follow(paths: readonly string[]): void {
    const { project, files } = this.tree;
    const changed = new Set(paths.map((path) => project.fileAt(path)));
    const dependents = [...this.uses].flatMap(([file, used]) => (used.some((use) => changed.has(use)) ? file : []));
    const open = new Set(this.openFiles);
    const isDeclaredThere = (file: string): boolean =>
      (files.get(file) ?? []).flatMap(itemsIn).some(({ uri }) => changed.has(project.fileAt(uri!.fsPath)));
    const mayMend = paths.some((path) => MAY_MEND_A_FILE.test(path));
    const broken = mayMend ? [...files].filter(([, items]) => items.some(({ error }) => error)) : [];
    const affected = [
      ...[...changed].filter((file) => this.requests.has(file)),
      ...dependents.filter((file) => dependents.length <= MAX_DEPENDENTS || open.has(file) || isDeclaredThere(file)),
      ...broken.map(([file]) => file),
    ];
    this.markOutdated([...changed, ...dependents], changed);
    for (const file of affected) this.forget(file);
    // So many come from a change of branch, and not from somebody who is waiting.
    if (affected.length <= BACKGROUND_BATCH) for (const file of affected) void this.resolve(file);
  }

  forgetAll(): void {
    this.requests.clear();
    this.uses.clear();
  }

  private markOutdated(files: readonly string[], changed: ReadonlySet<string>): void {
    const { tree } = this;
    const times = new Map<string, number>();
    const timeOf = (file: string): number =>
      times.get(file) ?? times.set(file, changeTimeOf(tree.project.uriOf(file).fsPath)).get(file)!;
    const outdatedIn = (item: vscode.TestItem): vscode.TestItem[] => {
      const file = nodeOf(item).id;
      const causes = [file, ...(this.uses.get(file) ?? [])].filter((used) => changed.has(used));
      return notRunSince(item, Math.max(...causes.map(timeOf)));
    };
    tree.markOutdated(files.flatMap((file) => tree.files.get(file) ?? []).flatMap(outdatedIn));
  }

  private forget(file: string): void {
    this.requests.delete(file);
    this.uses.delete(file);
  }

  private loadsUnasked(file: string): boolean {
    const wasShown = this.tree.files.get(file)!.some(({ children, error }) => children.size > 0 || error !== undefined);
    return wasShown || this.tree.project.settings.loadInBackground;
  }

  private get openFiles(): string[] {
    return vscode.workspace.textDocuments.map(({ uri }) => this.tree.project.fileAt(uri.fsPath));
  }

  private load(files: readonly string[], isBackground: boolean): Promise<void> {
    const { project } = this.tree;
    const targets = files.filter((file) => existsSync(project.uriOf(file).fsPath));
    const args = isBackground ? ['--workers=1'] : [];
    const listing =
      targets.length > 0 ? list(project, { args, targets, isBackground, signal: this.signal }) : undefined;
    const request: Promise<void> = Promise.resolve(listing).then((result) => {
      const current = targets.filter((file) => this.requests.get(file) === request && this.tree.files.has(file));
      if (result === undefined || this.signal.aborted) return;
      if (typeof result === 'string')
        for (const item of current.flatMap((file) => this.tree.files.get(file)!)) item.error = result;
      else this.show(new Set(current), result);
    });
    for (const file of files) this.requests.set(file, request);
    return request;
  }

  private show(files: ReadonlySet<string>, listing: Listing): void {
    const { tree } = this;
    const shown = listing.files.filter(({ file }) => files.has(file));
    for (const { file } of shown) this.uses.delete(file);
    for (const listed of shown) {
      const { file, project, outline, uses = [] } = listed;
      this.uses.set(file, [...(this.uses.get(file) ?? []), ...uses]);
      const problems = listing.problems.filter(
        ({ test }) => test.file === file && test.project === project && test.kind === 'problem',
      );
      tree.fileItem(listed).error = problems.map(describeProblem).join('\n') || undefined;
      // While a file does not load, as in the middle of an edit, its tests and their results stay.
      if (outline) tree.setOutline(listed, outline);
    }
    const listedRows = listing.tests.filter(({ file, group }) => files.has(file) && group !== undefined);
    const rows = new Set(listedRows.map((test) => tree.itemOf(test)));
    for (const method of new Set([...rows].map((row) => row?.parent)))
      if (method && nodeOf(method).kind === 'rows') tree.keepOnly(method, rows);
  }
}
