import { CacheFolder } from '../../loader/cache/cache-folder';
import type { FunctionCounts } from './add-counts';
import { toOriginalCounts, type CompiledScript } from './original-counts';

function recounted(functions: readonly FunctionCounts[], change: (count: number) => number): FunctionCounts[] {
  return functions.map((counts) => ({
    ...counts,
    ranges: counts.ranges.map((range) => ({ ...range, count: range.count && change(range.count) })),
  }));
}

/**
 * Spares parsing a source and decoding its map. A conversion asks of a count only whether it is 0, and copies it. So
 * it is made with the counts' numbers in their place, and serves every run that reaches the same ranges.
 */
export class ConversionCache {
  private readonly folder?: CacheFolder;
  private toolchain?: string;

  constructor(folder: string | undefined) {
    this.folder = folder === undefined ? undefined : new CacheFolder(folder);
  }

  convert(path: string, script: CompiledScript, functions: readonly FunctionCounts[]): FunctionCounts[] {
    const counts: number[] = [];
    const numbered = recounted(functions, (count) => counts.push(count));
    return recounted(this.readOrConvert(path, script, numbered), (number) => counts[number - 1]!);
  }

  private readOrConvert(path: string, script: CompiledScript, functions: FunctionCounts[]): FunctionCounts[] {
    if (!this.folder) return toOriginalCounts(path, script, functions);
    this.toolchain ??= [COVERAGE_BUILD_ID, (require('oxc-parser/package.json') as { version: string }).version].join();
    const key = [this.toolchain, script.source, script.code, script.mapJson, JSON.stringify(functions)].join('\0');
    const [cached] = this.folder.read(path, key) ?? [];
    if (cached) return JSON.parse(cached.toString()) as FunctionCounts[];
    const converted = toOriginalCounts(path, script, functions);
    this.folder.write(path, key, [JSON.stringify(converted)]);
    this.folder.prune();
    return converted;
  }
}
