import * as vscode from 'vscode';
import { runCommand } from '../cli/command';
import type { RunEvent } from '../cli/formats';
import { Results } from './results';
import { flagsOf } from './run-once';
import { selectionsOf, type Selection } from './selection';

/** Each run of watch mode is a run in the editor. Ends when it is stopped or cannot go on. */
async function watch(
  controller: vscode.TestController,
  { profile }: vscode.TestRunRequest,
  selection: Selection,
  stopping: AbortController,
): Promise<void> {
  let current: { run: vscode.TestRun; results: Results } | undefined;
  const begin = (): Results => {
    const request = new vscode.TestRunRequest([...selection.items], undefined, profile, true);
    const run = controller.createTestRun(request);
    run.token.onCancellationRequested(() => current?.run === run && stopping.abort());
    current = { run, results: new Results(run, selection) };
    return current.results;
  };
  const end = (): void => {
    const run = current?.run;
    current?.results.close();
    current = undefined;
    run?.end();
  };
  const { complaint } = await runCommand<RunEvent>(selection.tree.project, {
    args: [...flagsOf(selection), '--watch'],
    targets: selection.targets,
    signal: stopping.signal,
    onMessage(event) {
      (current?.results ?? begin()).show(event);
      if (event.type === 'run-finished') end();
    },
    onText: (line) => current?.results.print(`${line}\n`),
  });
  if (!stopping.signal.aborted) (current?.results ?? begin()).refuse(complaint);
  end();
}

/** Keeps one command in watch mode for each project, until `signal`. */
export function runContinuously(
  controller: vscode.TestController,
  request: vscode.TestRunRequest,
  signal: AbortSignal,
  onDidChangeFiles: vscode.Event<void>,
): void {
  const watches = new Map<string, AbortController>();
  const keep = (selections: readonly Selection[]): void => {
    const wanted = new Map(selections.map((one) => [JSON.stringify([one.tree.project.id, one.targets]), one]));
    for (const [key, stopping] of watches) if (!wanted.has(key) && watches.delete(key)) stopping.abort();
    for (const [key, selection] of wanted) {
      if (watches.has(key)) continue;
      const stopping = new AbortController();
      watches.set(key, stopping);
      // One that has ended starts again with the next change.
      void watch(controller, request, selection, stopping).finally(
        () => watches.get(key) === stopping && watches.delete(key),
      );
    }
  };
  // A folder is watched as a list of files, which changes.
  const following = onDidChangeFiles(() => keep(selectionsOf(request, controller)));
  signal.addEventListener('abort', () => {
    following.dispose();
    keep([]);
  });
  keep(selectionsOf(request, controller));
}
