// What the command line prints. docs/events.md describes both formats.
import type { ErrorInfo, OutlineItem, TestInfo } from '../../../../src/events/events';

export type * from '../../../../src/events/events';

export interface Listing {
  readonly version: number;
  readonly tests: (TestInfo & { dynamic: boolean })[];
  readonly problems: { test: TestInfo; errors: ErrorInfo[] }[];
  readonly files: { file: string; outline?: OutlineItem[]; uses?: string[] }[];
  readonly configFiles: string[];
}
