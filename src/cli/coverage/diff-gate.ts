import { countLines } from '../../coverage/line-counts';
import { isCountedByProbes, type Measured, type MeasuredFile } from '../../coverage/measured-file';
import { coverageMapOf } from '../../coverage/reports';
import { projectPath } from '../../system/paths';
import { readChangedLines, type ChangedLines } from '../changes/changed-lines';
import { EXIT_FAILED, EXIT_MISUSED } from '../exit-codes';
import type { Settings } from '../options/settings';
import type { RunReport } from '../report/run-report';
import type { CoverageMeasure } from './measure';

/** The gate on the lines that the branch has changed. */
export class DiffGate {
  private constructor(
    private readonly root: string,
    private readonly least: number,
    private readonly changes: ChangedLines,
  ) {}

  /** Call this before the tests run, so that a missing base does not cost a whole run. */
  static open({ root, coverage: { diff } }: Settings): DiffGate | undefined {
    return diff && new DiffGate(root, diff.least, readChangedLines(root, diff.base, '--min-diff-coverage'));
  }

  /** The changed sources that `measured` lacks. The gate must not hold just because it knows nothing of them. */
  measureMissing(measured: Measured, measure: CoverageMeasure, report: RunReport): MeasuredFile[] {
    return measure.measureMissing(measured, this.changes.byPath, (file, reason) =>
      report.fail(
        EXIT_MISUSED,
        `The changed lines of ${file} cannot be judged: ${reason}. Mend that, or leave it out with --coverage-exclude.`,
      ),
    );
  }

  /** Also after a run of no tests: `--since` selects none for a new file that no test imports. */
  async check(files: readonly MeasuredFile[], report: RunReport): Promise<void> {
    const coverage = await coverageMapOf(files, this.root);
    const provider = files.some(isCountedByProbes) ? 'istanbul' : 'v8';
    const { base, byPath } = this.changes;
    const changed = coverage
      .files()
      .filter((path) => byPath.has(path))
      .sort()
      .flatMap((path) => {
        const [counts, lines] = [countLines(coverage.fileCoverageFor(path), provider), byPath.get(path)!];
        const counted =
          lines === 'all' ? [...counts.keys()].sort((a, b) => a - b) : lines.filter((line) => counts.has(line));
        return counted.map((line) => ({ file: projectPath(this.root, path), line, count: counts.get(line)! }));
      });
    const missed = changed.flatMap(({ file, line, count }) => (count > 0 ? [] : { file, line }));
    const [total, covered] = [changed.length, changed.length - missed.length];
    report.emit({ type: 'coverage-diff-checked', base, total, missed });
    if (total === 0) return report.notify('info', `No line that coverage counts has changed since ${base}.`);

    const percent = Math.floor((10_000 * covered) / total) / 100;
    const figure = `Coverage of the lines changed since ${base} is ${percent}% (${covered} of ${total})`;
    const list =
      missed.length === 0 ? '' : ` No test ran:${missed.map(({ file, line }) => `\n${file}:${line}`).join('')}`;
    if (100 * covered < this.least * total)
      report.fail(EXIT_FAILED, `${figure}, below the minimum of ${this.least}%.${list}`);
    else report.notify('info', `${figure}.${list}`);
  }
}
