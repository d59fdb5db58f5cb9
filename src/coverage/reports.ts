import { readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { readSource } from '../system/files';
import { withScratchFolder } from '../system/user-files';
import { openC8Report, type C8Report } from './c8';
import { addProbeCounts } from './istanbul/coverage-map';
import { isCountedByProbes, type MeasuredFile } from './measured-file';
import { publishReports } from './report-folder';
import { applyIgnoreComments } from './v8/ignore-comments';
import { addIrregular, isRegular, readScript } from './v8/scripts';

const TABLES = ['text', 'text-summary', 'text-lcov', 'teamcity'];

interface ReportOptions {
  readonly root: string;
  readonly folder: string;
  readonly reporters: readonly string[];
  readonly columns: number;
}

async function prepareReport(
  files: readonly MeasuredFile[],
  root: string,
  scratch: string,
  options?: object,
): Promise<{ report: C8Report; coverage: CoverageMap }> {
  const scripts = files.flatMap((one) =>
    isCountedByProbes(one) ? [] : readScript(resolve(root, one.file), one.functions),
  );
  const report = openC8Report(scripts.filter(isRegular), scratch, options);
  const coverage = await report.getCoverageMapFromAllCoverageFiles();
  for (const script of scripts) if (!isRegular(script)) await addIrregular(coverage, script, scratch);
  for (const path of coverage.files()) applyIgnoreComments(coverage.fileCoverageFor(path).data, readSource(path));
  for (const counts of files.filter(isCountedByProbes))
    await addProbeCounts(coverage, resolve(root, counts.file), counts);
  return { report, coverage };
}

/** What reports of these files would show. */
export function coverageMapOf(files: readonly MeasuredFile[], root: string): Promise<CoverageMap> {
  return withScratchFolder(
    join(root, '.annot-test', 'summary'),
    async (scratch) => (await prepareReport(files, root, scratch)).coverage,
  );
}

/** Writes c8's reports beside their folder's contents, and moves them in once they are whole. */
export async function writeReports(
  files: readonly MeasuredFile[],
  options: ReportOptions,
): Promise<{ text: string; coverage: CoverageMap }> {
  const { root, folder, reporters, columns } = options;
  return withScratchFolder(folder, async (scratch) => {
    const reportsDirectory = join(scratch, 'reports');
    const tableOf = (name: string): string => join(scratch, `${name}.txt`);
    // The table would show a file with nothing to count at 0%.
    const optionsOf = (name: string): object =>
      TABLES.includes(name)
        ? { file: relative(reportsDirectory, tableOf(name)), maxCols: columns, projectRoot: root, skipEmpty: true }
        : { projectRoot: root };
    const { report, coverage } = await prepareReport(files, root, scratch, {
      reporter: reporters,
      reporterOptions: Object.fromEntries(reporters.map((name) => [name, optionsOf(name)])),
      reportsDirectory,
    });
    await report.run();

    publishReports(reportsDirectory, folder);
    const text = reporters.filter((name) => TABLES.includes(name)).map((name) => readFileSync(tableOf(name), 'utf8'));
    return { text: text.join(''), coverage };
  });
}
