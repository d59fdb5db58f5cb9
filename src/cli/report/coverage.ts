import { resolve } from 'node:path';
import { removeReports } from '../../coverage/report-folder';
import { summarize, writeReports, type CoverageSummary } from '../../coverage/reports';
import { hashOfSource } from '../../coverage/source-file';
import { projectPath } from '../../system/paths';
import type { CoverageCollected, FileCoverage } from '../../events/events';
import { isFile, readSource } from '../../system/files';
import { isTerminal } from '../environment';
import { EXIT_FAILED, EXIT_MISUSED, messageOf, UsageError } from '../exit-codes';
import type { CoverageThresholds } from '../options/config';
import { COVERAGE_MEASURES } from '../options/rules';
import type { Settings } from '../options/settings';
import type { RunReport } from './run-report';

export type Measured = Omit<CoverageCollected, 'type'>;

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

const NO_SOURCE = 'found no source file. Check --coverage-include and --coverage-exclude.';

function checkGate(summary: CoverageSummary, thresholds: CoverageThresholds, where: string, report: RunReport): void {
  for (const measure of COVERAGE_MEASURES) {
    const [{ covered, total, pct }, least] = [summary[measure], thresholds[measure] ?? 0];
    if (100 * covered < least * total)
      report.fail(
        EXIT_FAILED,
        `Coverage of ${measure}${where} is ${pct}% (${covered} of ${total}), below the minimum of ${least}%.`,
      );
  }
}

export async function reportCoverage(
  { files, byProject = {} }: Measured,
  settings: Settings,
  report: RunReport,
  checksGates: boolean,
): Promise<void> {
  const { root, coverage, stdout } = settings;
  const gates = checksGates ? settings.gates.filter(({ name }) => Object.hasOwn(byProject, name)) : [];
  const thresholds = checksGates ? coverage.thresholds : {};
  for (const { name, thresholds } of gates) {
    if (byProject[name]!.length === 0) report.fail(EXIT_MISUSED, `The coverage gate of ${name} ${NO_SOURCE}`);
    else checkGate(await summarize(byProject[name]!, root), thresholds, ` in ${name}`, report);
  }
  if (files.length === 0) {
    const message = `Coverage ${NO_SOURCE}`;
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
  checkGate(written.summary, thresholds, '', report);
}
