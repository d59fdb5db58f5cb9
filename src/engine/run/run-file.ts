import { provideAssertionOwners } from '../../api/assertions/expect-counts';
import { provideOpenChecks } from '../../api/checks/open-checks';
import { provideTestContext } from '../../api/current-test';
import { provideRunningStep } from '../../api/running-step';
import type { ErrorInfo, TestInfo } from '../../events/events';
import { Activity } from './activity';
import { nextTurn } from '../../system/clock';
import type { Failure } from '../errors/describe-error';
import { discover, type Discovery } from '../plan/discover';
import type { EngineHost, FileSelection, ForeignTests, PlannedTest } from '../host';
import type { LoadedFile } from '../plan/loaded-file';
import { outlineOf } from '../plan/outline';
import { expandClasses } from './expand-classes';
import { prepareClass, settleInTurn, type ClassStores } from './prepare';
import { Recorder, skipped } from './recorder';
import type { Roster } from './roster';
import { runClass } from './run-class';
import { Selector } from '../select/selector';
import { awaitForeignTests } from '../slips/foreign-tests';
import { perform } from './task';
import { isClass, problemInfo, testsIn, type SuiteNode, type TestNode, type Misuse } from '../plan/tree';

function misuseError({ location, message }: Misuse): ErrorInfo {
  return {
    type: 'Misuse',
    message: `${location.file}:${location.line}  ${message}`,
    assertion: false,
    frames: [],
    location,
  };
}

function plannedTest({ info, kind }: TestNode): PlannedTest {
  return kind === 'Test' ? info : { ...info, placeholder: true };
}

/** Takes one file through load, discover, select and execute. */
export class FileRun {
  /** Set once the file has declared a test to another runner. */
  foreignTests?: ForeignTests;
  private readonly recorder: Recorder;
  private readonly file: string;
  private readonly deferred = new Map<object, () => void>();
  private isOver = false;

  constructor(
    private readonly host: EngineHost,
    private readonly selection: FileSelection,
  ) {
    this.file = selection.file;
    this.recorder = new Recorder(host, new Selector(selection, host.settings), selection.file);
  }

  /** For an uncaught exception, with the owner of the code that caused it. */
  strayError(error: unknown, owner: object | undefined): void {
    this.recorder.strayError(error, owner);
  }

  unhandledRejection(reason: unknown, owner: object | undefined, promise: object): void {
    const report = (): void => this.recorder.unhandledRejection(reason, owner);
    if (owner instanceof Activity && owner.defersRejections && !this.isOver) this.deferred.set(promise, report);
    else report();
  }

  rejectionHandled(promise: object): void {
    this.deferred.delete(promise);
  }

  get roster(): Roster {
    return this.recorder.roster;
  }

  /** The attempt at a test on whose behalf code is running. */
  currentTest(): Activity | undefined {
    const owner = this.host.currentOwner();
    const activity = owner instanceof Activity && owner.context ? owner : this.recorder.current;
    return activity?.context && activity;
  }

  async run(load: () => Promise<LoadedFile>): Promise<void> {
    const { host, recorder } = this;
    provideTestContext(() => {
      const owner = host.currentOwner();
      // A server or a queue that outlives one test works for whichever test is running.
      return (owner instanceof Activity ? owner.context : undefined) ?? recorder.current?.context;
    });
    provideRunningStep(() => {
      const owner = host.currentOwner();
      return owner instanceof Activity ? (owner.isOver ? undefined : owner) : recorder.current;
    });
    provideOpenChecks((check) => recorder.openCheck(check, host.currentOwner()));
    provideAssertionOwners({
      countedTest: () => recorder.countedFor(host.currentOwner())?.context,
      postpone: (error) => recorder.postpone(error, host.currentOwner()),
    });

    const discovery = await this.loadAndDiscover(load);
    if (!discovery) return;
    this.reportFaults(discovery);
    const { roots } = discovery;
    await expandClasses(recorder, roots);
    if (host.settings.editor) host.send({ type: 'outlined', outline: roots.flatMap(outlineOf) });
    const declared = roots.flatMap(testsIn);
    const unmatched = recorder.selector.prune(roots);
    const selected = roots.flatMap(testsIn);
    const tags = [...new Set(declared.flatMap(({ info }) => info.tags))];
    const hasRandomOrder = selected.some(({ parent }) => parent.hasRandomOrder);
    host.send({ type: 'discovered', tags, tests: selected.map(plannedTest), hasRandomOrder, unmatched });
    recorder.roster.declare(declared, selected, host.settings.shuffle);
    const { refused } = recorder.selector;
    for (const [test, reason] of refused) this.leaveOut(test, reason);
    this.applyOnly(declared, selected);
    const runsAll =
      !host.settings.listOnly &&
      selected.length - refused.size === declared.length &&
      !declared.some(({ only }) => only);
    // Before our tests too, so that the two kinds do not run at once.
    if (this.foreignTests) await awaitForeignTests(recorder, this.file, this.foreignTests);

    for (const root of roots) {
      const stores: ClassStores = new Map();
      await prepareClass(recorder, root, stores);
      await perform(runClass(recorder, root, stores));
    }
    if (this.foreignTests) await awaitForeignTests(recorder, this.file, this.foreignTests);
    await nextTurn();
    this.isOver = true;
    this.reportLateVerdicts();
    // The test that would have awaited one may not have run.
    if (runsAll) for (const report of this.deferred.values()) report();
  }

  private async loadAndDiscover(load: () => Promise<LoadedFile>): Promise<Discovery | undefined> {
    const { host, recorder, file } = this;
    const info = problemInfo(file, undefined, 'load', 'loading the file');
    const activity = recorder.begin(info, 'file');
    const place = { during: `Loading ${file}`, location: info.location, timeout: host.settings.timeout };
    let loaded: LoadedFile | undefined;
    let discovery: Discovery | undefined;
    await activity.step(place, async () => void (loaded = await load()));
    await nextTurn();
    if (activity.isClean)
      await activity.step({ ...place, timeout: 0 }, () => void (discovery = discover(file, loaded!, host.settings)));
    recorder.end(activity);
    if (activity.isClean) return discovery;
    recorder.problem(
      info,
      recorder.describe(activity.failures).map((error) => ({ ...error, during: undefined })),
    );
    return undefined;
  }

  private reportLateVerdicts(): void {
    const { recorder } = this;
    const byTest = new Map<TestInfo, Failure[]>();
    for (const { info, error } of recorder.roster.watcher?.endFile() ?? []) {
      const failure = { error, location: info.location };
      if (!byTest.get(info)?.push(failure)) byTest.set(info, [failure]);
    }
    for (const [info, failures] of byTest) {
      const name = `the snapshots of ${info.name}`;
      recorder.problem({ ...info, kind: 'problem', id: `${info.id}@snapshots`, name }, recorder.describe(failures));
    }
  }

  private reportFaults({ roots, faults = [], misused, oversights, mayHaveNoTest }: Discovery): void {
    if (faults.length > 0) this.reportMisuse(undefined, 'declarations', 'declaring tests', faults);
    for (const { node, faults } of misused) this.reportMisuse(node, 'misuse', 'misused annotations', faults);
    for (const { location, message } of oversights) {
      this.host.send({ type: 'warning', message: `${location.file}:${location.line}  ${message}` });
    }
    if (roots.length === 0 && misused.length + faults.length === 0 && !mayHaveNoTest && !this.selection.mayBeHelper) {
      const message =
        "This file has no test.\nMark a method of a class with @Test, call it(), or give the file a name that is not a test's.";
      this.reportMisuse(undefined, 'no-tests', 'finding tests', [{ location: { file: this.file, line: 1 }, message }]);
    }
  }

  private leaveOut(test: TestNode, reason: string): void {
    this.recorder.roster.leaveOut(test.info.id);
    settleInTurn(this.recorder, test, skipped(reason));
  }

  private applyOnly(declared: readonly TestNode[], selected: readonly TestNode[]): void {
    const marked = declared.filter(({ only }) => only);
    if (marked.length === 0) return;
    const mark = isClass(marked[0]!.parent) ? '@Only' : '.only';
    for (const test of selected) if (!test.only) this.leaveOut(test, `another test in this file is marked ${mark}`);
    if (!this.host.settings.forbidOnly) return;
    const markOf = (node: SuiteNode): SuiteNode => (node.parent?.only ? markOf(node.parent) : node);
    const places = new Set(marked.map((test) => (test.parent.only ? markOf(test.parent) : test).location));
    const message = `${mark} was left in, and this run is on CI.\nRemove it, so that the other tests of the file run.`;
    this.reportMisuse(
      undefined,
      'only',
      `${mark} in CI`,
      Array.from(places, (location) => ({ location, message })),
    );
  }

  private reportMisuse(node: SuiteNode | undefined, slug: string, name: string, faults: readonly Misuse[]): void {
    const info = { ...problemInfo(this.file, node, slug, name), location: faults[0]!.location };
    if (!this.recorder.selector.isFinished(info.id)) this.recorder.problem(info, faults.map(misuseError));
  }
}
