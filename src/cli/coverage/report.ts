import { resolve } from 'node:path';
import { describeCovered } from '../../coverage/covered-file';
import { isCountedByProbes, type Measured, type MeasuredFile } from '../../coverage/measured-file';
import { removeReports } from '../../coverage/report-folder';
import { coverageMapOf, writeReports } from '../../coverage/reports';
import { hashOfSource } from '../../coverage/source-file';
import { projectPath } from '../../system/paths';
import { isFile, readSource } from '../../system/files';
import { isTerminal } from '../environment';
import { EXIT_MISUSED, messageOf, UsageError } from '../exit-codes';
import type { Settings } from '../options/settings';
import type { RunReport } from '../report/run-report';
import { checkGates } from './gates';

export function outdatedFiles(files: readonly MeasuredFile[], root: string): string[] {
  const isCurrent = ({ file, sourceHash }: MeasuredFile): boolean =>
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

function hasCode(files: readonly MeasuredFile[]): boolean {
  return files.some((file) => !isCountedByProbes(file) || file.statements.length + file.functions.length > 0);
}

/** Whether the whole report has a gate. */
export function isGated({ coverage }: Settings): boolean {
  return coverage.gates.length > 0 || coverage.diff !== undefined;
}

/** Without `gating`, no gate is checked. `unmeasured` gives the sources of the projects that the run left out. */
export async function reportCoverage(
  { files, byProject = {} }: Measured,
  settings: Settings,
  report: RunReport,
  gating: { unmeasured?: () => readonly string[] } | undefined,
): Promise<void> {
  const { root, coverage, stdout } = settings;
  for (const { name, gates } of gating ? settings.gates.filter(({ name }) => Object.hasOwn(byProject, name)) : []) {
    if (!hasCode(byProject[name]!)) report.fail(EXIT_MISUSED, `The coverage gate of ${name} ${NO_SOURCE}`);
    else checkGates(await coverageMapOf(byProject[name]!, root), gates, { root, owner: name }, report);
  }
  if (!hasCode(files)) {
    const message = `Coverage ${NO_SOURCE}`;
    if (gating && isGated(settings)) return report.fail(EXIT_MISUSED, message);
    if (files.length === 0) return report.notify('warning', message);
  }
  const columns = isTerminal(stdout) ? Math.max(stdout.columns ?? 0, 80) : 120;
  const written = await writeReports(files, { root, ...coverage, columns }).catch((error: unknown) =>
    report.fail(EXIT_MISUSED, cannotWrite(settings, error)),
  );
  if (!written) return;
  const map = written.coverage;
  report.emit({
    type: 'coverage-reported',
    text: written.text,
    ...(settings.invocation.editor && {
      files: map.files().map((path) => describeCovered(root, map.fileCoverageFor(path))),
    }),
  });
  if (gating) checkGates(map, coverage.gates, { root, ...gating }, report);
}
