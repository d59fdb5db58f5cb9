import { join } from 'node:path';
import type { FileCoverage } from '../events/events';
import { ConversionCache } from './conversion-cache';
import { addCounts, type FunctionCounts } from './merge';
import type { CompiledScript } from './original-counts';

/** Counts are added up as they come, so that memory does not grow with the number of test files. */
const MAX_UNMERGED = 32;

/** `script` comes with the first counts of each worker. Later ones may give only the name of their ranges. */
type Counted =
  | { path: string; functions: FunctionCounts[]; layout?: string; script?: CompiledScript }
  | { layout: string; counts: number[] };

interface Gathered {
  readonly script: CompiledScript;
  /** Those that later counts are added to in place. */
  readonly named: FunctionCounts[][];
  others: FunctionCounts[][];
  hasVersions: boolean;
}

/** Gathers the counts of all workers, and gives them in terms of the source. */
export class CoverageCollector {
  private readonly byPath = new Map<string, Gathered>();
  private readonly layouts = new Map<string, FunctionCounts[]>();
  private readonly conversions: ConversionCache;

  constructor(cacheFolder: string | undefined) {
    this.conversions = new ConversionCache(cacheFolder && join(cacheFolder, '../coverage-cache'));
  }

  add(counted: Counted): void {
    if ('counts' in counted) {
      let index = 0;
      for (const { ranges } of this.layouts.get(counted.layout)!)
        for (const range of ranges) range.count += counted.counts[index++]!;
      return;
    }
    const { path, functions, layout, script } = counted;
    if (script && !this.byPath.has(path)) this.byPath.set(path, { script, named: [], others: [], hasVersions: false });
    const known = this.byPath.get(path)!;
    known.hasVersions ||= script !== undefined && script.code !== known.script.code;
    if (layout !== undefined) {
      this.layouts.set(layout, functions);
      known.named.push(functions);
    } else if (known.others.push(functions) > MAX_UNMERGED) {
      known.others = [addCounts(known.others)];
    }
  }

  /** Empty for a file that was never loaded. */
  countsOf(path: string, source: string): FileCoverage['functions'] | 'other text' {
    const known = this.byPath.get(path);
    if (!known) return [];
    if (known.hasVersions || known.script.source !== source) return 'other text';
    return this.conversions.convert(path, known.script, addCounts([...known.named, ...known.others]));
  }
}
