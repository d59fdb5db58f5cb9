import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { isWithin, type Project } from '../projects';

const RUNNABLE = /\.(?:[cm]?[jt]sx?|json|snap|csv)$/;
const MAX_SAVES = 3;
const [LOOKS_PER_SAVE, LOOK_EVERY_MS] = [100, 20];

function unsavedDocuments(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && uri.scheme === 'file');
}

export function savesBeforeRun(): boolean {
  return vscode.workspace.getConfiguration('testing').get('saveBeforeTest', true);
}

/** The editor saves for a run too, but starts the run without waiting for that. Gives what is left unsaved. */
export async function saveAll(): Promise<string[]> {
  if (!savesBeforeRun()) return unsavedDocuments().map(({ uri }) => uri.fsPath);
  // What is typed in other files from now on is for the next run.
  const documents = unsavedDocuments();
  const left = (): vscode.TextDocument[] => documents.filter(({ isDirty, isClosed }) => isDirty && !isClosed);
  for (let saves = 0; saves < MAX_SAVES && left().length > 0; saves++) {
    await Promise.allSettled(left().map((document) => document.save()));
    // A later save, such as the editor's own, ends this one at once, and is then still under way.
    for (let looks = 0; looks < LOOKS_PER_SAVE && left().length > 0; looks++) await sleep(LOOK_EVERY_MS);
  }
  return left().map(({ uri }) => uri.fsPath);
}

/** Those of the paths that a run of the project may read. */
export function inputsAmong(paths: readonly string[], project: Project): string[] {
  return paths
    .filter((path) => RUNNABLE.test(path) && isWithin(project.folder, path))
    .map((path) => project.fileAt(path));
}
