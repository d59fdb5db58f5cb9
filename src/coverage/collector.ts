import type { FileCoverage } from '../events/events';
import { addCounts, type FunctionCounts } from './merge';
import { toOriginalCounts, type CompiledScript } from './original-counts';

/** Counts are added up as they come, so that memory does not grow with the number of test files. */
const MAX_UNMERGED = 32;

interface Counted {
  path: string;
  functions: FunctionCounts[];
  /** Comes with the first counts of each worker. */
  script?: CompiledScript;
}

/** Gathers the counts of all workers, and gives them in terms of the source. */
export class CoverageCollector {
  private readonly byPath = new Map<
    string,
    { script: CompiledScript; counts: FunctionCounts[][]; hasVersions: boolean }
  >();

  add(scripts: readonly Counted[]): void {
    for (const { path, functions, script } of scripts) {
      if (script && !this.byPath.has(path)) this.byPath.set(path, { script, counts: [], hasVersions: false });
      const known = this.byPath.get(path)!;
      known.hasVersions ||= script !== undefined && script.code !== known.script.code;
      if (known.counts.push(functions) > MAX_UNMERGED) known.counts = [addCounts(known.counts)];
    }
  }

  /** Empty for a file that was never loaded. */
  countsOf(path: string, source: string): FileCoverage['functions'] | 'other text' {
    const known = this.byPath.get(path);
    if (!known) return [];
    if (known.hasVersions || known.script.source !== source) return 'other text';
    return toOriginalCounts(path, known.script, addCounts(known.counts));
  }
}
