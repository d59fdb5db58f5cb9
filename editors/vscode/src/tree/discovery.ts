import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { ListedFile, ListedProject } from '../cli/formats';
import { list } from '../cli/list';
import { declaresProject, findProjects, isWithin, type Project } from '../projects';
import { FileLoader } from './file-loader';
import { nodeOf, ProjectTree } from './project-tree';

/** Finding the files takes a moment, unless the configuration never finishes loading. */
const FIND_FILES_MS = 60_000;
const WAIT_FOR_OUTER_MS = 10_000;
const CODE = /\.[cm]?[jt]sx?$/;
const TEST_NAME = /\.(?:test|spec)\.\w+$/;
const SETS_UP_A_PROJECT =
  /^(?:tsconfig.*\.json|\.?package-lock\.json|pnpm-(?:lock|workspace)\.yaml|yarn\.lock|bun\.lockb?|node_modules)$/;

interface Entry {
  readonly tree: ProjectTree;
  readonly loader: FileLoader;
  readonly closing: AbortController;
  /** The search for its files that is under way. */
  search?: AbortController;
  /** All that annot-test would run here. */
  files: (ListedFile & { path: string })[];
  configPaths: string[];
  members: ListedProject[];
  /** The configurations that it runs as its members'. */
  memberConfigs: string[];
  /** Its own files are then not known. */
  wasMember?: boolean;
  /** Until its first search, since it may never be shown. */
  isWaiting?: boolean;
}

const NOTHING_FOUND = { files: [], configPaths: [], members: [], memberConfigs: [] };

/** Where several projects would run a file, it goes to one with a configuration, and then to the innermost. */
function outranks(one: Entry, other: Entry): boolean {
  const [depth, otherDepth] = [one.tree.project.folder.length, other.tree.project.folder.length];
  const lead = Math.sign(one.configPaths.length) - Math.sign(other.configPaths.length);
  return (lead || depth - otherDepth) > 0;
}

/** Keeps the editor's tree in step with the workspace's projects and their test files. */
export class Discovery implements vscode.Disposable {
  private readonly entries = new Map<string, Entry>();
  private readonly filesChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeFiles = this.filesChanged.event;

  constructor(private readonly controller: vscode.TestController) {}

  /** Finds the projects, and loads anew those that `isAffected` picks. */
  async reload(isAffected: (entry: Entry) => boolean = () => true): Promise<void> {
    const projects = await findProjects();
    for (const id of this.entries.keys()) if (!projects.some((project) => project.id === id)) this.close(id);
    const stale = projects.flatMap((project) => {
      const known = this.entries.get(project.id);
      if (known) known.tree.root.label = project.label;
      return known ? (isAffected(known) ? known : []) : this.open(project);
    });
    for (const { loader } of stale) loader.forgetAll();
    await this.findFiles(stale);
  }

  async resolve(item: vscode.TestItem): Promise<void> {
    const { tree, id } = nodeOf(item);
    await this.entries.get(tree.project.id)?.loader.resolve(id);
  }

  /** `changed` holds every path, and `cameOrWent` those that were added or removed. */
  async follow(changed: readonly string[], cameOrWent: readonly string[]): Promise<void> {
    const entries = [...this.entries.values()];
    const setUpFolders = changed.flatMap((path) =>
      declaresProject(path) || SETS_UP_A_PROJECT.test(basename(path))
        ? dirname(path).replace(/.node_modules$/, '')
        : [],
    );
    const isAffected = ({ tree: { project, root }, configPaths }: Entry): boolean =>
      setUpFolders.some((folder) => isWithin(folder, project.folder) || isWithin(project.folder, folder)) ||
      changed.some((path) => configPaths.includes(path)) ||
      // Which files a broken configuration imports is not known.
      (root.error !== undefined && changed.some((path) => CODE.test(path)));
    const [affected, others] = [entries.filter(isAffected), entries.filter((entry) => !isAffected(entry))];
    for (const { loader } of others) loader.follow(changed);
    // A folder that is moved or removed is reported alone, and may hold files or whole projects.
    const folders = cameOrWent.filter((path) => !CODE.test(path) && this.isOrWasFolder(path));
    const moves = [...folders, ...cameOrWent.filter((path) => CODE.test(path))];
    const touched = others.filter(({ tree, files, members }) => {
      // Where no file is named like a test, annot-test goes by what they hold.
      const edits = files.some(({ path }) => TEST_NAME.test(path)) ? [] : changed.filter((path) => CODE.test(path));
      const roots = ['.', ...members.map(({ folder }) => folder)].map((folder) => tree.project.uriOf(folder).fsPath);
      return [...moves, ...edits].some((path) => roots.some((root) => isWithin(root, path)));
    });
    const mayAlterProjects = setUpFolders.length + affected.length + folders.length > 0;
    await Promise.all([mayAlterProjects && this.reload((entry) => affected.includes(entry)), this.findFiles(touched)]);
  }

  dispose(): void {
    for (const id of this.entries.keys()) this.close(id);
    this.filesChanged.dispose();
  }

  private isOrWasFolder(path: string): boolean {
    try {
      return statSync(path).isDirectory();
    } catch {
      return [...this.entries.values()].some(({ tree, files }) =>
        [tree.project.folder, ...files.map((file) => file.path)].some((known) => isWithin(path, known)),
      );
    }
  }

  private open(project: Project): Entry {
    const [tree, closing] = [new ProjectTree(this.controller, project), new AbortController()];
    const entry = { tree, closing, loader: new FileLoader(tree, closing.signal), ...NOTHING_FOUND, isWaiting: true };
    this.entries.set(project.id, entry);
    return entry;
  }

  private close(id: string): void {
    const { closing, search } = this.entries.get(id)!;
    closing.abort();
    search?.abort();
    this.entries.delete(id);
    this.controller.items.delete(id);
  }

  private async findFiles(entries: readonly Entry[]): Promise<void> {
    const searches = new Map<Entry, Promise<void>>();
    const folderOf = ({ tree }: Entry): string => tree.project.folder;
    const searchInTurn = async (entry: Entry): Promise<void> => {
      // One further out may have it as a member, and then there is nothing to ask.
      const outer = [...searches].filter(
        ([other]) => folderOf(other) !== folderOf(entry) && isWithin(folderOf(other), folderOf(entry)),
      );
      await Promise.race([Promise.all(outer.map(([, search]) => search)), sleep(WAIT_FOR_OUTER_MS, 0, { ref: false })]);
      if (this.isMember(entry) || entry.closing.signal.aborted) return;
      await this.search(entry);
      this.shareOutFiles();
    };
    const outermostFirst = [...entries].sort((one, other) => folderOf(one).length - folderOf(other).length);
    for (const entry of outermostFirst) searches.set(entry, searchInTurn(entry));
    await Promise.all(searches.values());
    this.shareOutFiles();
    const freed = [...this.entries.values()].filter((entry) => entry.wasMember && !this.isMember(entry));
    for (const entry of freed) entry.wasMember = false;
    if (freed.length > 0) return this.findFiles(freed);
    for (const { loader, tree, search } of this.entries.values()) if (!search && !tree.root.error) loader.catchUp();
    this.filesChanged.fire();
  }

  private isMember(entry: Entry): boolean {
    const isOwn = (path: string): boolean => entry.tree.project.isConfiguredBy(path);
    return [...this.entries.values()].some((other) => other !== entry && other.memberConfigs.some(isOwn));
  }

  private async search(entry: Entry): Promise<void> {
    const { project, root } = entry.tree;
    entry.search?.abort();
    const search = (entry.search = new AbortController());
    const timer = setTimeout(() => search.abort(), FIND_FILES_MS);
    root.busy = true;
    if (entry.isWaiting) this.controller.items.add(root);
    entry.isWaiting = false;
    const listing = await list(project, { args: ['--files-only'], signal: search.signal });
    clearTimeout(timer);
    if (entry.search !== search || entry.closing.signal.aborted) return;
    entry.search = undefined;
    root.busy = false;
    if (typeof listing === 'string') {
      const message = search.signal.aborted ? 'Fix the configuration: it did not load within a minute.' : listing;
      if (!root.error) void vscode.window.showErrorMessage(`${project.label}: ${message}`);
      root.error = message;
      return;
    }
    root.error = undefined;
    const pathOf = (file: string): string => project.uriOf(file).fsPath;
    entry.files = listing.files.map((listed) => ({ ...listed, path: pathOf(listed.file) }));
    entry.configPaths = listing.configFiles.map(pathOf);
    entry.members = listing.projects ?? [];
    entry.memberConfigs = [...new Set(entry.members.flatMap(({ configs }) => configs))].map(pathOf);
  }

  private shareOutFiles(): void {
    for (const entry of [...this.entries.values()].filter((one) => this.isMember(one))) {
      Object.assign(entry, NOTHING_FOUND, { wasMember: true });
      entry.tree.root.error = undefined;
    }
    const owners = new Map<string, Entry>();
    for (const entry of this.entries.values())
      for (const { path } of entry.files)
        if (!owners.has(path) || outranks(entry, owners.get(path)!)) owners.set(path, entry);
    const broken = [...this.entries.values()]
      .filter(({ tree }) => tree.root.error)
      .map(({ tree }) => tree.project.folder);
    for (const { tree, files, members, wasMember, isWaiting } of this.entries.values()) {
      const { project } = tree;
      // A project that is broken lists no files, and they still must not run with another's configuration.
      const inner = broken.filter((folder) => !isWithin(folder, project.folder));
      // Two configurations in one folder are two ways to run a file.
      const own = files.filter(
        ({ path }) =>
          owners.get(path)!.tree.project.folder === project.folder && !inner.some((folder) => isWithin(folder, path)),
      );
      tree.hasForeignFiles = own.length < files.length;
      tree.setFiles(own, members);
      const isNeedless = own.length === 0 && (tree.hasForeignFiles || wasMember) && !tree.root.error;
      if (isNeedless) this.controller.items.delete(project.id);
      else if (!isWaiting && !this.controller.items.get(project.id)) this.controller.items.add(tree.root);
    }
  }
}
