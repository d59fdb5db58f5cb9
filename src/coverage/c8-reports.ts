import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FileCoverage } from '../events/events';
import type { FunctionCounts } from './merge';

const TABLES = ['text', 'text-summary', 'text-lcov', 'teamcity'];
const REPORTS = [
  'lcov.info',
  'lcov-report',
  'cobertura-coverage.xml',
  'clover.xml',
  'coverage-final.json',
  'coverage-summary.json',
];

export type CoverageSummary = Record<
  'lines' | 'statements' | 'functions' | 'branches',
  { total: number; covered: number; pct: number }
>;

interface ReportOptions {
  readonly root: string;
  readonly folder: string;
  readonly reporters: readonly string[];
  readonly columns: number;
}

interface C8Report {
  run(): Promise<void>;
  getCoverageMapFromAllCoverageFiles(): Promise<{ getCoverageSummary(): CoverageSummary }>;
}

export function loadC8(): { Report(options: object): C8Report } {
  return require('c8') as ReturnType<typeof loadC8>;
}

/** Only what is ours by name: the folder may be one that holds other things. */
export function removeReports(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) throw new Error('it is a file');
  for (const name of REPORTS) rmSync(join(folder, name), { recursive: true, force: true });
}

/** c8 reads the file itself, and takes a byte-order mark for a character. */
function asC8ReadsIt(path: string, functions: FunctionCounts[]): FunctionCounts[] {
  const text = readFileSync(path, 'utf8');
  if (functions.length === 0) {
    return [
      {
        functionName: '(empty-report)',
        isBlockCoverage: true,
        ranges: [{ startOffset: 0, endOffset: text.length, count: 0 }],
      },
    ];
  }
  if (!text.startsWith('\ufeff')) return functions;
  return functions.map((counts) => ({
    ...counts,
    ranges: counts.ranges.map(({ startOffset, endOffset, count }) => ({
      startOffset: startOffset && startOffset + 1,
      endOffset: endOffset + 1,
      count,
    })),
  }));
}

function moveFiles(from: string, to: string): void {
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory() && statSync(target, { throwIfNoEntry: false })) moveFiles(source, target);
    else renameSync(source, target);
  }
}

/** Writes c8's reports beside their folder's contents, and moves them in once they are whole. */
export async function writeReports(
  files: readonly FileCoverage[],
  options: ReportOptions,
): Promise<{ text: string; summary: CoverageSummary }> {
  const { root, folder, reporters, columns } = options;
  const { Report } = loadC8();
  mkdirSync(folder, { recursive: true });
  const scratch = mkdtempSync(join(folder, '.draft-'));
  try {
    const [tempDirectory, reportsDirectory] = [join(scratch, 'counts'), join(scratch, 'reports')];
    const tableOf = (name: string): string => join(scratch, `${name}.txt`);
    const paths = files.map(({ file }) => resolve(root, file));
    const result = paths.map((path, index) => ({
      scriptId: '0',
      url: pathToFileURL(path).href,
      functions: asC8ReadsIt(path, files[index]!.functions),
    }));
    for (const made of [tempDirectory, reportsDirectory]) mkdirSync(made);
    writeFileSync(join(tempDirectory, 'counts.json'), JSON.stringify({ result }));

    const optionsOf = (name: string): object =>
      TABLES.includes(name)
        ? { file: relative(reportsDirectory, tableOf(name)), maxCols: columns, projectRoot: root }
        : { projectRoot: root };
    const report = Report({
      reporter: reporters,
      reporterOptions: Object.fromEntries(reporters.map((name) => [name, optionsOf(name)])),
      reportsDirectory,
      tempDirectory,
      resolve: root,
      // The files are chosen already.
      exclude: [],
      extension: [],
      allowExternal: true,
      excludeNodeModules: false,
    });
    await report.run();
    removeReports(folder);
    moveFiles(reportsDirectory, folder);
    const text = reporters.filter((name) => TABLES.includes(name)).map((name) => readFileSync(tableOf(name), 'utf8'));
    return { text: text.join(''), summary: (await report.getCoverageMapFromAllCoverageFiles()).getCoverageSummary() };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
