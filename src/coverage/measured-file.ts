import type { CoverageCollected, CoverageCounted, FileCounts, FileCoverage } from '../events/events';

export type Provider = 'istanbul' | 'v8';

/** One source file's counts, by either provider. The two kinds cannot be added up. */
export type MeasuredFile = FileCounts | FileCoverage;

export function isCountedByProbes(file: MeasuredFile): file is FileCounts {
  return 'statements' in file;
}

/** A run's coverage. All its files are of its provider. */
export interface Measured {
  readonly provider: Provider;
  readonly files: MeasuredFile[];
  readonly byProject?: Record<string, MeasuredFile[]>;
}

export function eventOf({ provider, files, byProject }: Measured): CoverageCounted | CoverageCollected {
  const type = provider === 'v8' ? 'coverage-collected' : 'coverage-counted';
  return { type, files, ...(byProject && { byProject }) } as CoverageCounted | CoverageCollected;
}

export function measuredIn({ type, files, byProject }: CoverageCounted | CoverageCollected): Measured {
  return { provider: type === 'coverage-collected' ? 'v8' : 'istanbul', files, byProject };
}
