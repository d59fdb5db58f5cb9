import { posix } from 'node:path';
import * as vscode from 'vscode';
import type { ListedFile, ListedProject, OutlineItem, SourceLocation, TestInfo } from '../cli/formats';
import type { Project } from '../projects';

/** A method can have a million rows. Past this many, only those that fail get an item. */
const MAX_ROWS = 1000;
const ROW_ID = /^(.*)\[(\d+)\]$/s;

/** What an item of the editor stands for. */
export interface Node {
  readonly tree: ProjectTree;
  readonly kind: 'project' | 'member' | 'folder' | 'file' | OutlineItem['kind'] | 'row';
  /** The path of a file, and for what is in one its id on the command line. */
  readonly id: string;
  /** Tells it from all others in the tree. */
  readonly key: string;
  /** For a file: the project that it runs under. */
  readonly project?: string;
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

/** The editor keeps a result by this id. A row's number may pass to another row, whose result it must not become. */
function editorIdOf(id: string, name: string): string {
  // The editor joins ids with this character.
  return (ROW_ID.test(id) ? `${id} ${name}` : id).replaceAll('\0', '\\0');
}

/** The editor's items for one project. An item lasts while its id does, so that it keeps its result. */
export class ProjectTree {
  readonly root: vscode.TestItem;
  /** Whether annot-test would also run files here that another project shows. */
  hasForeignFiles = false;
  private readonly items = new Map<string, vscode.TestItem>();
  private readonly fileItems = new Map<string, vscode.TestItem[]>();
  private members = new Map<string | undefined, ListedProject>();

  constructor(
    private readonly controller: vscode.TestController,
    readonly project: Project,
  ) {
    this.root = controller.createTestItem(project.id, labelOf(project.label), project.uriOf('.'));
    nodes.set(this.root, { tree: this, kind: 'project', id: '', key: '' });
  }

  /** A file has an item under each member that runs it. */
  get files(): ReadonlyMap<string, readonly vscode.TestItem[]> {
    return this.fileItems;
  }

  setFiles(files: readonly ListedFile[], members: readonly ListedProject[]): void {
    this.members = new Map(members.map((member) => [member.name, member]));
    const wanted = new Set(files.map(({ file, project }) => this.keyOf(file, project)));
    for (const item of [...this.fileItems.values()].flat()) {
      if (wanted.has(nodeOf(item).key)) continue;
      let gone = item;
      while (gone.parent !== this.root && gone.parent!.children.size === 1) gone = gone.parent!;
      this.remove(gone);
    }
    for (const file of files) this.fileItem(file);
  }

  fileItem({ file, project }: ListedFile): vscode.TestItem {
    const key = this.keyOf(file, project);
    let item = this.items.get(key);
    if (!item) {
      const folder = this.folderItem(posix.dirname(file), project);
      item = this.add(folder, { kind: 'file', id: file, key, project }, posix.basename(file), file);
      item.canResolveChildren = true;
      item.sortText = `1${item.label}`;
      this.fileItems.set(file, [...(this.fileItems.get(file) ?? []), item]);
    }
    return item;
  }

  /** What selects a file, or an item in one, on the command line. */
  targetOf(item: vscode.TestItem): string {
    const { kind, id, project } = nodeOf(item);
    return kind === 'file' && (this.fileItems.get(id)?.length ?? 0) > 1 ? `${id}::${project}::` : id;
  }

  setOutline(file: ListedFile, outline: readonly OutlineItem[]): void {
    this.setChildren(this.fileItem(file), outline);
  }

  /** The item that shows a result: that of its test, made now for a new row, or of the class or file of a problem. */
  itemOf(test: TestInfo, hasFailed = false): vscode.TestItem | undefined {
    const { id } = test;
    if (test.kind === 'problem') return this.items.get(id.replace(/@[\w-]+(?:~\d+)?$/, '')) ?? this.fileItem(test);
    const [, methodId = '', index = ''] = (test.group !== undefined && ROW_ID.exec(id)) || [];
    const method = this.items.get(methodId);
    if (!method) return this.items.get(id) ?? this.place(this.fileItem(test), 'test', test);
    if (method.children.size >= MAX_ROWS && !hasFailed && !this.items.has(id)) return undefined;
    const row = this.place(method, 'row', test);
    row.sortText = index.padStart(10, '0');
    return row;
  }

  markOutdated(items: readonly vscode.TestItem[]): void {
    if (items.length > 0) this.controller.invalidateTestResults(items);
  }

  /** Removes the children of an item that are not among `kept`. */
  keepOnly(parent: vscode.TestItem, kept: ReadonlySet<vscode.TestItem | undefined>): void {
    for (const child of childrenOf(parent)) if (!kept.has(child)) this.remove(child);
  }

  /** With the member's folder, since that decides where in the tree a path is. */
  private keyOf(path: string, project: string | undefined): string {
    const member = this.members.get(project);
    return member ? [member.name, member.folder, path].join('\0') : path;
  }

  private memberItem(project: string | undefined): vscode.TestItem {
    const member = this.members.get(project);
    if (!member) return this.root;
    const { name, folder } = member;
    const key = this.keyOf('', name);
    return this.items.get(key) ?? this.add(this.root, { kind: 'member', id: `project ${name}`, key }, name, folder);
  }

  private folderItem(folder: string, project: string | undefined): vscode.TestItem {
    if (['.', '/', this.members.get(project)?.folder].includes(folder)) return this.memberItem(project);
    const [id, key] = [`${folder}/`, this.keyOf(`${folder}/`, project)];
    const item =
      this.items.get(key) ??
      this.add(
        this.folderItem(posix.dirname(folder), project),
        { kind: 'folder', id, key },
        posix.basename(folder),
        folder,
      );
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
    // An item can change neither its id, its parent nor its file.
    const stays =
      known?.parent === parent &&
      known.id === editorIdOf(id, name) &&
      known.uri!.path === this.project.uriOf(location.file).path;
    if (known && !stays) this.remove(known);
    const item = stays ? known : this.add(parent, { kind, id, key: id }, name, location.file);
    nodes.set(item, { tree: this, kind, id, key: id });
    item.label = labelOf(name);
    item.range = new vscode.Range(location.line - 1, 0, location.line - 1, 0);
    item.tags = tags.map((tag) => new vscode.TestTag(tag));
    return item;
  }

  private add(parent: vscode.TestItem, node: Omit<Node, 'tree'>, name: string, file: string): vscode.TestItem {
    const item = this.controller.createTestItem(editorIdOf(node.id, name), labelOf(name), this.project.uriOf(file));
    nodes.set(item, { ...node, tree: this });
    this.items.set(node.key, item);
    parent.children.add(item);
    return item;
  }

  private remove(item: vscode.TestItem): void {
    for (const gone of itemsIn(item)) {
      const { kind, id, key } = nodeOf(gone);
      this.items.delete(key);
      if (kind !== 'file') continue;
      const others = this.fileItems.get(id)!.filter((copy) => copy !== gone);
      if (others.length > 0) this.fileItems.set(id, others);
      else this.fileItems.delete(id);
    }
    item.parent?.children.delete(item.id);
  }
}
