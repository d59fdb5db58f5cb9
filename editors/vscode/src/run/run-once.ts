import * as vscode from 'vscode';
import { runCommand } from '../cli/command';
import type { RunEvent } from '../cli/formats';
import { Debugger } from './debugger';
import { Results } from './results';
import { inputsAmong, saveAll, savesBeforeRun } from './saving';
import { selectionsOf, type Selection } from './selection';

const EXIT_INTERRUPTED = 130;
/** The project's own reports are of the whole suite, and are left alone. */
const COVERAGE_FLAGS = ['--coverage', '--coverage-dir=.annot-test/editor-coverage'];

/** The editor shows type errors itself, and measures coverage only when asked to. */
export function flagsOf({ targets }: Selection, withCoverage = false): string[] {
  const flags = ['run', '--reporter=json', '--no-typecheck', ...(withCoverage ? COVERAGE_FLAGS : ['--no-coverage'])];
  // A package of a monorepo may have no tests yet.
  return targets ? flags : [...flags, '--pass-with-no-tests'];
}

async function runSelection(
  run: vscode.TestRun,
  selection: Selection,
  kind: vscode.TestRunProfileKind | undefined,
  unsavedPaths: readonly string[],
  stopping: AbortController,
): Promise<void> {
  const { project } = selection.tree;
  const results = new Results(run, selection);
  const unsaved = inputsAmong(unsavedPaths, project).join(', ');
  if (unsaved && savesBeforeRun())
    return results.refuse(`Save or revert ${unsaved}: the editor could not save that for the run.`);
  if (unsaved) results.print(`Not saved, so run as on disk: ${unsaved}`);
  const stop = (complaint?: string): void => {
    if (complaint && !stopping.signal.aborted) results.refuse(complaint);
    stopping.abort();
  };
  const debug = kind === vscode.TestRunProfileKind.Debug ? new Debugger(project, run, stop) : undefined;
  let reportedCode: number | undefined;
  const { exitCode, complaint } = await runCommand<RunEvent>(project, {
    args: [...flagsOf(selection, kind === vscode.TestRunProfileKind.Coverage), ...(debug ? Debugger.flags : [])],
    targets: selection.targets,
    signal: stopping.signal,
    onMessage(event) {
      if (event.type === 'run-finished') reportedCode = event.exitCode;
      results.show(event);
    },
    onText: (line) => void (debug?.takes(line) || results.print(`${line}\n`)),
  }).finally(() => debug?.dispose());
  results.close();
  if (!stopping.signal.aborted && (exitCode !== reportedCode || exitCode === EXIT_INTERRUPTED))
    results.refuse(complaint);
}

/** One project after the other, since each uses every core. */
export async function runOnce(
  controller: vscode.TestController,
  request: vscode.TestRunRequest,
  stopping: AbortController,
): Promise<void> {
  const run = controller.createTestRun(request);
  run.token.onCancellationRequested(() => stopping.abort());
  try {
    const unsavedPaths = await saveAll();
    for (const selection of selectionsOf(request, controller))
      await runSelection(run, selection, request.profile?.kind, unsavedPaths, stopping);
  } finally {
    run.end();
  }
}
