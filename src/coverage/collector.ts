import type { MeasuredFile } from './measured-file';

/** A file's counts, without its name and hash. */
export type Counts<File extends MeasuredFile = MeasuredFile> = File extends unknown
  ? Omit<File, 'file' | 'sourceHash'>
  : never;

/** Gathers what the workers counted for one project, and gives it in terms of the source. */
export interface CoverageCollector<Counted = never> {
  add(counted: Counted): void;
  /** Ask once the workers are done. Gives nothing for a file that was never loaded. */
  countsOf(path: string, source: string): Counts | 'other text' | undefined;
  close?(): void;
}
