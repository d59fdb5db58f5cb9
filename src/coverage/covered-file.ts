import type { FileCoverage, Range } from 'istanbul-lib-coverage';
import type { CoveredFile, Span } from '../events/events';
import { projectPath } from '../system/paths';

/** Istanbul counts columns from 0, and gives -1 for a range that starts at the end of the line before. */
function spanOf({ start, end }: Range): Span {
  return [start.line, Math.max(0, start.column) + 1, end.line, Math.max(0, end.column) + 1];
}

export function describeCovered(root: string, file: FileCoverage): CoveredFile {
  const { data } = file;
  return {
    file: projectPath(root, data.path),
    lines: Object.entries(file.getLineCoverage()).map(([line, count]) => ({ line: Number(line), count })),
    functions: Object.entries(data.fnMap).map(([key, { name, loc }]) => ({
      name,
      span: spanOf(loc),
      count: data.f[key]!,
    })),
    branches: Object.entries(data.branchMap).flatMap(([key, { loc, locations }]) =>
      // A missing `else` has no place of its own.
      locations.map((range, index) => ({ span: spanOf(range.start.line ? range : loc), count: data.b[key]![index]! })),
    ),
  };
}
