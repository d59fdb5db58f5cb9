import * as vscode from 'vscode';

/** Saving, formatting and switching branches each make several changes. */
const QUIET_MS = 100;
/** Of what is in node_modules, npm's record tells that an install has ended. */
const IGNORED = /\/(?:\.git|\.annot-test)(?:\/|$)|\/node_modules\/(?!\.package-lock\.json$)/;

/** Reports the workspace's changes in batches: all paths, and those among them that were added or removed. */
export function watchChanges(listener: (changed: string[], cameOrWent: string[]) => unknown): vscode.Disposable {
  const [changed, cameOrWent] = [new Set<string>(), new Set<string>()];
  let timer: NodeJS.Timeout | undefined;
  const flush = (): void => {
    timer = undefined;
    listener([...changed], [...cameOrWent]);
    changed.clear();
    cameOrWent.clear();
  };
  const noteIn =
    (...sets: Set<string>[]) =>
    ({ path, fsPath }: vscode.Uri): void => {
      if (IGNORED.test(path)) return;
      for (const set of sets) set.add(fsPath);
      // Not put off by later changes, since a log that keeps growing would put it off for ever.
      timer ??= setTimeout(flush, QUIET_MS);
    };
  const watcher = vscode.workspace.createFileSystemWatcher('**/*');
  watcher.onDidChange(noteIn(changed));
  watcher.onDidCreate(noteIn(changed, cameOrWent));
  watcher.onDidDelete(noteIn(changed, cameOrWent));
  return vscode.Disposable.from(watcher, { dispose: () => clearTimeout(timer) });
}
