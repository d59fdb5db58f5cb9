import type { RunEvent, TestResult, Totals } from '../../events/events';
import { countResult, emptyTotals, isFlaky } from '../../events/totals';
import { EXIT_FAILED, EXIT_MISUSED, EXIT_PASSED } from '../exit-codes';
import type { Settings } from '../options/settings';
import { Broadcast } from './broadcast';
import { openReporters, type OpenReporters } from './open-reporters';
import { printNotice } from './print-notice';
import { readUseCaseFile } from './use-case-file';
import { UseCases } from './use-cases';

/** The end of the stream, for a run and a merge alike: it feeds the reporters and folds the exit code. */
export class RunReport {
  readonly totals: Totals = emptyTotals();
  private exitCode = EXIT_PASSED;
  private readonly broadcast: Broadcast;
  private readonly topics = new Set<string>();

  private constructor(
    private readonly settings: Settings,
    private readonly opened: OpenReporters,
    private readonly useCases: UseCases | undefined,
    private readonly observe: ((event: RunEvent) => void) | undefined,
  ) {
    this.broadcast = new Broadcast(opened.reporters, settings.root);
  }

  /** `inputs` are files that no report may replace. */
  static async open(
    settings: Settings,
    options: { inputs?: readonly string[]; observe?: (event: RunEvent) => void },
  ): Promise<RunReport> {
    const opened = await openReporters(settings, options.inputs);
    // A click on one test would fail for all that the others verify.
    const { editor, files, watch } = settings.invocation;
    const lists = editor && (files.length > 0 || watch) ? [] : settings.useCases;
    const required = lists.flatMap((path) => [...readUseCaseFile(path, settings.root)]);
    const useCases = required.length > 0 ? new UseCases(required) : undefined;
    return new RunReport(settings, opened, useCases, options.observe);
  }

  get testCount(): number {
    return this.totals.passed + this.totals.failed + this.totals.skipped;
  }

  readonly emit = (event: RunEvent): void => {
    if (event.type === 'notice' && event.topic && this.topics.size === this.topics.add(event.topic).size) return;
    if (event.type === 'test-finished') {
      countResult(this.totals, event);
      this.useCases?.note(event);
      if (event.status === 'failed') this.raiseExitCode(EXIT_FAILED);
    } else if (event.type === 'notice' && !this.opened.showsNotices) {
      printNotice(this.settings.stderr, event.level, event.message);
    }
    this.observe?.(event);
    this.broadcast.send(event);
    if (event.type === 'test-finished' && this.settings.failOnFlaky && isFlaky(event)) this.failForFlaky(event);
  };

  /** The topic keeps a merge from repeating what its shards have said. */
  private failForFlaky({ test }: TestResult): void {
    this.raiseExitCode(EXIT_FAILED);
    const message = `${test.id} is flaky: it passed only on a retry, which --fail-on-flaky does not allow.`;
    this.emit({ type: 'notice', level: 'error', message, topic: `flaky ${test.id}` });
  }

  notify(level: 'info' | 'warning', message: string): void {
    this.emit({ type: 'notice', level, message });
  }

  fail(exitCode: number, message: string): void {
    this.raiseExitCode(exitCode);
    this.emit({ type: 'notice', level: 'error', message });
  }

  raiseExitCode(exitCode: number): void {
    this.exitCode = Math.max(this.exitCode, exitCode);
  }

  checkUseCases(): void {
    const useCases = this.useCases?.results();
    if (!useCases) return;
    this.emit({ type: 'use-cases-checked', useCases });
    const faults = useCases.filter(({ status }) => status !== 'verified').map(({ id, status }) => `${id} is ${status}`);
    if (faults.length > 0) this.fail(EXIT_FAILED, `Not every use case is verified: ${faults.join(', ')}.`);
  }

  async finish(durationMs: number): Promise<number> {
    for (const fault of await this.broadcast.takeFaults()) this.fail(EXIT_MISUSED, fault);
    this.emit({
      type: 'run-finished',
      durationMs: Math.round(durationMs),
      totals: { ...this.totals },
      exitCode: this.exitCode,
    });
    for (const message of await this.broadcast.close()) {
      this.raiseExitCode(EXIT_MISUSED);
      this.observe?.({ type: 'notice', level: 'error', message });
      printNotice(this.settings.stderr, 'error', message);
    }
    return this.exitCode;
  }

  /** For a run that ends without its last event. */
  discard(): void {
    this.broadcast.discard();
  }
}
