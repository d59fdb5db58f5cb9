import type { RunEvent } from '../events/events';
import type { FileSelection, WorkerConfig, WorkerMessage } from '../worker/channel/messages';
import type { FileProgress } from './progress/file-progress';

/** One file to run under one project. Its names start from that project's root. */
export interface Job {
  readonly selection: FileSelection;
  /** The same object for all files of a project in one run. */
  readonly config: WorkerConfig;
  onEvent(event: RunEvent): void;
  onWorkerData(message: Extract<WorkerMessage, { type: 'trace' | 'coverage' | 'snapshot' }>): void;
  onDone(progress: FileProgress, dependencies: readonly string[] | undefined): void;
}

export interface Task extends Job {
  readonly progress: FileProgress;
}
