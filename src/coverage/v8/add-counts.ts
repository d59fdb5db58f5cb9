import type { FileCoverage } from '../../events/events';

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
