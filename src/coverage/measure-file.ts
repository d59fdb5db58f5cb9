import { readSource } from '../system/files';
import type { CoverageCollector } from './collector';
import { countsOfUnloaded } from './istanbul/collector';
import type { MeasuredFile, Provider } from './measured-file';
import { mergeCoverage } from './merge';
import { hashOfSource, hasRuntimeCode, isIgnoredFile, type Resolve } from './source-file';

export interface Counters {
  readonly provider: Provider;
  readonly collectors: readonly CoverageCollector[];
  readonly resolve: Resolve;
}

/** Gives the reason, where a file that should count cannot. `file` is its name in the run. */
export function measureFile(
  path: string,
  file: string,
  { provider, collectors, resolve }: Counters,
): MeasuredFile | string | undefined {
  const source = readSource(path);
  if (isIgnoredFile(path, source)) return undefined;
  const name = { file, sourceHash: hashOfSource(source) };
  const parts: MeasuredFile[] = [];
  for (const collector of collectors) {
    const counts = collector.countsOf(path, source);
    if (counts === 'other text') return 'it was changed during the run, or by the transform hook';
    if (counts) parts.push({ ...name, ...counts });
  }
  const [loaded] = mergeCoverage(parts);
  if (provider === 'v8') {
    const measured = loaded ?? { ...name, functions: [] };
    // The first entry is the file itself. Any other is a function, and spares parsing the file.
    return measured.functions.length > 1 || hasRuntimeCode(path, source, resolve) ? measured : undefined;
  }
  const counts = loaded ?? countsOfUnloaded(path, source);
  return counts ? { ...name, ...counts } : 'it has a syntax error';
}
