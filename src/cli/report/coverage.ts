import { basename, dirname, join, resolve } from 'node:path';
import type { CoverageCollector } from '../../coverage/collector';
import { isIgnoredFile } from '../../coverage/ignore-comments';
import { removeReports } from '../../coverage/report-folder';
import { writeReports } from '../../coverage/reports';
import { hashOfSource, hasRuntimeCode } from '../../coverage/source-file';
import { projectPath } from '../../system/paths';
import type { FileCoverage } from '../../events/events';
import { isCode, isFile, readSource } from '../../system/files';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import { Resolver } from '../../loader/resolve/resolver';
import { isTerminal } from '../environment';
import { EXIT_FAILED, EXIT_MISUSED, messageOf, UsageError } from '../exit-codes';
import type { CoverageThresholds } from '../options/config';
import { COVERAGE_MEASURES } from '../options/rules';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { filesMatching } from '../files/find-files';
import type { Plan } from '../select/plan';
import { BuildOutput, codeBelow } from '../files/project-files';
import type { RunReport } from './run-report';

const NOT_SOURCE =
  /(?:^|\/)(?:tests?|__tests__|__mocks__|__fixtures__)\/|\.(?:test|spec|e2e-spec|config)\.\w+$|(?:^|\/)(?:\.|gulpfile\.)[^/]*$/;

export function isCoverageChosen({ coverage: { include, exclude } }: Project, path: string): boolean {
  return (include.isEmpty || include.matches(path)) && !exclude.matches(path);
}

/** The scripts of an HTML report, in whichever folder an earlier run put one. */
function isReportAsset(path: string): boolean {
  return (
    /^(?:prettify|sorter|block-navigation|bundle)\.js$/.test(basename(path)) &&
    isFile(join(dirname(path), 'sort-arrow-sprite.png'))
  );
}

/** The project's source files, loaded or not. An `include` that names a folder of tests or output overrides the defaults. */
function sourceFiles(project: Project, { selections }: Plan): string[] {
  const { root, coverage, worker, configFile } = project;
  const output = new BuildOutput(project);
  const bases = coverage.include.isEmpty ? [root] : coverage.include.parts.map(({ base }) => base);
  const found = bases.flatMap((base) => {
    if (isFile(base)) return [base];
    const files = [...codeBelow(base, [])].sort().filter((file) => !NOT_SOURCE.test(file) && !output.holds(base, file));
    return files.map((file) => join(base, file));
  });
  const notSource = new Set([
    ...selections.map(({ file }) => resolve(root, file)),
    ...(project.include.isEmpty ? [] : filesMatching(project, project.include)),
    ...worker.setup,
    ...[...worker.extensions, worker.transform, configFile].map((module) => module?.path),
  ]);
  return [...new Set(found)].filter(
    (path) => isCode(path) && isCoverageChosen(project, path) && !notSource.has(path) && !isReportAsset(path),
  );
}

export function measureCoverage(
  collector: CoverageCollector,
  settings: Settings,
  plan: Plan,
  report: RunReport,
): FileCoverage[] {
  const resolver = new Resolver(new ProjectSettings());
  const findRelative = (specifier: string, importer: string): string | undefined =>
    specifier.startsWith('.') ? resolver.resolve(specifier, importer, 'import') : undefined;
  return sourceFiles(settings.projects[0]!, plan).flatMap((path) => {
    const file = projectPath(settings.root, path);
    const source = readSource(path);
    if (isIgnoredFile(path, source)) return [];
    const functions = collector.countsOf(path, source);
    if (functions === 'other text') {
      report.notify('warning', `Coverage leaves out ${file}: it was changed during the run, or by the transform hook.`);
      return [];
    }
    // The first entry is the file itself. Any other is a function, and spares parsing the file.
    if (functions.length < 2 && !hasRuntimeCode(path, source, findRelative)) return [];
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
  report.emit({
    type: 'coverage-reported',
    text: written.text,
    ...(settings.invocation.editor && { files: written.describeFiles() }),
  });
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
