import { resolve } from 'node:path';
import { writeToLog } from '../../../reporters/shared/log-text';
import { now } from '../../system/clock';
import { formatCount } from '../../../reporters/shared/text';
import { preloadC8 } from '../../coverage/c8';
import { eventOf } from '../../coverage/measured-file';
import { projectPath } from '../../system/paths';
import { EVENT_FORMAT_VERSION, type RunEvent } from '../../events/events';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import { Pool } from '../../pool/pool';
import type { WorkerConfig } from '../../worker/channel/messages';
import { DiffGate } from '../coverage/diff-gate';
import { CoverageMeasure } from '../coverage/measure';
import { clearCoverageReports, isGated, reportCoverage } from '../coverage/report';
import { EXIT_FAILED, EXIT_INTERRUPTED, EXIT_MISUSED, messageOf, UsageError } from '../exit-codes';
import type { Project } from '../options/project';
import type { Settings } from '../options/settings';
import { runInPool, type DoneFile, type FilesListener } from '../projects/in-pool';
import { ownersOf } from '../projects/membership';
import { SnapshotDisputes } from '../projects/snapshot-disputes';
import { topAbove } from '../projects/workspace';
import { printNotice } from '../report/print-notice';
import { RunReport } from '../report/run-report';
import { SnapshotLedger } from '../report/snapshots';
import { isWholeFile, keyOf, type Selection } from '../files/find-files';
import { LastResults } from '../select/last-results';
import { describeMissedFiles } from '../files/missed-files';
import { hasFilter, inRunningOrder, planRun, projectsOf, type Plan } from '../select/plan';
import { SelectionCheck } from '../select/selection-check';
import { typecheck } from './typecheck';

export interface RunHooks {
  readonly signal?: AbortSignal;
  /** In place of the files that the settings select. */
  readonly plan?: Plan;
  readonly lastResults?: LastResults;
  /** The test files whose types to check, if not just those that run. */
  readonly allFiles?: readonly Selection[];
  /** Changes each project's settings for this run alone. */
  readonly adjust?: (config: WorkerConfig) => WorkerConfig;
  readonly observe?: (event: RunEvent) => void;
  readonly onFileDone?: FilesListener['onFileDone'];
}

export function createPool({ root, workers, invocation }: Settings): Pool {
  return new Pool({
    root,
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
  private readonly coverage?: CoverageMeasure;
  private readonly diffGate?: DiffGate;
  private readonly configs: Map<Project, WorkerConfig>;
  private readonly check: SelectionCheck;
  private readonly snapshots: SnapshotLedger;
  private readonly disputes = new SnapshotDisputes();
  private filesLeftOut = 0;

  constructor(
    private readonly settings: Settings,
    private readonly plan: Plan,
    private readonly report: RunReport,
    private readonly lastResults: LastResults,
    private readonly pool: Pool,
    private readonly hooks: RunHooks,
  ) {
    this.coverage = settings.coverage.isOn ? new CoverageMeasure(settings, this.projects, plan.selections) : undefined;
    this.diffGate = this.coverage && !this.isPart ? DiffGate.open(settings) : undefined;
    this.configs = new Map(
      settings.projects.map((project) => [project, hooks.adjust?.(project.worker) ?? project.worker]),
    );
    this.check = new SelectionCheck(
      settings,
      plan,
      [...this.configs.values()].map(({ engine }) => engine),
    );
    this.snapshots = new SnapshotLedger(settings, report);
  }

  async run(): Promise<void> {
    try {
      await this.runAndConclude();
    } finally {
      this.coverage?.close();
    }
  }

  private async runAndConclude(): Promise<void> {
    const { settings, plan, report, hooks } = this;
    const { root, shuffle, seed } = settings;
    const startedAt = new Date().toISOString();
    report.emit({
      type: 'run-started',
      version: EVENT_FORMAT_VERSION,
      startedAt,
      files: plan.selections.map(({ file }) => file),
      folder: projectPath(topAbove(root) ?? root, root) || undefined,
      shard: plan.shard,
      seed: shuffle ? seed : undefined,
    });
    for (const warning of settings.warnings) report.notify('warning', warning);
    // The other shards would only repeat its findings.
    const isFirst = (plan.shard?.index ?? 1) === 1;
    const { projects, files } = plan.typed ?? { projects: settings.projects, files: hooks.allFiles ?? plan.selections };
    const typed = isFirst ? projects.filter((project) => project.typecheck) : [];
    const typeErrors = typed.length > 0 ? typecheck(typed, hooks.allFiles ?? files, root, hooks.signal) : undefined;
    // While the workers start, this process has nothing else to do.
    if (this.coverage) setImmediate(preloadC8, settings.coverage.reporters);
    const running = this.runFiles();
    const missed =
      plan.suite &&
      isFirst &&
      describeMissedFiles(
        settings,
        plan.suite.map(({ file }) => file),
      );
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

  private get projects(): readonly Project[] {
    const { settings, plan } = this;
    return plan.projects ?? (settings.projects.length === 1 ? settings.projects : projectsOf(plan.selections));
  }

  private get isPart(): boolean {
    return (this.plan.shard?.count ?? 1) > 1;
  }

  private get isCut(): boolean {
    return this.hooks.signal?.aborted === true || (this.settings.bail && this.report.totals.failed > 0);
  }

  private isUnfiltered({ project }: Selection): boolean {
    return !hasFilter(this.configs.get(project)!.engine);
  }

  /** A file's snapshots serve every project that runs it. */
  private concludeSnapshots(): void {
    const {
      settings: { root, allProjects },
      plan: { selections, suite },
      isCut,
    } = this;
    const whole = new Set(selections.filter((part) => isWholeFile(part) && this.isUnfiltered(part)).map(keyOf));
    const partly = new Set(selections.filter((part) => !whole.has(keyOf(part))).map(({ file }) => file));
    const coversFile = (file: string): boolean =>
      !isCut &&
      !partly.has(file) &&
      ownersOf(resolve(root, file), allProjects, allProjects).every((project) => whole.has(keyOf({ file, project })));
    this.snapshots.conclude({ coversFile, coversSuite: !isCut && whole.size === suite?.length });
    for (const dispute of this.disputes.describe()) this.report.notify('warning', dispute);
  }

  private async runFiles(): Promise<void> {
    const { settings, plan, pool, report, hooks } = this;
    const complete = new Set(
      plan.selections.filter((part) => (isWholeFile(part) || part.idsMayBeStale) && this.isUnfiltered(part)).map(keyOf),
    );
    const coversAll = (key: string): boolean => complete.has(key) && !this.isCut;
    const listener: FilesListener = {
      onEvent: (event) => {
        this.lastResults.note(event, coversAll);
        this.check.note(event);
        this.snapshots.note(event);
        report.emit(event);
        if (settings.bail && report.totals.failed > 0) this.filesLeftOut += pool.skipRemaining();
      },
      onFileDone: (done) => this.finishFile(done),
      onWorkerData: (data, { file, project }) => {
        if (data.type === 'trace') printTrace(settings, data);
        else if (data.type === 'coverage') this.coverage?.add(project, data);
        else {
          this.snapshots.noteUse(file, data);
          this.disputes.note(file, project, data);
        }
      },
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
      for (const project of projectsOf(plan.selections))
        if (!hooks.signal?.aborted)
          this.configs.set(project, await pool.hosts.prepare(this.configs.get(project)!, hooks.signal));
      for (const project of this.coverage ? projectsOf(plan.selections) : [])
        this.configs.set(project, { ...this.configs.get(project)!, counting: this.coverage!.start(project) });
      const ordered = inRunningOrder(plan, settings, this.lastResults);
      if (!hooks.signal?.aborted)
        await runInPool(pool, settings.root, ordered, (project) => this.configs.get(project)!, listener);
    } catch (error) {
      report.fail(EXIT_MISUSED, messageOf(error));
    } finally {
      hooks.signal?.removeEventListener('abort', abort);
      await (settings.invocation.watch ? pool.hosts.closeFailed() : pool.hosts.close());
      // In watch mode they outlive this run's report.
      pool.hosts.reportTo({ onOutput, onFault: (level, message) => printNotice(settings.stderr, level, message) });
    }
  }

  private finishFile(done: DoneFile): void {
    const { shuffle, seed } = this.settings;
    this.check.noteFile(done);
    this.hooks.onFileDone?.(done);
    if (done.hasRandomOrder && !shuffle) {
      this.report.notify('info', `${done.selection.file} has methods in random order. Repeat it with --seed ${seed}`);
    }
  }

  /** Coverage thresholds and use cases concern the whole suite, so a shard leaves them to `merge`. */
  private async checkGates(testCount: number): Promise<void> {
    const { settings, report, coverage, diffGate, isPart } = this;
    const hasThreshold = coverage !== undefined && (settings.gates.length > 0 || isGated(settings));
    if (coverage) {
      const measured = coverage.measure(report);
      const gating = isPart ? undefined : { unmeasured: coverage.unmeasured };
      report.emit(eventOf(measured));
      if (testCount > 0) await reportCoverage(measured, settings, report, gating);
      else if (!isPart && settings.gates.length + settings.coverage.gates.length > 0)
        report.notify('info', 'No test ran, so minCoverage is not checked.');
      await diffGate?.check([...measured.files, ...diffGate.measureMissing(measured, coverage, report)], report);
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
