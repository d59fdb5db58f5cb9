// c8 reads each file itself. It takes a byte-order mark for a character, and drops a file whose source map is broken.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { isFile } from '../../system/files';
import { openC8Report, type CountedFile } from '../c8';
import type { FunctionCounts } from './add-counts';
import { countsOfUnloaded } from './unloaded';

const MAP_COMMENT = /(?<=[@#]\s+sourceMappingURL)=/g;

export interface Script extends CountedFile {
  readonly source: string;
  readonly hasByteOrderMark: boolean;
  readonly namesMap: boolean;
  readonly wasLoaded: boolean;
}

/** `counted` is empty for a file that was never loaded. */
export function readScript(path: string, counted: FunctionCounts[]): Script {
  const text = readFileSync(path, 'utf8');
  const source = text.replace(/^\ufeff/, '');
  const wasLoaded = counted.length > 0;
  return {
    path,
    source,
    functions: wasLoaded ? counted : countsOfUnloaded(path, source),
    hasByteOrderMark: source !== text,
    namesMap: source.search(MAP_COMMENT) >= 0,
    wasLoaded,
  };
}

export function isRegular({ hasByteOrderMark, namesMap }: Script): boolean {
  return !hasByteOrderMark && !namesMap;
}

function convert(file: CountedFile, scratch: string): Promise<CoverageMap> {
  return openC8Report([file], scratch).getCoverageMapFromAllCoverageFiles();
}

/** Compiled JavaScript is reported as its sources. Where the map or a source is gone, it is reported as itself. */
export async function addIrregular(coverage: CoverageMap, script: Script, scratch: string): Promise<void> {
  const { path, source, functions } = script;
  if (script.namesMap) {
    // Only this name makes c8 count all lines of the sources as not covered.
    const asMapped = script.wasLoaded ? functions : [{ ...functions[0]!, functionName: '(empty-report)' }];
    const mapped = await convert({ path, functions: asMapped }, scratch);
    const sources = mapped.files();
    if (sources.length > 0 && sources.every((other) => other !== path && isFile(other))) return coverage.merge(mapped);
  }
  const copy = join(scratch, 'copy.js');
  writeFileSync(copy, source.replace(MAP_COMMENT, ' '));
  const converted = await convert({ path: copy, functions }, scratch);
  coverage.addFileCoverage({ ...converted.fileCoverageFor(copy).data, path });
}
