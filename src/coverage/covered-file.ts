import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import type { CoveredFile, Span } from '../events/events';
import { projectPath } from '../system/paths';

/** Istanbul counts columns from 0, and gives -1 for a range that starts at the end of the line before. */
function spanOf({ start, end }: Range): Span {
  return [start.line, Math.max(0, start.column) + 1, end.line, Math.max(0, end.column) + 1];
}

/** In V8's coverage, each line is one of Istanbul's statements. */
export function describeCovered(root: string, data: FileCoverageData): CoveredFile {
  return {
    file: projectPath(root, data.path),
    lines: Object.entries(data.statementMap).map(([key, { start }]) => ({ line: start.line, count: data.s[key]! })),
    functions: Object.entries(data.fnMap).map(([key, { name, loc }]) => ({
      name,
      span: spanOf(loc),
      count: data.f[key]!,
    })),
    branches: Object.entries(data.branchMap).flatMap(([key, { locations }]) =>
      locations.map((range, index) => ({ span: spanOf(range), count: data.b[key]![index]! })),
    ),
  };
}
