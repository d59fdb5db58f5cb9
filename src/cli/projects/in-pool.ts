// A worker runs a file as a run in its project's own folder would, and names it so. Here names cross to the run's.
import { resolve } from 'node:path';
import type { RunEvent } from '../../events/events';
import { Relocation } from '../../events/relocation';
import type { Job } from '../../pool/job';
import type { Pool } from '../../pool/pool';
import { projectPath } from '../../system/paths';
import type { FileSelection, PlannedTest, WorkerConfig, WorkerMessage } from '../../worker/channel/messages';
import type { Selection } from '../files/find-files';
import type { Project } from '../options/project';

export interface DoneFile {
  readonly selection: Selection;
  readonly tags: ReadonlySet<string>;
  /** The lines and ids of its selection that name no test. */
  readonly unmatched: readonly string[];
  readonly hasRandomOrder: boolean;
  readonly dependencies: readonly string[] | undefined;
  plannedTests(): PlannedTest[];
}

export interface FilesListener {
  onEvent(event: RunEvent): void;
  onFileDone(done: DoneFile): void;
  onWorkerData(
    message: Extract<WorkerMessage, { type: 'trace' | 'coverage' | 'snapshot' }>,
    selection: Selection,
  ): void;
}

function forWorker({ project, ...selection }: Selection, root: string): FileSelection {
  if (project.folder === '' && !project.sharesFiles) return selection;
  const file = projectPath(project.root, resolve(root, selection.file));
  const start = `${selection.file}::${project.sharesFiles ? `${project.name}::` : ''}`;
  // An id from before the projects changed stays unknown.
  const own = (id: string): string =>
    `${file}::${id.slice(id.startsWith(start) ? start.length : selection.file.length + 2)}`;
  return {
    ...selection,
    file,
    ids: selection.ids?.map(own),
    rowNames: selection.rowNames?.map(([id, name]) => [own(id), name]),
  };
}

/** `configOf` is asked once for each project. */
export function runInPool(
  pool: Pool,
  root: string,
  selections: readonly Selection[],
  configOf: (project: Project) => WorkerConfig,
  listener: FilesListener,
): Promise<void> {
  const projects = new Map(
    [...new Set(selections.map(({ project }) => project))].map((project) => [project, configOf(project)]),
  );
  const jobs = selections.map((selection): Job => {
    const { project } = selection;
    const moved = new Relocation(project.folder, project.name, project.sharesFiles);
    return {
      selection: forWorker(selection, root),
      config: projects.get(project)!,
      onEvent: (event) => listener.onEvent(moved.event(event)),
      onWorkerData: (message) => listener.onWorkerData(message, selection),
      onDone: (progress, dependencies) =>
        listener.onFileDone({
          selection,
          tags: progress.tags,
          unmatched: progress.unmatched.map((name) => moved.id(name)),
          hasRandomOrder: progress.hasRandomOrder,
          dependencies,
          plannedTests: () => progress.plannedTests.map((test) => moved.test(test)),
        }),
    };
  });
  return pool.run(jobs, listener.onEvent);
}
