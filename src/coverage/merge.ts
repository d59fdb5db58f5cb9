import type { FileCoverage } from '../events/events';

export type FunctionCounts = FileCoverage['functions'][number];

interface Script {
  scriptId: string;
  url: string;
  functions: FunctionCounts[];
}

/** Adds up several counts of one text. It may change its input. */
export function addCounts(counts: readonly FunctionCounts[][]): FunctionCounts[] {
  if (counts.length < 2) return counts[0] ?? [];
  const { mergeScriptCovs } = require('@bcoe/v8-coverage') as { mergeScriptCovs(scripts: Script[]): Script };
  return mergeScriptCovs(counts.map((functions) => ({ scriptId: '0', url: '', functions }))).functions;
}

/** One entry for each file, from the entries of several runs. */
export function mergeCoverage(files: readonly FileCoverage[]): FileCoverage[] {
  const byFile = new Map<string, FileCoverage[]>();
  for (const entry of files) if (!byFile.get(entry.file)?.push(entry)) byFile.set(entry.file, [entry]);
  return Array.from(byFile.values(), (entries) => ({
    ...entries[0]!,
    functions: addCounts(entries.map(({ functions }) => functions)),
  }));
}
