import { now } from '../../system/clock';
import { idWithin } from '../../events/names';
import type { ErrorInfo, RunEvent, TestInfo } from '../../events/events';
import { parseRowId } from '../../events/rows';
import type { FileSelection, Outcome, PlannedTest, Step, WorkerMessage } from '../../worker/channel/messages';
import { OutputBuffer } from './output-buffer';
import { PlannedRows } from './planned-rows';
import { RepeatedTests } from './repeated-tests';
import { RunningTests } from './running-tests';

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
  private readonly plan = new Map<string, { test: PlannedTest; rows?: PlannedRows }>();
  /** These two leave out rows, which `plan` keeps track of. */
  private readonly pending = new Map<string, PlannedTest>();
  private readonly finished = new Set<string>();
  private readonly closedPlaceholders = new Set<string>();
  private readonly problemCopies = new Map<string, number>();
  private readonly warnings = new Set<string>();
  private readonly fileOutput = new OutputBuffer();
  private readonly running = new RunningTests();
  private readonly repeated = new RepeatedTests();
  private resultCount = 0;
  private blamelessLosses = 0;
  private startedAt?: number;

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
    return [...this.plan.values()].flatMap(({ test, rows }) =>
      this.closedPlaceholders.has(test.id) ? (rows?.all ?? []) : [test],
    );
  }

  /** What the next worker should run. */
  get remaining(): FileSelection {
    const isDone = (id: string): boolean => !this.plan.get(id)!.rows?.pendingCount;
    const ofRows = [...this.plan.values()].flatMap(({ test, rows }) =>
      this.closedPlaceholders.has(test.id) && isDone(test.id) ? [] : (rows?.finishedIds ?? []),
    );
    const finished = [...this.finished, ...ofRows, ...[...this.closedPlaceholders].filter(isDone)];
    const repeatsLeft = this.repeated.left;
    return finished.length + repeatsLeft.length > 0 ? { ...this.selection, finished, repeatsLeft } : this.selection;
  }

  handle(message: WorkerMessage): void {
    switch (message.type) {
      case 'file-started':
        if (!this.hasStarted) this.emit({ type: 'file-started', file: this.file });
        this.startedAt ??= now();
        break;
      case 'discovered':
        this.hasRandomOrder = message.hasRandomOrder;
        this.unmatched = message.unmatched;
        for (const tag of message.tags) this.tags.add(tag);
        for (const test of message.tests) {
          this.pending.set(test.id, test);
          if (!this.plan.has(test.id)) this.plan.set(test.id, { test });
        }
        break;
      case 'outlined':
        this.emit({ type: 'file-outlined', file: this.file, outline: message.outline });
        break;
      case 'planned': {
        const method = this.plan.get(message.placeholder)!;
        method.rows ??= new PlannedRows(method.test);
        for (const [index, name] of message.rows) method.rows.add(index, name);
        break;
      }
      case 'placeholder-closed':
        this.pending.delete(message.id);
        this.closedPlaceholders.add(message.id);
        break;
      case 'started':
        if (this.running.start(message.id)) this.emit({ type: 'test-started', test: this.pendingTest(message.id)! });
        break;
      case 'repeating':
        this.repeated.begin(message.id, message.left, message.previous);
        break;
      case 'turn':
        this.running.turn = message.id;
        break;
      case 'output':
        if (!this.running.print(message)) this.fileOutput.add(message);
        break;
      case 'finished':
        this.finishTest(message.id, message);
        break;
      case 'problem':
        this.addProblem(message.test, message.errors);
        break;
      case 'warning':
        this.warn(message.message, message.topic);
    }
  }

  /** For a worker that has handed the file back. The next one starts the test that it was in again. */
  suspend(): void {
    this.running.suspend();
  }

  /** Fails whatever the lost worker was in. Returns whether another worker should take up the rest. */
  recover(loss: Loss, step: Step | undefined, durationMs: number): boolean {
    const location = step?.location ?? { file: this.file, line: 1 };
    const errors = [{ ...loss, assertion: false, frames: [], location, during: step?.during }];
    const resultsBefore = this.resultCount;
    const { waiting } = this;
    const ofClass = (id: string): PlannedTest[] =>
      waiting.filter((test) => test.id.startsWith(idWithin(id)) || test.id.startsWith(`${id}[`));
    const culprits = this.culpritsOf(loss, step);

    if (culprits.length > 0) for (const id of culprits) this.loseTest(id, { status: 'failed', durationMs, errors });
    else if (step?.scope === 'class-setup') this.failAll(ofClass(step.id), errors, step.id);
    else if (step?.scope === 'class-teardown') this.addProblem(this.problemInfo(step.id, 'after-all', step), errors);
    this.running.suspend();

    if (culprits.length > 0 || this.resultCount > resultsBefore) {
      this.blamelessLosses = 0;
    } else {
      if (waiting.length === 0)
        this.addProblem(this.problemInfo(`${this.file}::`, this.plan.size ? 'late-error' : 'load', step), errors);
      else if (++this.blamelessLosses >= MAX_BLAMELESS_LOSSES) this.failAll(waiting, errors, this.file);
      else this.warn(`${this.file}: a worker was lost between two tests, and another took over. ${loss.message}`);
    }
    return this.pending.size > 0 || [...this.plan.values()].some(({ rows }) => rows?.pendingCount);
  }

  /** Nothing may be left without a result: a test that was planned and never ran has not passed. */
  failUnfinished(): void {
    const message =
      'This test was planned but never ran. Its file gave other tests, or failed, when it was loaded again after a lost worker.';
    const error = { type: 'NotRun', message, assertion: false, frames: [], location: { file: this.file, line: 1 } };
    this.failAll(this.waiting, [error], this.file);
  }

  /** `durationMs` is the last worker's own measure, which is exact where there was only one. */
  finishFile(durationMs = 0): void {
    const [stdout, stderr] = [this.fileOutput.read('stdout'), this.fileOutput.read('stderr')];
    const total = Math.max(durationMs, now() - this.startedAt!);
    this.emit({ type: 'file-finished', file: this.file, durationMs: Math.round(total * 1000) / 1000, stdout, stderr });
  }

  /** Of tests that overlap, the one that never yielded is known, and the others start again. A crash may be anyone's. */
  private culpritsOf(loss: Loss, step: Step | undefined): string[] {
    const { ids } = this.running;
    const inStep = step?.scope === 'test' && this.pendingTest(step.id) ? [step.id] : [];
    return ids.length === 0 || (loss.type === 'TimeoutError' && inStep.length > 0) ? inStep : ids;
  }

  private get waiting(): PlannedTest[] {
    return [...this.pending.values(), ...[...this.plan.values()].flatMap(({ rows }) => rows?.pending ?? [])];
  }

  private pendingTest(id: string): PlannedTest | undefined {
    const test = this.pending.get(id);
    const row = test ? undefined : parseRowId(id);
    return row ? this.plan.get(row.methodId)?.rows?.pendingAt(row.index) : test;
  }

  private failAll(tests: readonly PlannedTest[], errors: ErrorInfo[], sharedFailure: string): void {
    for (const { id } of tests) this.finishTest(id, { status: 'failed', durationMs: 0, errors, sharedFailure });
  }

  private loseTest(id: string, outcome: Outcome): void {
    if (!this.repeated.goOnAfter(id, outcome)) this.finishTest(id, outcome);
  }

  private finishTest(id: string, outcome: Outcome): void {
    const planned = this.pendingTest(id);
    if (!planned) return;
    const row = this.pending.delete(id) ? undefined : parseRowId(id);
    if (row) this.plan.get(row.methodId)!.rows!.finish(row.index);
    else this.finished.add(id);
    const { placeholder, ...test } = planned.placeholder ? planned : ({} as PlannedTest);
    this.emitResult(placeholder ? test : planned, this.repeated.finish(id, outcome), this.running.finish(id));
  }

  private addProblem(test: TestInfo, errors: ErrorInfo[]): void {
    let { id } = test;
    let copy = this.problemCopies.get(id) ?? 1;
    while (this.finished.has(id)) id = `${test.id}~${++copy}`;
    this.problemCopies.set(test.id, copy);
    this.finished.add(id);
    this.emitResult({ ...test, id }, { status: 'failed', durationMs: 0, errors });
  }

  private emitResult(test: TestInfo, outcome: Outcome, output?: OutputBuffer): void {
    const { status, durationMs, errors = [], failedAttempts = [], repeats, skipReason, sharedFailure } = outcome;
    const [stdout, stderr] = [output?.read('stdout') ?? '', output?.read('stderr') ?? ''];
    this.resultCount++;
    this.emit({
      type: 'test-finished',
      test,
      status,
      durationMs,
      errors,
      failedAttempts,
      repeats,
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

  private warn(message: string, topic?: string): void {
    if (this.warnings.size < this.warnings.add(message).size)
      this.emit({ type: 'notice', level: 'warning', message, topic });
  }
}
