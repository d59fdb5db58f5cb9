// What the command line prints. docs/events.md describes both formats.
import type { ErrorInfo, OutlineItem, TestInfo } from '../../../../src/events/events';

export type * from '../../../../src/events/events';

/** A test file, under one of the projects that run it. */
export interface ListedFile {
  readonly file: string;
  readonly project?: string;
}

export interface ListedProject {
  readonly name: string;
  readonly folder: string;
  readonly configs: string[];
}

export interface Listing {
  readonly version: number;
  readonly tests: (TestInfo & { dynamic: boolean })[];
  readonly problems: { test: TestInfo; errors: ErrorInfo[] }[];
  readonly files: (ListedFile & { outline?: OutlineItem[]; uses?: string[] })[];
  readonly configFiles: string[];
  readonly projects?: ListedProject[];
}
