import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { FunctionCounts } from './merge';

export interface CountedFile {
  readonly path: string;
  readonly functions: FunctionCounts[];
}

interface C8Report {
  run(): Promise<void>;
  /** c8 keeps this map, and `run` reports it with any changes. */
  getCoverageMapFromAllCoverageFiles(): Promise<CoverageMap>;
}

export function loadC8(): { Report(options: object): C8Report } {
  return require('c8') as ReturnType<typeof loadC8>;
}

/** c8 takes counts only from a folder, which is made in `scratch`. */
export function openC8Report(files: readonly CountedFile[], scratch: string, options: object = {}): C8Report {
  const tempDirectory = mkdtempSync(join(scratch, 'counts-'));
  const result = files.map(({ path, functions }) => ({ scriptId: '0', url: pathToFileURL(path).href, functions }));
  writeFileSync(join(tempDirectory, 'counts.json'), JSON.stringify({ result }));
  return loadC8().Report({
    ...options,
    tempDirectory,
    resolve: scratch,
    // The files are chosen already.
    exclude: [],
    extension: [],
    allowExternal: true,
    excludeNodeModules: false,
  });
}
