import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CoverageMap, FileCoverageData, Range } from 'istanbul-lib-coverage';
import type { FileCounts, Span } from '../../events/events';
import { isFile, readSource } from '../../system/files';

interface SourceMap {
  sources: string[];
  sourceRoot?: string;
}

const MAP_COMMENT = /^\/[/*][@#]\s+sourceMappingURL=(\S+?)(?:\s*\*\/)?\s*$/gm;

function rangeOf(span: Span | undefined): Range {
  if (!span) return { start: {}, end: {} } as Range;
  return { start: { line: span[0], column: span[1] - 1 }, end: { line: span[2], column: span[3] - 1 } };
}

function dataOf(path: string, { statements, functions, branches }: FileCounts): FileCoverageData {
  const data: FileCoverageData = { path, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} };
  statements.forEach(({ span, count }, key) => {
    data.statementMap[key] = rangeOf(span);
    data.s[key] = count;
  });
  functions.forEach(({ name, head, body, count }, key) => {
    data.fnMap[key] = { name: name ?? `(anonymous_${key})`, decl: rangeOf(head), loc: rangeOf(body), line: body[0] };
    data.f[key] = count;
  });
  branches.forEach(({ kind, span, paths }, key) => {
    const locations = paths.map((one) => rangeOf(one.span));
    data.branchMap[key] = { loc: rangeOf(span), type: kind, locations, line: span[0] };
    data.b[key] = paths.map(({ count }) => count);
  });
  return data;
}

/** The map that compiled JavaScript names, with whole paths. Nothing if the map or one of its sources is gone. */
function sourceMapOf(path: string): SourceMap | undefined {
  const url = /\.[cm]?js$/.test(path) ? [...readSource(path).matchAll(MAP_COMMENT)].at(-1)?.[1] : undefined;
  if (url === undefined) return undefined;
  try {
    const inline = /^data:.*?;base64,(.*)/.exec(url)?.[1];
    const mapPath = inline ? path : fileURLToPath(new URL(url, pathToFileURL(path)));
    const map = JSON.parse(inline ? Buffer.from(inline, 'base64').toString() : readSource(mapPath)) as SourceMap;
    const sources = map.sources.map((source) =>
      source.startsWith('file:') ? fileURLToPath(source) : resolve(dirname(mapPath), map.sourceRoot ?? '', source),
    );
    const isWhole = sources.length > 0 && sources.every((source) => source !== path && isFile(source));
    return isWhole ? { ...map, sources, sourceRoot: undefined } : undefined;
  } catch {
    return undefined;
  }
}

/** Compiled JavaScript is reported as its sources, where it can be. */
export async function addProbeCounts(coverage: CoverageMap, path: string, counts: FileCounts): Promise<void> {
  const [data, inputSourceMap] = [dataOf(path, counts), sourceMapOf(path)];
  if (!inputSourceMap) return coverage.addFileCoverage(data);
  const { createSourceMapStore } = require('istanbul-lib-source-maps') as {
    createSourceMapStore(): { transformCoverage(compiled: CoverageMap): Promise<CoverageMap> };
  };
  const compiled = Reflect.construct(coverage.constructor, [{ [path]: { ...data, inputSourceMap } }]) as CoverageMap;
  const mapped = await createSourceMapStore().transformCoverage(compiled);
  if (mapped.files().length > 0) coverage.merge(mapped);
  else coverage.addFileCoverage(data);
}
