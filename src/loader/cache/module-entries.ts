// The cache's entry for a project file holds its whole source, and is used only if that is the same.
import type { CompileOutput } from '../compile/output';
import type { CacheFolder } from './cache-folder';

export interface ModuleEntry {
  output: CompileOutput;
  /** V8's bytecode. */
  codeCache?: Buffer;
}

export function readModuleEntry(
  cache: CacheFolder,
  path: string,
  key: string,
  source: string,
): ModuleEntry | undefined {
  const [earlier, summary, code, facts, map, sites, codeCache] = cache.read(path, key) ?? [];
  if (!codeCache || earlier!.toString() !== source) return undefined;
  return {
    output: {
      summary: JSON.parse(summary!.toString()) as CompileOutput['summary'],
      code: code!.toString(),
      factsJson: facts!.toString(),
      mapJson: map!.toString(),
      sitesJson: sites!.toString(),
    },
    codeCache: codeCache.length > 0 ? codeCache : undefined,
  };
}

export function writeModuleEntry(
  cache: CacheFolder,
  path: string,
  key: string,
  source: string,
  entry: ModuleEntry,
): void {
  const { summary, code, factsJson, mapJson, sitesJson } = entry.output;
  cache.write(path, key, [source, JSON.stringify(summary), code, factsJson, mapJson, sitesJson, entry.codeCache ?? '']);
}
