import type { CoverageMap, CoverageSummary } from 'istanbul-lib-coverage';
import { projectPath } from '../../system/paths';
import { EXIT_FAILED, EXIT_MISUSED } from '../exit-codes';
import type { Gate } from '../options/gates';
import { COVERAGE_MEASURES, type CoverageLimits } from '../options/rules';
import type { RunReport } from '../report/run-report';

/** `where` follows the measure's name. */
function missesOf(summaries: readonly CoverageSummary[], limits: CoverageLimits, where: string): string[] {
  return COVERAGE_MEASURES.flatMap((measure) => {
    const sumOf = (key: 'covered' | 'total'): number => summaries.reduce((sum, one) => sum + one[measure][key], 0);
    const [covered, total, limit] = [sumOf('covered'), sumOf('total'), limits[measure] ?? 0];
    const percent = Math.floor((10_000 * covered) / total) / 100;
    const figure = `Coverage of ${measure}${where} is ${percent}% (${covered} of ${total})`;
    if (limit >= 0) return 100 * covered < limit * total ? `${figure}, below the minimum of ${limit}%.` : [];
    return total - covered > -limit ? `${figure}, with ${total - covered} not covered. The limit is ${-limit}.` : [];
  });
}

interface Scope {
  readonly root: string;
  /** The project whose gates these are, in a run of several. */
  readonly owner?: string;
  /** Sources that this run does not measure. A glob for them is no mistake. */
  readonly unmeasured?: () => readonly string[];
}

export function checkGates(
  coverage: CoverageMap,
  gates: readonly Gate[],
  { root, owner, unmeasured }: Scope,
  report: RunReport,
): void {
  const ofOwner = owner ? ` in ${owner}` : '';
  for (const { glob, limits } of gates) {
    const paths = coverage.files().filter((path) => glob?.files.matches(path) ?? true);
    const summaryOf = (path: string): CoverageSummary => coverage.fileCoverageFor(path).toSummary();
    if (glob && paths.length === 0 && !unmeasured?.().some((path) => glob.files.matches(path))) {
      const remedy = 'Check its spelling, and coverageInclude and coverageExclude.';
      report.fail(
        EXIT_MISUSED,
        `minCoverage${ofOwner} names '${glob.written}', which matches no file that coverage counts. ${remedy}`,
      );
    }
    const misses = limits.perFile
      ? paths.sort().flatMap((path) => missesOf([summaryOf(path)], limits, ` in ${projectPath(root, path)}`))
      : missesOf(paths.map(summaryOf), limits, (glob ? ` in '${glob.written}'` : '') + ofOwner);
    if (misses.length > 0) report.fail(EXIT_FAILED, misses.join('\n'));
  }
}
