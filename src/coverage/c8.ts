import { mkdtempSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { FunctionCounts } from './v8/add-counts';

export interface CountedFile {
  readonly path: string;
  /** Its text, if that has been read. */
  readonly source?: string;
  readonly functions: FunctionCounts[];
}

export interface C8Report {
  run(): Promise<void>;
  /** c8 keeps this map, and `run` reports it with any changes. */
  getCoverageMapFromAllCoverageFiles(): Promise<CoverageMap>;
}

function loadC8(): { Report(options: object): C8Report } {
  return require('c8') as ReturnType<typeof loadC8>;
}

/** For while the tests run. c8 itself loads a reporter only when it is about to write, which delays the end. */
export function preloadC8(reporters: readonly string[]): void {
  loadC8();
  const { create } = createRequire(require.resolve('c8'))('istanbul-reports') as { create(name: string): unknown };
  for (const name of reporters) create(name);
}

/** c8 takes counts only from a folder, which is made in `scratch`. */
export function openC8Report(files: readonly CountedFile[], scratch: string, options: object = {}): C8Report {
  const tempDirectory = mkdtempSync(join(scratch, 'counts-'));
  const result = files.map(({ path, functions }) => ({ scriptId: '0', url: pathToFileURL(path).href, functions }));
  writeFileSync(join(tempDirectory, 'counts.json'), JSON.stringify({ result }));
  const report = loadC8().Report({
    ...options,
    tempDirectory,
    resolve: scratch,
    // The files are chosen already.
    exclude: [],
    extension: [],
    allowExternal: true,
    excludeNodeModules: false,
  });
  // Left alone, c8 reads each file again, and waits for one before it asks for the next.
  const sources = new Map(files.map(({ path, source }) => [path, source]));
  return Object.assign(report, { _getSourceMap: ({ url }: { url: string }) => ({ source: sources.get(url) }) });
}
