import type { RunEvent } from '../events/events';
import type { FileSelection, WorkerConfig } from '../worker/channel/messages';
import { FileProgress } from './progress/file-progress';

/**
 * Taking V8's coverage counts costs as much as running a quick file, so a worker may take them once for several files.
 * If it is lost before it has, those files are run again, for their counts alone.
 */
export class Recounts {
  private isAllowed: boolean;

  constructor(
    config: WorkerConfig,
    isWorthIt: boolean,
    private readonly emit: (event: RunEvent) => void,
  ) {
    // What a global set-up makes lasts for the whole run, and might not bear a file twice.
    this.isAllowed = isWorthIt && config.coverage && config.globalSetup.length === 0;
  }

  /** After a loss, no more counts are put off. So no file is repeated twice. */
  get mayPutOff(): boolean {
    return this.isAllowed;
  }

  repeat(uncounted: readonly FileSelection[]): FileProgress[] {
    if (uncounted.length === 0) return [];
    this.isAllowed = false;
    const files = uncounted.length === 1 ? 'one file runs' : `${uncounted.length} files run`;
    const message = `A lost worker held coverage counts, so ${files} once more, only to be counted.`;
    this.emit({ type: 'notice', level: 'info', message });
    return uncounted.map((selection) => new FileProgress(selection, () => {}, true));
  }
}
