import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { OutlineItem, SourceLocation, TestInfo } from '../cli/formats';
import type { Project } from '../projects';

/** A method can have a million rows. Past this many, only those that fail get an item. */
const MAX_ROWS = 1000;
const ROW_ID = /^(.*)\[(\d+)\]$/s;

/** What an item of the editor stands for. */
export interface Node {
  readonly tree: ProjectTree;
  readonly kind: 'project' | 'folder' | 'file' | OutlineItem['kind'] | 'row';
  /** What selects it on the command line. */
  readonly id: string;
}

const nodes = new WeakMap<vscode.TestItem, Node>();

export function nodeOf(item: vscode.TestItem): Node {
  return nodes.get(item)!;
}

export function childrenOf(item: vscode.TestItem): vscode.TestItem[] {
  return Array.from(item.children, ([, child]) => child);
}

/** The item and all that it holds. */
export function itemsIn(item: vscode.TestItem): vscode.TestItem[] {
  return [item, ...childrenOf(item).flatMap(itemsIn)];
}

/** The item and all that hold it. */
export function itemsAround(item: vscode.TestItem | undefined): vscode.TestItem[] {
  return item ? [item, ...itemsAround(item.parent)] : [];
}

/** The editor would draw `$(name)` as an icon. */
function labelOf(name: string): string {
  return name.replace(/\$\([\w~-]+\)/g, '\\$&').replace(/\p{Cc}+/gu, ' ');
}

/** The editor's items for one project. An item lasts while its id does, so that it keeps its result. */
export class ProjectTree {
  readonly root: vscode.TestItem;
  /** Whether annot-test would also run files here that another project shows. */
  hasForeignFiles = false;
  private readonly items = new Map<string, vscode.TestItem>();
  private readonly fileItems = new Map<string, vscode.TestItem>();

  constructor(
    private readonly controller: vscode.TestController,
    readonly project: Project,
  ) {
    this.root = controller.createTestItem(project.id, labelOf(project.label), project.uriOf('.'));
    nodes.set(this.root, { tree: this, kind: 'project', id: '' });
  }

  get files(): ReadonlyMap<string, vscode.TestItem> {
    return this.fileItems;
  }

  setFiles(files: ReadonlySet<string>): void {
    for (const [file, item] of this.fileItems) {
      if (files.has(file)) continue;
      let gone = item;
      while (gone.parent !== this.root && gone.parent!.children.size === 1) gone = gone.parent!;
      this.remove(gone);
    }
    for (const file of files) this.fileItem(file);
  }

  fileItem(file: string): vscode.TestItem {
    let item = this.fileItems.get(file);
    if (!item) {
      item = this.add(this.folderItem(posix.dirname(file)), 'file', file, posix.basename(file), file);
      item.canResolveChildren = true;
      item.sortText = `1${item.label}`;
      this.fileItems.set(file, item);
    }
    return item;
  }

  setOutline(file: string, outline: readonly OutlineItem[]): void {
    this.setChildren(this.fileItem(file), outline);
  }

  /** The item that shows a result: that of its test, made now for a new row, or of the class or file of a problem. */
  itemOf(test: TestInfo, hasFailed = false): vscode.TestItem | undefined {
    const { id, file } = test;
    if (test.kind === 'problem') return this.items.get(id.replace(/@[\w-]+(?:~\d+)?$/, '')) ?? this.fileItem(file);
    const [, methodId = '', index = ''] = (test.group !== undefined && ROW_ID.exec(id)) || [];
    const method = this.items.get(methodId);
    if (!method) return this.items.get(id) ?? this.place(this.fileItem(file), 'test', test);
    if (method.children.size >= MAX_ROWS && !hasFailed && !this.items.has(id)) return undefined;
    const row = this.place(method, 'row', test);
    row.sortText = index.padStart(10, '0');
    return row;
  }

  markOutdated(files: readonly string[]): void {
    const items = files.flatMap((file) => this.fileItems.get(file) ?? []);
    if (items.length > 0) this.controller.invalidateTestResults(items);
  }

  /** Removes the children of an item that are not among `kept`. */
  keepOnly(parent: vscode.TestItem, kept: ReadonlySet<vscode.TestItem | undefined>): void {
    for (const child of childrenOf(parent)) if (!kept.has(child)) this.remove(child);
  }

  private folderItem(folder: string): vscode.TestItem {
    if (folder === '.' || folder === '/') return this.root;
    const id = `${folder}/`;
    const item =
      this.items.get(id) ??
      this.add(this.folderItem(posix.dirname(folder)), 'folder', id, posix.basename(folder), folder);
    item.sortText = `0${item.label}`;
    return item;
  }

  private setChildren(parent: vscode.TestItem, outline: readonly OutlineItem[]): void {
    const placed = outline.map((declared) => {
      const item = this.place(parent, declared.kind, declared);
      if (declared.kind !== 'rows') this.setChildren(item, declared.children ?? []);
      else for (const row of childrenOf(item)) Object.assign(row, { range: item.range, tags: item.tags });
      return item;
    });
    this.keepOnly(parent, new Set(placed));
  }

  private place(
    parent: vscode.TestItem,
    kind: Node['kind'],
    { id, name, location, tags }: { id: string; name: string; location: SourceLocation; tags: string[] },
  ): vscode.TestItem {
    const known = this.items.get(id);
    // An item can change neither its parent nor its file.
    const stays = known?.parent === parent && known.uri!.path === this.project.uriOf(location.file).path;
    if (known && !stays) this.remove(known);
    const item = stays ? known : this.add(parent, kind, id, name, location.file);
    nodes.set(item, { tree: this, kind, id });
    item.label = labelOf(name);
    item.range = new vscode.Range(location.line - 1, 0, location.line - 1, 0);
    item.tags = tags.map((tag) => new vscode.TestTag(tag));
    return item;
  }

  private add(parent: vscode.TestItem, kind: Node['kind'], id: string, name: string, file: string): vscode.TestItem {
    // The editor joins ids with this character.
    const item = this.controller.createTestItem(id.replaceAll('\0', '\\0'), labelOf(name), this.project.uriOf(file));
    nodes.set(item, { tree: this, kind, id });
    this.items.set(id, item);
    parent.children.add(item);
    return item;
  }

  private remove(item: vscode.TestItem): void {
    for (const { id } of itemsIn(item).map(nodeOf)) {
      this.items.delete(id);
      this.fileItems.delete(id);
    }
    item.parent?.children.delete(item.id);
  }
}
