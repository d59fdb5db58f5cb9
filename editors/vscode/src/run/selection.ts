import type * as vscode from 'vscode';
import { childrenOf, itemsAround, nodeOf, type ProjectTree } from '../tree/project-tree';

/** What one command runs. */
export interface Selection {
  readonly tree: ProjectTree;
  /** Each with all that it holds. */
  readonly items: ReadonlySet<vscode.TestItem>;
  /** Absent for the whole project. */
  readonly targets?: readonly string[];
}

/** A folder is given as its files, since some that are in it may belong to another project. */
function targetsOf(item: vscode.TestItem): string[] {
  const { kind, tree } = nodeOf(item);
  return ['project', 'member', 'folder'].includes(kind) ? childrenOf(item).flatMap(targetsOf) : [tree.targetOf(item)];
}

export function selectionsOf(
  { include, exclude = [] }: Pick<vscode.TestRunRequest, 'include' | 'exclude'>,
  controller: vscode.TestController,
): Selection[] {
  const included = new Set(include ?? Array.from(controller.items, ([, root]) => root));
  const [excluded, aroundExcluded] = [new Set(exclude), new Set(exclude.flatMap(itemsAround))];
  const withoutExcluded = (item: vscode.TestItem): vscode.TestItem[] =>
    excluded.has(item) ? [] : aroundExcluded.has(item) ? childrenOf(item).flatMap(withoutExcluded) : [item];
  const chosen = [...included]
    .filter((item) => !itemsAround(item.parent).some((outer) => included.has(outer)))
    .flatMap(withoutExcluded);

  return [...new Set(chosen.map((item) => nodeOf(item).tree))].flatMap((tree) => {
    const items = chosen.filter((item) => nodeOf(item).tree === tree);
    const targets = items[0] === tree.root && !tree.hasForeignFiles ? undefined : items.flatMap(targetsOf);
    return targets?.length === 0 ? [] : { tree, items: new Set(items), targets };
  });
}
