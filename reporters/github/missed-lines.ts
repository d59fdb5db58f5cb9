import type { SourceLocation } from '../../src/events/events';

export interface MissedLines {
  file: string;
  line: number;
  endLine: number;
}

/** Lines that follow each other share an annotation, since GitHub shows only ten warnings for a step. */
export function joinMissedLines(missed: readonly SourceLocation[]): MissedLines[] {
  const joined: MissedLines[] = [];
  for (const { file, line } of missed) {
    const last = joined.at(-1);
    if (last?.file === file && last.endLine === line - 1) last.endLine = line;
    else joined.push({ file, line, endLine: line });
  }
  return joined;
}
