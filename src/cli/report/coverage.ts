import { resolve } from 'node:path';
import { writeReports, removeReports } from '../../coverage/c8-reports';
import type { CoverageCollector } from '../../coverage/collector';
import { hashOfSource, hasRuntimeCode } from '../../coverage/source-file';
import { projectPath } from '../../engine/paths';
import type { FileCoverage } from '../../events/events';
import { isCode, isFile, readSource } from '../../loader/files';
import { isTerminal } from '../environment';
import { EXIT_FAILED, EXIT_MISUSED, messageOf, UsageError } from '../exit-codes';
import type { CoverageThresholds } from '../options/config';
import { COVERAGE_MEASURES } from '../options/rules';
import type { Settings } from '../options/settings';
import type { Plan } from '../select/plan';
import { BuildOutput, CODE_ENDINGS, globFiles, matcherOf } from '../select/project-files';
import type { RunReport } from './run-report';

const NOT_SOURCE =
  /(?:^|\/)(?:tests?|__tests__|__mocks__|__fixtures__)\/|\.(?:test|spec|e2e-spec|config)\.\w+$|(?:^|\/)(?:\.|gulpfile\.)[^/]*$/;

export function isCoverageChosen({ coverage }: Settings): (file: string) => boolean {
  const [isIncluded, isExcluded] = [matcherOf(coverage.include), matcherOf(coverage.exclude)];
  return (file) => (coverage.include.length === 0 || isIncluded(file)) && !isExcluded(file);
}

/** The project's source files, loaded or not. An `include` that names a folder of tests or output overrides the defaults. */
function sourceFiles(settings: Settings, { selections }: Plan): string[] {
  const { root, coverage, worker, configFile } = settings;
  const isChosen = isCoverageChosen(settings);
  const isIncludedTest = matcherOf(settings.include.filter((glob) => isCode(glob) || glob.endsWith('}')));
  const tooling = [
    ...worker.setup,
    ...worker.extensions.map(({ path }) => path),
    worker.transform?.path,
    configFile?.path,
  ];
  const notSource = new Set([
    ...selections.map(({ file }) => file),
    ...tooling.flatMap((path) => (path ? projectPath(root, path) : [])),
  ]);
  const output = new BuildOutput(settings);
  const { scan } = require('picomatch') as typeof import('picomatch');
  const bases = coverage.include
    .filter((glob) => !glob.startsWith('!'))
    .map((glob) => scan(glob, { unescape: true }).base);

  const found = (bases.length > 0 ? bases : ['']).flatMap((base) => {
    const folder = resolve(root, base);
    if (isFile(folder)) return [folder];
    const files = globFiles(folder, [`**/*.${CODE_ENDINGS}`]).filter(
      (file) => !NOT_SOURCE.test(file) && !output.holds(folder, file),
    );
    return files.map((file) => resolve(folder, file));
  });
  const isReportAsset = (file: string): boolean =>
    /(?:^|\/)(?:prettify|sorter|block-navigation|bundle)\.js$/.test(file) &&
    isFile(resolve(root, file, '../sort-arrow-sprite.png'));
  const files = new Set(found.map((path) => projectPath(root, path)));
  return [...files].filter(
    (file) => isCode(file) && isChosen(file) && !notSource.has(file) && !isIncludedTest(file) && !isReportAsset(file),
  );
}

export function measureCoverage(
  collector: CoverageCollector,
  settings: Settings,
  plan: Plan,
  report: RunReport,
): FileCoverage[] {
  return sourceFiles(settings, plan).flatMap((file) => {
    const path = resolve(settings.root, file);
    const source = readSource(path);
    const functions = collector.countsOf(path, source);
    if (functions === 'other text') {
      report.notify('warning', `Coverage leaves out ${file}: it was changed during the run, or by the transform hook.`);
      return [];
    }
    if (!hasRuntimeCode(path, source)) return [];
    return { file, sourceHash: hashOfSource(source), functions };
  });
}

export function outdatedFiles(files: readonly FileCoverage[], root: string): string[] {
  const isCurrent = ({ file, sourceHash }: FileCoverage): boolean =>
    isFile(resolve(root, file)) && hashOfSource(readSource(resolve(root, file))) === sourceHash;
  return files.filter((file) => !isCurrent(file)).map(({ file }) => file);
}

function cannotWrite({ root, coverage }: Settings, error: unknown): string {
  return `Cannot write the coverage reports to ${projectPath(root, coverage.folder)}: ${messageOf(error)}. Choose another --coverage-dir.`;
}

export function clearCoverageReports(settings: Settings): void {
  try {
    removeReports(settings.coverage.folder);
  } catch (error) {
    throw new UsageError(cannotWrite(settings, error));
  }
}

export async function reportCoverage(
  files: readonly FileCoverage[],
  settings: Settings,
  report: RunReport,
  thresholds: CoverageThresholds,
): Promise<void> {
  const { root, coverage, stdout } = settings;
  if (files.length === 0) {
    const message = 'Coverage found no source file. Check --coverage-include and --coverage-exclude.';
    return Object.keys(thresholds).length > 0 ? report.fail(EXIT_MISUSED, message) : report.notify('warning', message);
  }
  const columns = isTerminal(stdout) ? Math.max(stdout.columns ?? 0, 80) : 120;
  const written = await writeReports(files, { root, ...coverage, columns }).catch((error: unknown) =>
    report.fail(EXIT_MISUSED, cannotWrite(settings, error)),
  );
  if (!written) return;
  report.emit({ type: 'coverage-reported', text: written.text });
  for (const measure of COVERAGE_MEASURES) {
    const [{ covered, total, pct }, least] = [written.summary[measure], thresholds[measure] ?? 0];
    if (100 * covered < least * total) {
      report.fail(
        EXIT_FAILED,
        `Coverage of ${measure} is ${pct}% (${covered} of ${total}), below the minimum of ${least}%.`,
      );
    }
  }
}
