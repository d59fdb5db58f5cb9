import type { ErrorInfo, RunEvent, TestInfo } from '../events/events';
import type { FileSelection, Outcome, PlannedTest, Step, WorkerMessage } from '../worker/channel/messages';
import { OutputBuffer } from './output-buffer';

/** Why a worker was lost. */
export type Loss = Pick<ErrorInfo, 'type' | 'message'>;

/** A file whose workers keep being lost with no test to blame is given up after this many. */
const MAX_BLAMELESS_LOSSES = 3;

/** Follows one file across however many workers it takes, and gives each planned test exactly one result. */
export class FileProgress {
  readonly tags = new Set<string>();
  hasRandomOrder = false;
  /** The lines and ids of its selection that name no test. */
  unmatched: readonly string[] = [];
  /** Everything that was planned, in order. Rows stand under their placeholder. */
  private readonly plan = new Map<string, { test: PlannedTest; rows: TestInfo[] }>();
  private readonly pending = new Map<string, PlannedTest>();
  private readonly finished = new Set<string>();
  private readonly closedPlaceholders = new Set<string>();
  private readonly warnings = new Set<string>();
  private readonly fileOutput = new OutputBuffer();
  private running?: { id: string; output?: OutputBuffer };
  private blamelessLosses = 0;
  private startedAt?: number;
  private suspendedTest?: string;

  constructor(
    private readonly selection: FileSelection,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  get file(): string {
    return this.selection.file;
  }

  get hasStarted(): boolean {
    return this.startedAt !== undefined;
  }

  /** For `list`: the tests that were planned, with each placeholder that was filled replaced by its rows. */
  get plannedTests(): PlannedTest[] {
    return [...this.plan.values()].flatMap(({ test, rows }) => (this.closedPlaceholders.has(test.id) ? rows : [test]));
  }

  /** What the next worker should run. */
  get remaining(): FileSelection {
    const isDone = (id: string): boolean => !this.plan.get(id)!.rows.some((row) => this.pending.has(row.id));
    const finished = [...this.finished, ...[...this.closedPlaceholders].filter(isDone)];
    return finished.length > 0 ? { ...this.selection, finished } : this.selection;
  }

  handle(message: WorkerMessage): void {
    switch (message.type) {
      case 'file-started':
        if (!this.hasStarted) this.emit({ type: 'file-started', file: this.file });
        this.startedAt ??= performance.now();
        break;
      case 'discovered':
        this.hasRandomOrder = message.hasRandomOrder;
        this.unmatched = message.unmatched;
        for (const tag of message.tags) this.tags.add(tag);
        for (const test of message.tests) {
          this.pending.set(test.id, test);
          if (!this.plan.has(test.id)) this.plan.set(test.id, { test, rows: [] });
        }
        break;
      case 'planned':
        for (const test of message.tests) {
          this.pending.set(test.id, test);
          this.plan.get(message.placeholder)!.rows.push(test);
        }
        break;
      case 'placeholder-closed':
        this.pending.delete(message.id);
        this.closedPlaceholders.add(message.id);
        break;
      case 'started':
        this.running = { id: message.id };
        if (message.id === this.suspendedTest) break;
        this.emit({ type: 'test-started', test: this.pending.get(message.id)! });
        break;
      case 'output':
        (this.running ? (this.running.output ??= new OutputBuffer()) : this.fileOutput).add(message);
        break;
      case 'finished':
        this.finishTest(message.id, message);
        break;
      case 'problem':
        this.addProblem(message.test, message.errors);
        break;
      case 'warning':
        this.warn(message.message);
    }
  }

  /** For a worker that has handed the file back. The next one starts the test that it was in again. */
  suspend(): void {
    this.suspendedTest = this.running?.id;
    this.running = undefined;
  }

  /** Fails whatever the lost worker was in. Returns whether another worker should take up the rest. */
  recover(loss: Loss, step: Step | undefined, durationMs: number): boolean {
    const location = step?.location ?? { file: this.file, line: 1 };
    const errors = [{ ...loss, assertion: false, frames: [], location, during: step?.during }];
    const resultsBefore = this.finished.size;
    const waiting = [...this.pending.values()];
    const ofClass = (id: string): PlannedTest[] => waiting.filter((test) => test.id.startsWith(`${id}.`));
    const culprit = this.running?.id ?? (step?.scope === 'test' ? step.id : undefined);

    if (culprit !== undefined) this.finishTest(culprit, { status: 'failed', durationMs, errors });
    else if (step?.scope === 'class-setup') this.failAll(ofClass(step.id), errors, step.id);
    else if (step?.scope === 'class-teardown') this.addProblem(this.problemInfo(step.id, 'after-all', step), errors);
    this.running = undefined;

    if (this.finished.size > resultsBefore) {
      this.blamelessLosses = 0;
    } else {
      if (this.pending.size === 0)
        this.addProblem(this.problemInfo(`${this.file}::`, this.plan.size ? 'late-error' : 'load', step), errors);
      else if (++this.blamelessLosses >= MAX_BLAMELESS_LOSSES) this.failAll(waiting, errors, this.file);
      else this.warn(`${this.file}: a worker was lost between two tests, and another took over. ${loss.message}`);
    }
    return this.pending.size > 0;
  }

  /** Nothing may be left without a result: a test that was planned and never ran has not passed. */
  failUnfinished(): void {
    const message =
      'This test was planned but never ran. Its file gave other tests, or failed, when it was loaded again after a lost worker.';
    const error = { type: 'NotRun', message, assertion: false, frames: [], location: { file: this.file, line: 1 } };
    this.failAll([...this.pending.values()], [error], this.file);
  }

  /** `durationMs` is the last worker's own measure, which is exact where there was only one. */
  finishFile(durationMs = 0): void {
    const [stdout, stderr] = [this.fileOutput.read('stdout'), this.fileOutput.read('stderr')];
    const total = Math.max(durationMs, performance.now() - this.startedAt!);
    this.emit({ type: 'file-finished', file: this.file, durationMs: Math.round(total * 1000) / 1000, stdout, stderr });
  }

  private failAll(tests: readonly PlannedTest[], errors: ErrorInfo[], sharedFailure: string): void {
    for (const { id } of tests) this.finishTest(id, { status: 'failed', durationMs: 0, errors, sharedFailure });
  }

  private finishTest(id: string, outcome: Outcome): void {
    const planned = this.pending.get(id);
    if (!planned) return;
    this.pending.delete(id);
    const { placeholder, ...test } = planned.placeholder ? planned : ({} as PlannedTest);
    const output = this.running?.id === id ? this.running.output : undefined;
    if (this.running?.id === id) this.running = undefined;
    this.emitResult(placeholder ? test : planned, outcome, output);
  }

  private addProblem(test: TestInfo, errors: ErrorInfo[]): void {
    let { id } = test;
    for (let copy = 2; this.finished.has(id); copy++) id = `${test.id}~${copy}`;
    this.emitResult({ ...test, id }, { status: 'failed', durationMs: 0, errors });
  }

  private emitResult(test: TestInfo, outcome: Outcome, output?: OutputBuffer): void {
    const { status, durationMs, errors = [], failedAttempts = [], skipReason, sharedFailure } = outcome;
    const [stdout, stderr] = [output?.read('stdout') ?? '', output?.read('stderr') ?? ''];
    this.finished.add(test.id);
    this.emit({
      type: 'test-finished',
      test,
      status,
      durationMs,
      errors,
      failedAttempts,
      skipReason,
      sharedFailure,
      stdout,
      stderr,
    });
  }

  private problemInfo(owner: string, slug: string, step: Step | undefined): TestInfo {
    const sibling = [...this.plan.values()].find(({ test }) => test.id.startsWith(`${owner}.`))?.test;
    const name = slug === 'load' ? 'loading the file' : (step?.during ?? 'a lost worker');
    const { className = '', suites = [] } = sibling ?? {};
    const location = step?.location ?? { file: this.file, line: 1 };
    return {
      id: `${owner}@${slug}`,
      kind: 'problem',
      file: this.file,
      className,
      method: '',
      suites,
      name,
      location,
      tags: [],
      useCases: [],
    };
  }

  private warn(message: string): void {
    if (this.warnings.size < this.warnings.add(message).size) this.emit({ type: 'notice', level: 'warning', message });
  }
}
