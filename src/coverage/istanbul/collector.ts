import type { FileCounts } from '../../events/events';
import type { CoverageSites } from '../../loader/compile/instrument/coverage-probes';
import { instrument, type ProbeSites } from '../../loader/compile/instrument/instrument';
import type { SlotCounts } from '../../loader/probes/slot-counts';
import type { CoverageCollector, Counts } from '../collector';
import { hashOfSource, parseSource } from '../source-file';

interface Gathered {
  readonly sourceHash: string;
  readonly sitesJson: string;
  readonly slots: number[];
  hasVersions: boolean;
}

function withCounts({ statements, functions, branches }: CoverageSites, slots: readonly number[]): Counts<FileCounts> {
  const counted = <Site extends { slot: number }>({ slot, ...site }: Site): Omit<Site, 'slot'> & { count: number } =>
    Object.assign(site, { count: slots[slot] ?? 0 });
  return {
    statements: statements.map(counted),
    functions: functions.map(counted),
    branches: branches.map((branch) => ({ ...branch, paths: branch.paths.map(counted) })),
  };
}

export class ProbeCollector implements CoverageCollector<SlotCounts> {
  private readonly byPath = new Map<string, Gathered>();

  add({ path, hits, first }: SlotCounts): void {
    if (first) {
      const [sourceHash, earlier] = [hashOfSource(first.source), this.byPath.get(path)];
      if (earlier) earlier.hasVersions ||= earlier.sourceHash !== sourceHash;
      else this.byPath.set(path, { sourceHash, sitesJson: first.sitesJson, slots: [], hasVersions: false });
    }
    const { slots } = this.byPath.get(path)!;
    for (let at = 0; at < hits.length; at += 2) slots[hits[at]!] = (slots[hits[at]!] ?? 0) + hits[at + 1]!;
  }

  countsOf(path: string, source: string): Counts | 'other text' | undefined {
    const known = this.byPath.get(path);
    if (!known) return undefined;
    if (known.hasVersions || known.sourceHash !== hashOfSource(source)) return 'other text';
    return withCounts((JSON.parse(known.sitesJson) as ProbeSites).coverage!, known.slots);
  }
}

/** Nothing for a file that does not parse. */
export function countsOfUnloaded(path: string, source: string): Counts | undefined {
  const { program, hasErrors } = parseSource(path, source);
  return hasErrors ? undefined : withCounts(instrument({ path, source, program }, ['coverage']).sites.coverage!, []);
}
