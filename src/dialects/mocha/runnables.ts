// Mocha's objects, as views of what was declared and of the running step.
import { AssumptionError } from '../../api/assertions/assumptions';
import { activeTestContext } from '../../api/current-test';
import type { TestContext } from '../../api/extension';
import { runningStep } from '../../api/running-step';
import { settingOf, titlePathOf, type Hook, type Spec, type Suite } from '../declare/declarations';

const UNITS: Readonly<Record<string, number>> = { '': 1, ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
/** Mocha's default. It only colours a duration there. */
const SLOW_MS = 75;

function millisecondsOf(time: number | string): number {
  const [, amount, unit] = /^([\d.]+) ?(ms|s|m|h|)/.exec(String(time)) ?? [];
  const milliseconds = typeof time === 'number' ? time : Number(amount) * UNITS[unit!]!;
  if (Number.isNaN(milliseconds))
    throw new TypeError(`timeout() needs milliseconds or a time such as '2s', but got ${time}.`);
  return Math.max(milliseconds, 0);
}

/** Each of its settings is read with no argument, and set with one. */
class Runnable<Declared extends Suite | Spec | Hook> {
  readonly #declared: Declared;
  readonly title: string;

  constructor(declared: Declared) {
    this.#declared = declared;
    this.title = declared.title;
  }

  get parent(): MochaSuite | undefined {
    return this.#declared.parent && MochaSuite.of(this.#declared.parent);
  }

  get file(): string | undefined {
    return this.#declared.site?.path;
  }

  titlePath(): string[] {
    return titlePathOf(this.#declared);
  }

  fullTitle(): string {
    return this.titlePath().join(' ');
  }

  timeout(time?: number | string): number | this {
    if (time === undefined) return settingOf(this.#declared, 'timeout') ?? runningStep()?.timeout ?? 0;
    this.#declared.timeout = millisecondsOf(time);
    return this;
  }

  retries(count?: number): number | this {
    if (count === undefined) return settingOf(this.#declared, 'retries') ?? -1;
    this.#declared.retries = Math.max(count, 0);
    return this;
  }

  slow(time?: number | string): number | this {
    return time === undefined ? SLOW_MS : this;
  }
}

const suites = new WeakMap<Suite, MochaSuite>();

/** `this` in the function of a `describe`. */
export class MochaSuite extends Runnable<Suite> {
  /** `this` in its tests and hooks. It inherits from that of the suite around it. */
  readonly ctx: MochaContext = this.parent ? (Object.create(this.parent.ctx) as MochaContext) : new MochaContext();
  readonly root = this.parent === undefined;

  static of(suite: Suite): MochaSuite {
    if (!suites.has(suite)) suites.set(suite, new MochaSuite(suite));
    return suites.get(suite)!;
  }

  bail(): never {
    throw new Error("Mocha's this.bail() is not supported by annot-test. Run with --bail.");
  }
}

/** A test or a hook. */
export class MochaTest extends Runnable<Spec | Hook> {
  readonly type: 'test' | 'hook';

  constructor(declared: Spec | Hook) {
    super(declared);
    this.type = declared.kind === 'spec' ? 'test' : 'hook';
  }

  get ctx(): MochaContext {
    return this.parent!.ctx;
  }

  skip(): never {
    throw new AssumptionError('skipped');
  }
}

/** One attempt at a test, or one call of a hook. */
export class RunningTest extends MochaTest {
  readonly #attempt: TestContext | undefined = activeTestContext();
  /** Whether the test's own function is over, so that it has a state. */
  readonly #hasRun: boolean;

  constructor(declared: Spec | Hook, hasRun = false) {
    super(declared);
    this.#hasRun = hasRun;
  }

  get err(): unknown {
    return this.#attempt?.errors.find((error) => !(error instanceof AssumptionError));
  }

  get state(): 'passed' | 'failed' | 'pending' | undefined {
    if (!this.#hasRun) return undefined;
    return this.err !== undefined ? 'failed' : this.#attempt?.errors.length ? 'pending' : 'passed';
  }

  get pending(): boolean {
    return this.state === 'pending';
  }

  isPassed(): boolean {
    return this.state === 'passed';
  }

  isFailed(): boolean {
    return this.state === 'failed';
  }

  isPending(): boolean {
    return this.pending;
  }

  currentRetry(): number {
    return (this.#attempt?.attempt ?? 1) - 1;
  }

  override retries(count?: number): number | this {
    const step = runningStep();
    if (step && count !== undefined && this.type === 'test') step.retries = count;
    return super.retries(count);
  }
}

export class MochaContext {
  /** The running test or hook. */
  declare test?: RunningTest;
  /** In a hook, the test that it runs for. */
  declare currentTest?: RunningTest;

  runnable(): RunningTest | undefined {
    return this.test;
  }

  timeout(time?: number | string): number | this {
    const step = runningStep();
    if (time === undefined) return step?.timeout ?? 0;
    if (step) step.timeout = millisecondsOf(time);
    return this;
  }

  retries(count?: number): number | this {
    const result = this.test?.retries(count);
    return typeof result === 'number' ? result : this;
  }

  slow(time?: number | string): number | this {
    return time === undefined ? SLOW_MS : this;
  }

  skip(): never {
    throw new AssumptionError('skipped');
  }
}
