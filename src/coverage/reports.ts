import { readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { CoveredFile, FileCoverage } from '../events/events';
import { readSource } from '../system/files';
import { withScratchFolder } from '../system/user-files';
import { openC8Report } from './c8';
import { describeCovered } from './covered-file';
import { publishReports } from './report-folder';
import { addIrregular, isRegular, readScript } from './scripts';
import { applyIgnoreComments } from './ignore-comments';

const TABLES = ['text', 'text-summary', 'text-lcov', 'teamcity'];

export type CoverageSummary = Record<
  'lines' | 'statements' | 'functions' | 'branches',
  { total: number; covered: number; pct: number }
>;

type CoverageMap = Awaited<ReturnType<ReturnType<typeof openC8Report>['getCoverageMapFromAllCoverageFiles']>>;

interface ReportOptions {
  readonly root: string;
  readonly folder: string;
  readonly reporters: readonly string[];
  readonly columns: number;
}

async function openReport(
  files: readonly FileCoverage[],
  root: string,
  scratch: string,
  options: Parameters<typeof openC8Report>[2],
): Promise<[ReturnType<typeof openC8Report>, CoverageMap]> {
  const scripts = files.map(({ file, functions }) => readScript(resolve(root, file), functions));
  const report = openC8Report(scripts.filter(isRegular), scratch, options);
  const coverage = await report.getCoverageMapFromAllCoverageFiles();
  for (const script of scripts) if (!isRegular(script)) await addIrregular(coverage, script, scratch);
  for (const path of coverage.files()) applyIgnoreComments(coverage.fileCoverageFor(path).data, readSource(path));
  return [report, coverage];
}

export function summarize(files: readonly FileCoverage[], root: string): Promise<CoverageSummary> {
  return withScratchFolder(join(root, '.annot-test', 'summary'), async (scratch) => {
    const [, coverage] = await openReport(files, root, scratch, {
      reporter: [],
      reporterOptions: {},
      reportsDirectory: scratch,
    });
    return coverage.getCoverageSummary();
  });
}

/** Writes c8's reports beside their folder's contents, and moves them in once they are whole. */
export async function writeReports(
  files: readonly FileCoverage[],
  options: ReportOptions,
): Promise<{ text: string; summary: CoverageSummary; describeFiles(): CoveredFile[] }> {
  const { root, folder, reporters, columns } = options;
  return withScratchFolder(folder, async (scratch) => {
    const reportsDirectory = join(scratch, 'reports');
    const tableOf = (name: string): string => join(scratch, `${name}.txt`);
    const optionsOf = (name: string): object =>
      TABLES.includes(name)
        ? { file: relative(reportsDirectory, tableOf(name)), maxCols: columns, projectRoot: root }
        : { projectRoot: root };
    const [report, coverage] = await openReport(files, root, scratch, {
      reporter: reporters,
      reporterOptions: Object.fromEntries(reporters.map((name) => [name, optionsOf(name)])),
      reportsDirectory,
    });
    await report.run();

    publishReports(reportsDirectory, folder);
    const text = reporters.filter((name) => TABLES.includes(name)).map((name) => readFileSync(tableOf(name), 'utf8'));
    const describeFiles = (): CoveredFile[] =>
      coverage.files().map((path) => describeCovered(root, coverage.fileCoverageFor(path).data));
    return { text: text.join(''), summary: coverage.getCoverageSummary(), describeFiles };
  });
}
