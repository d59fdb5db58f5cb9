import { writeToLog } from '../../../reporters/shared/log-text';
import { now } from '../../system/clock';
import { formatCount } from '../../../reporters/shared/text';
import { preloadC8 } from '../../coverage/c8';
import { CoverageCollector } from '../../coverage/collector';
import { projectPath } from '../../system/paths';
import { EVENT_FORMAT_VERSION, type RunEvent } from '../../events/events';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import type { FileProgress } from '../../pool/progress/file-progress';
import { Pool, type RunListener } from '../../pool/pool';
import { EXIT_FAILED, EXIT_INTERRUPTED, EXIT_MISUSED, messageOf, UsageError } from '../exit-codes';
import type { Settings } from '../options/settings';
import { clearCoverageReports, measureCoverage, reportCoverage } from '../report/coverage';
import { printNotice, RunReport } from '../report/run-report';
import { SnapshotLedger } from '../report/snapshots';
import { isWholeFile } from '../files/find-files';
import { LastResults } from '../select/last-results';
import { describeMissedFiles } from '../files/missed-files';
import { hasFilter, inRunningOrder, planRun, type Plan } from '../select/plan';
import { SelectionCheck } from '../select/selection-check';
import { typecheck } from './typecheck';

export interface RunHooks {
  readonly signal?: AbortSignal;
  /** In place of the files that the settings select. */
  readonly plan?: Plan;
  readonly lastResults?: LastResults;
  /** The test files whose types to check, if not just those that run. */
  readonly allFiles?: readonly string[];
  readonly observe?: (event: RunEvent) => void;
  readonly onFileDone?: RunListener['onFileDone'];
}

export function createPool({ workers, invocation }: Settings): Pool {
  return new Pool({
    size: workers,
    eager: invocation.flags.workers !== undefined,
    keepWarm: invocation.watch ?? false,
    inspectAddress: invocation.inspectBrk,
  });
}

export function printTrace(
  { root, stderr }: Settings,
  trace: { path: string; importer: string; origin: string },
): void {
  const importer = trace.importer.endsWith(RUNNER_AS_IMPORTER) ? 'annot-test' : projectPath(root, trace.importer);
  writeToLog(stderr, `load ${projectPath(root, trace.path)} by ${importer} (${trace.origin})\n`);
}

/** One run, from the first event to the last. */
class TestRun {
  private readonly coverage?: CoverageCollector;
  private readonly check: SelectionCheck;
  private readonly snapshots: SnapshotLedger;
  private filesLeftOut = 0;

  constructor(
    private readonly settings: Settings,
    private readonly plan: Plan,
    private readonly report: RunReport,
    private readonly lastResults: LastResults,
    private readonly pool: Pool,
    private readonly hooks: RunHooks,
  ) {
    this.coverage = settings.coverage.isOn
      ? new CoverageCollector(settings.projects[0]!.worker.cacheFolder)
      : undefined;
    this.check = new SelectionCheck(settings, plan);
    this.snapshots = new SnapshotLedger(settings, report);
  }

  async run(): Promise<void> {
    const { settings, plan, report, hooks } = this;
    const { shuffle, seed } = settings;
    const files = plan.selections.map(({ file }) => file);
    const startedAt = new Date().toISOString();
    report.emit({
      type: 'run-started',
      version: EVENT_FORMAT_VERSION,
      startedAt,
      files,
      shard: plan.shard,
      seed: shuffle ? seed : undefined,
    });
    // The other shards would only repeat its findings.
    const typeErrors =
      settings.projects[0]!.typecheck && (plan.shard?.index ?? 1) === 1
        ? typecheck(settings.projects[0]!, hooks.allFiles ?? files, hooks.signal)
        : undefined;
    // While the workers start, this process has nothing else to do.
    if (this.coverage) setImmediate(preloadC8, settings.coverage.reporters);
    const running = this.runFiles();
    const missed =
      plan.suite &&
      (plan.shard?.index ?? 1) === 1 &&
      describeMissedFiles(settings.projects[0]!, settings.stateFolder, plan.suite);
    await running;
    if (missed) report.notify('warning', missed);
    this.lastResults.save();

    const testCount = report.testCount;
    for (const event of (await typeErrors) ?? []) report.emit(event);
    if (hooks.signal?.aborted) return report.raiseExitCode(EXIT_INTERRUPTED);
    if (this.filesLeftOut > 0)
      report.notify('warning', `--bail stopped the run, and left out ${formatCount(this.filesLeftOut, 'file')}.`);
    else this.check.conclude(testCount, report);
    await this.checkGates(testCount);
    // Last, since an inline snapshot moves the lines that coverage has counted.
    this.concludeSnapshots();
  }

  private concludeSnapshots(): void {
    const { settings, plan, report, hooks } = this;
    const { engine } = settings.projects[0]!.worker;
    const isCut = hasFilter(engine) || (engine.bail && report.totals.failed > 0) || hooks.signal?.aborted === true;
    const whole = new Set(plan.selections.filter(isWholeFile).map(({ file }) => file));
    const isPart = whole.size !== plan.suite?.length;
    this.snapshots.conclude({ coversFile: (file) => !isCut && whole.has(file), coversSuite: !isCut && !isPart });
  }

  private async runFiles(): Promise<void> {
    const { settings, pool, report, hooks } = this;
    const { bail } = settings;
    const isFiltered = hasFilter(settings.projects[0]!.worker.engine);
    const complete = new Set(
      this.plan.selections.filter((part) => isWholeFile(part) || part.idsMayBeStale).map(({ file }) => file),
    );
    const coversAll = (file: string): boolean =>
      complete.has(file) && !isFiltered && !hooks.signal?.aborted && !(bail && report.totals.failed > 0);
    const listener: RunListener = {
      onEvent: (event) => {
        this.lastResults.note(event, coversAll);
        this.check.note(event);
        this.snapshots.note(event);
        report.emit(event);
        if (bail && report.totals.failed > 0) this.filesLeftOut += pool.skipRemaining();
      },
      onFileDone: (progress, dependencies) => this.finishFile(progress, dependencies),
      onSnapshot: (file, use) => this.snapshots.noteUse(file, use),
      onWorkerData: (data) =>
        data.type === 'trace'
          ? printTrace(settings, data)
          : data.scripts.forEach((counts) => this.coverage?.add(counts)),
    };
    const abort = (): void => pool.abort();
    hooks.signal?.addEventListener('abort', abort);
    const onOutput = (text: string): void => writeToLog(settings.stderr, text);
    pool.hosts.reportTo({
      onOutput,
      onFault: (level, message) =>
        level === 'error' ? report.fail(EXIT_FAILED, message) : report.notify(level, message),
    });
    try {
      if (!hooks.signal?.aborted && this.plan.selections.length > 0)
        await pool.hosts.prepare(settings.projects[0]!.worker, hooks.signal);
      if (!hooks.signal?.aborted)
        await pool.run(settings.projects[0]!.worker, inRunningOrder(this.plan, settings, this.lastResults), listener);
    } catch (error) {
      report.fail(EXIT_MISUSED, messageOf(error));
    } finally {
      hooks.signal?.removeEventListener('abort', abort);
      await (settings.invocation.watch ? pool.hosts.closeFailed() : pool.hosts.close());
      // In watch mode they outlive this run's report.
      pool.hosts.reportTo({ onOutput, onFault: (level, message) => printNotice(settings.stderr, level, message) });
    }
  }

  private finishFile(progress: FileProgress, dependencies: readonly string[] | undefined): void {
    const { shuffle, seed } = this.settings;
    this.check.noteFile(progress);
    this.hooks.onFileDone?.(progress, dependencies);
    if (progress.hasRandomOrder && !shuffle) {
      this.report.notify('info', `${progress.file} has methods in random order. Repeat it with --seed ${seed}`);
    }
  }

  /** Coverage thresholds and use cases concern the whole suite, so a shard leaves them to `merge`. */
  private async checkGates(testCount: number): Promise<void> {
    const { settings, report, coverage } = this;
    const isPart = (this.plan.shard?.count ?? 1) > 1;
    const hasThreshold = coverage !== undefined && Object.keys(settings.coverage.thresholds).length > 0;
    if (coverage) {
      const files = measureCoverage(coverage, settings, this.plan, report);
      report.emit({ type: 'coverage-collected', files });
      if (testCount > 0) await reportCoverage(files, settings, report, isPart ? {} : settings.coverage.thresholds);
    }
    if (!isPart) report.checkUseCases();
    else if (hasThreshold || settings.useCases.length > 0) {
      report.notify(
        'info',
        'A shard checks no coverage threshold and no use case. Give those options to annot-test merge.',
      );
    }
  }
}

/** Returns the exit code. Throws a `UsageError` if the run cannot start. */
export async function runTests(settings: Settings, pool: Pool, hooks: RunHooks = {}): Promise<number> {
  const startedAt = now();
  const lastResults = hooks.lastResults ?? new LastResults(settings.stateFolder);
  let plan: Plan | UsageError;
  try {
    // Before the reports are removed, since an earlier event file may balance the shards.
    plan = hooks.plan ?? planRun(settings, lastResults);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    plan = error;
  }
  const report = await RunReport.open(settings, { observe: hooks.observe });
  if (settings.coverage.isOn) clearCoverageReports(settings);
  try {
    if (plan instanceof UsageError) throw plan;
    await new TestRun(settings, plan, report, lastResults, pool, hooks).run();
  } catch (error) {
    report.discard();
    throw error;
  }
  return report.finish(now() - startedAt);
}
