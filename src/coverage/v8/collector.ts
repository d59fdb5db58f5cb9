import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ModuleStore } from '../../loader/cache/module-store';
import type { CoverageCollector, Counts } from '../collector';
import { ChildCounts } from './children';
import { ConversionCache } from './conversion-cache';
import { addCounts, type FunctionCounts } from './add-counts';
import { toOriginalCounts, type CompiledScript } from './original-counts';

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

export class V8Collector implements CoverageCollector<Counted> {
  /** Where the processes and threads that tests start leave their counts. */
  readonly childFolder = mkdtempSync(join(tmpdir(), 'annot-test-coverage-'));
  private readonly byPath = new Map<string, Gathered>();
  private readonly layouts = new Map<string, FunctionCounts[]>();
  private readonly conversions: ConversionCache;
  private readonly store: ModuleStore;
  private children?: ChildCounts;

  constructor({ cacheFolder, tsconfig }: { cacheFolder?: string; tsconfig?: string }) {
    this.store = new ModuleStore({ cacheFolder, tsconfig, bytecode: false });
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

  countsOf(path: string, source: string): Counts | 'other text' | undefined {
    const known = this.byPath.get(path);
    if (known && (known.hasVersions || known.script.source !== source)) return 'other text';
    this.children ??= new ChildCounts(this.childFolder, (file) => this.compile(file));
    const parts = this.children
      .countsOf(path, source)
      .map((child) => toOriginalCounts(path, child.script, child.functions));
    if (known) parts.push(this.conversions.convert(path, known.script, addCounts([...known.named, ...known.others])));
    const functions = addCounts(parts.filter((part) => part.length > 0));
    return functions.length > 0 ? { functions } : undefined;
  }

  close(): void {
    rmSync(this.childFolder, { recursive: true, force: true });
  }

  private compile(path: string): CompiledScript | undefined {
    try {
      const { source, output } = this.store.get(path).module;
      return { source, code: output.code, mapJson: output.mapJson };
    } catch {
      // Then it is not what the child ran.
      return undefined;
    }
  }
}
