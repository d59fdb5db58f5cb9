import type { OpenCheck } from '../../api/checks/open-checks';
import type { ErrorInfo, TestInfo } from '../../events/events';
import { fullNameOf } from '../../events/names';
import { Activity } from './activity';
import { describeFailure, type Failure } from '../errors/describe-error';
import type { EngineHost, Outcome, StepScope } from '../host';
import { infoOfCase } from '../plan/rows';
import { Roster } from './roster';
import type { Selector } from '../select/selector';
import { errorsOfUnfinished } from '../slips/unfinished-checks';
import type { FrameRules } from '../errors/stack-frames';
import type { Case, TestNode } from '../plan/tree';

const MAX_ROWS_IN_MESSAGE = 1000;
const UNHANDLED =
  'This is an unhandled rejection: nothing awaited or caught the promise. An `await` is probably missing.';

/** Gives each test of one file its result, and each stray error its culprit. */
export class Recorder {
  /** Set after the first failure under `--bail`. */
  hasBailed = false;
  readonly roster = new Roster();
  private readonly open: Activity[] = [];

  constructor(
    readonly host: EngineHost,
    readonly selector: Selector,
    private readonly file: string,
  ) {}

  get current(): Activity | undefined {
    return this.open.at(-1);
  }

  private get frameRules(): FrameRules {
    return { root: this.host.settings.root, runnerFolder: this.host.runnerFolder };
  }

  begin(info: TestInfo, scope: StepScope, id?: string): Activity {
    const activity = new Activity(this.host, info, scope, id);
    this.open.push(activity);
    return activity;
  }

  end(activity: Activity): void {
    this.failSlips(activity);
    if (activity.context) this.roster.endAttempt(activity);
    activity.isOver = true;
    this.open.splice(this.open.indexOf(activity), 1);
  }

  describe(failures: readonly Failure[]): ErrorInfo[] {
    const rules = { ...this.frameRules, withSides: this.host.settings.editor };
    return failures.map((failure) => describeFailure(failure, rules));
  }

  /** How an activity ended, or nothing if it went well. */
  setbackOf(activity: Activity): Outcome | undefined {
    if (activity.isClean) return undefined;
    const errors = this.describe(activity.realFailures);
    const { skipReason } = activity;
    // A test that breaks the methods of arrays can lose its errors, but must not lose its failure.
    if (errors.length > 0 || skipReason === undefined) return { status: 'failed', durationMs: 0, errors };
    return { status: 'skipped', durationMs: 0, skipReason };
  }

  finish(id: string, outcome: Outcome): void {
    this.roster.finish(id, outcome.status);
    this.host.send({ type: 'finished', id, ...outcome });
    if (outcome.status === 'failed') this.noteFailure();
  }

  /** Gives one outcome to all that is left of a test method, and leaves nothing to run. */
  settle(test: TestNode, outcome: Outcome): void {
    if (test.cases) for (const row of test.cases) this.finish(infoOfCase(test, row).id, outcome);
    else if (test.tentative && !this.selector.namesRowOf(test)) this.closePlaceholder(test);
    else this.finish(test.info.id, outcome);
    test.cases = [];
  }

  plan(test: TestNode, cases: readonly Pick<Case, 'index' | 'name'>[]): void {
    for (let start = 0; start < cases.length; start += MAX_ROWS_IN_MESSAGE) {
      const rows = cases
        .slice(start, start + MAX_ROWS_IN_MESSAGE)
        .map(({ index, name }): [number, string] => [index, name]);
      this.host.send({ type: 'planned', placeholder: test.info.id, rows });
    }
  }

  closePlaceholder(test: TestNode): void {
    this.roster.closePlaceholder(test.info.id);
    this.host.send({ type: 'placeholder-closed', id: test.info.id });
  }

  problem(test: TestInfo, errors: ErrorInfo[]): void {
    this.host.send({ type: 'problem', test, errors });
    this.noteFailure();
  }

  /** For an error that no step threw, such as an uncaught exception. */
  strayError(error: unknown, owner: object | undefined, remark?: string): void {
    const culprit = owner instanceof Activity ? owner : this.current;
    if (culprit && !culprit.isOver) {
      if (culprit.strayErrorsAreFinal) culprit.hasFailedForGood = true;
      return culprit.interrupt(error, remark);
    }
    if (culprit?.hadLateError) return;
    if (culprit) culprit.hadLateError = true;
    this.problem(
      this.lateErrorInfo(culprit),
      this.describe([{ error, remark, location: culprit?.location ?? { file: this.file, line: 1 } }]),
    );
  }

  unhandledRejection(reason: unknown, owner: object | undefined): void {
    const culprit = owner instanceof Activity ? owner : this.current;
    if (this.host.settings.unhandledRejections === 'fail' && !culprit?.warnsOfRejections)
      return this.strayError(reason, owner, UNHANDLED);
    this.warn(
      { error: reason, remark: UNHANDLED, location: culprit?.location ?? { file: this.file, line: 1 } },
      culprit,
    );
  }

  private warn(failure: Failure, culprit: Activity | undefined): void {
    const { type, message, location } = describeFailure(failure, this.frameRules);
    const during = culprit ? `${fullNameOf(culprit.info)}: ` : '';
    this.host.send({ type: 'warning', message: `${location!.file}:${location!.line}  ${during}${type}: ${message}` });
  }

  /** A server or a queue that outlives its test or hook asserts for the test that is running, if that is only one. */
  countedFor(owner: object | undefined): Activity | undefined {
    if (owner instanceof Activity && (!owner.isOver || owner.seat)) return owner;
    return this.current?.seat && this.open.at(-2)?.seat ? undefined : this.current;
  }

  /** For the failure of a matcher that does not throw. */
  postpone(error: Error, owner: object | undefined): void {
    const isOwn = owner instanceof Activity && (!owner.isOver || owner.scope === 'test');
    const culprit = isOwn ? owner : this.current;
    // The test may have stubbed `push`.
    if (culprit && !culprit.isOver) (culprit.postponed ??= [])[culprit.postponed.length] = error;
    else this.strayError(error, owner);
  }

  /** Returns the checks that it has joined. One that is begun after the last test has no end to wait for. */
  openCheck(check: OpenCheck, owner: object | undefined): Set<OpenCheck> | undefined {
    const activity = owner instanceof Activity && !owner.isOver ? owner : this.current;
    if (activity || check.promise) return activity?.open(check);
    const checks = new Set([check]);
    void Promise.resolve().then(() => {
      for (const { error } of errorsOfUnfinished(checks, this.frameRules)) this.strayError(error, owner);
    });
    return checks;
  }

  /** Code that threw may simply not have got to the end of an assertion. */
  private failSlips(activity: Activity): void {
    const { openChecks, hasThrown } = activity;
    for (const error of activity.postponed ?? []) activity.failAfterwards(error);
    if (!openChecks?.size || hasThrown) return;
    const errors = errorsOfUnfinished(openChecks, this.frameRules);
    if (activity.warnsOfSlips)
      return errors.forEach(({ error }) => this.warn({ error, location: activity.location }, activity));
    for (const { error, during } of errors) activity.failAfterwards(error, during);
    if (errors.length > 0) for (const { promise } of openChecks) promise?.catch(() => {});
  }

  private lateErrorInfo(culprit: Activity | undefined): TestInfo {
    const origin = culprit?.info;
    const problem = { kind: 'problem', file: this.file, group: undefined } as const;
    if (origin?.file === this.file) {
      const name = `an error after ${origin.group ? `${origin.group} ` : ''}${origin.name} ended`;
      return { ...origin, ...problem, id: `${origin.id.replace(/@[\w-]+$/, '')}@late-error`, name };
    }
    const name = origin ? `an error after ${origin.file} > ${fullNameOf(origin)} ended` : 'an error outside any test';
    const location = origin?.location ?? { file: this.file, line: 1 };
    return {
      ...problem,
      id: `${this.file}::@late-error`,
      className: '',
      method: '',
      suites: [],
      name,
      location,
      tags: [],
      useCases: [],
    };
  }

  private noteFailure(): void {
    this.hasBailed ||= this.host.settings.bail;
  }
}

export function skipped(skipReason: string): Outcome {
  return { status: 'skipped', durationMs: 0, skipReason };
}

export const BAILED = skipped('not run: --bail stopped the run after a failure');
