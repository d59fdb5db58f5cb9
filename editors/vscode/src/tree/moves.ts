// To the editor a renamed file is one item that goes and another that comes, whoever renamed it.
import { readFileSync, statSync } from 'node:fs';
import type * as vscode from 'vscode';
import { childrenOf, itemsAround, nodeOf } from './project-tree';

/** A rename keeps the first. git writes the file anew, which keeps the second. */
interface Identity {
  readonly inode: string;
  readonly text?: string;
}

function identityOf({ uri }: vscode.TestItem): Identity | undefined {
  try {
    const stats = statSync(uri!.fsPath, { bigint: true });
    const text = stats.isFile() ? readFileSync(uri!.fsPath, 'utf8') : undefined;
    return { inode: `${stats.ino} ${stats.birthtimeNs}`, text };
  } catch {
    return undefined;
  }
}

/** Follows an item of the tree through renames of its file or folder. */
export class MovingItem {
  /** The item itself, or the file that holds it. */
  private readonly holder: vscode.TestItem;
  private readonly labelsInFile: string[];
  private identity?: Identity;
  private neighbours = new Set<string>();

  constructor(
    readonly item: vscode.TestItem,
    private readonly controller: vscode.TestController,
  ) {
    const around = itemsAround(item);
    const depth = Math.max(
      0,
      around.findIndex((outer) => nodeOf(outer).kind === 'file'),
    );
    this.holder = around[depth]!;
    this.labelsInFile = around
      .slice(0, depth)
      .map(({ label }) => label)
      .reverse();
    this.remember(this.itemsOfItsKind());
  }

  /** The item that stands for it now. There is none while its file is gone. */
  async locate(): Promise<vscode.TestItem | undefined> {
    const items = this.itemsOfItsKind();
    if (items.includes(this.holder)) {
      this.remember(items);
      return this.item;
    }
    const matches = items.filter((item) => this.isSuccessor(item));
    const holder = matches.find((item) => nodeOf(item).project === nodeOf(this.holder).project) ?? matches[0];
    if (holder && this.labelsInFile.length > 0) await this.controller.resolveHandler!(holder);
    return this.labelsInFile.reduce(
      (parent, label) => parent && childrenOf(parent).find((child) => child.label === label),
      holder,
    );
  }

  private remember(items: readonly vscode.TestItem[]): void {
    const identity = identityOf(this.holder);
    if (!identity) return;
    this.identity = identity;
    this.neighbours = new Set(items.map(({ uri }) => uri!.fsPath));
  }

  private isSuccessor(item: vscode.TestItem): boolean {
    const path = item.uri!.fsPath;
    if (path === this.holder.uri!.fsPath) return item.id === this.holder.id || nodeOf(item).kind === 'file';
    const other = this.neighbours.has(path) ? undefined : identityOf(item);
    if (!other || !this.identity) return false;
    return other.inode === this.identity.inode || (Boolean(other.text) && other.text === this.identity.text);
  }

  private itemsOfItsKind(): vscode.TestItem[] {
    const { kind } = nodeOf(this.holder);
    const downToFiles = (item: vscode.TestItem): vscode.TestItem[] =>
      nodeOf(item).kind === 'file' ? [item] : [item, ...childrenOf(item).flatMap(downToFiles)];
    return [...this.controller.items]
      .flatMap(([, root]) => downToFiles(root))
      .filter((item) => nodeOf(item).kind === kind);
  }
}
