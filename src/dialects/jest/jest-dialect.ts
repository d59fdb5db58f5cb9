import { inspect } from 'node:util';
import { isThenable } from '../../api/assertions/assert-all';
import type { TestContext } from '../../api/extension';
import { runningStep } from '../../api/running-step';
import { JEST_29_NAMING, JEST_NAMING, type SnapshotNaming } from '../../snapshots/records';
import {
  isMarkedOnly,
  labelOf,
  type Entry,
  type Call,
  type Hook,
  type Spec,
  type Suite,
} from '../declare/declarations';
import type { Dialect } from '../dialect';
import { callBody, expectFailure } from '../run/call-body';
import { imitateJestEnvironment } from '../settings';
import { showTestToExpect } from './expect-state';
import type { SharedGlobals } from '../shared-globals';

const isConcurrent = (entry: Entry): boolean => entry.kind === 'spec' && entry.isConcurrent === true;

export class JestDialect implements Dialect {
  readonly allowsOverrun = true;
  readonly callsSetupExport = true;
  readonly refusesLostDeclarations = true;
  readonly failsRejections = true;
  readonly imitateEnvironment = imitateJestEnvironment;
  /** One `this` for a test and its each-hooks. */
  private readonly selves = new WeakMap<TestContext, object>();

  constructor(private readonly shared: SharedGlobals) {}

  get globals(): Dialect['globals'] {
    return this.shared.names;
  }

  get snapshotNaming(): SnapshotNaming {
    return this.shared.jestVersion < 30 ? JEST_29_NAMING : JEST_NAMING;
  }

  /** A suite's concurrent tests all run where the first of them stands. */
  orderEntries(entries: readonly Entry[]): readonly Entry[] {
    const first = entries.findIndex(isConcurrent);
    if (first < 0) return entries;
    return entries.filter((entry) => !isConcurrent(entry)).toSpliced(first, 0, ...entries.filter(isConcurrent));
  }

  orderHooks(_role: unknown, hooks: readonly Hook[]): readonly Hook[] {
    return hooks;
  }

  /** A marked test narrows only its own suite. */
  findFocused(root: Suite): Set<Suite | Spec> {
    const focused = new Set<Suite | Spec>();
    const visit = (suite: Suite, isInFocus: boolean): void => {
      const isWhole = isInFocus && !suite.entries.some((entry) => entry.kind === 'spec' && isMarkedOnly(entry));
      if (isWhole) focused.add(suite);
      for (const entry of suite.entries) {
        if (entry.kind === 'spec' && (isWhole || isMarkedOnly(entry))) focused.add(entry);
        if (entry.kind === 'suite' && entry.mode !== 'skip') visit(entry, isInFocus || isMarkedOnly(entry));
      }
    };
    visit(root, false);
    return focused;
  }

  timeoutOf(declared: Suite | Spec | Hook): number | undefined {
    return this.shared.timeoutOf(declared);
  }

  call({ declared, spec, attempt }: Call): unknown {
    showTestToExpect(this.shared.path, spec);
    const call = (): unknown => this.callChecked(declared, this.selfOf(attempt));
    if (declared.kind === 'hook') return call();
    runningStep()!.expectsFailure = declared.isFailing;
    return declared.isFailing ? expectFailure(call) : call();
  }

  prepareTest(): void {
    this.shared.prepareTest();
  }

  private callChecked(declared: Spec | Hook, self: object): unknown {
    const { isOldJest } = this.shared;
    if (!declared.body) throw new TypeError('This test has no function. Give it one, or write it.todo().');
    const result = callBody(declared.body, self, {
      label: labelOf(declared),
      allowsBoth: isOldJest,
    });
    if (result === undefined || isThenable(result)) return result;
    if (declared.kind === 'hook' || isOldJest) return undefined;
    throw new TypeError(
      `The test returned ${inspect(result, { depth: 0 })}. Under Jest's rules it can return only a promise.`,
    );
  }

  private selfOf(attempt: TestContext | undefined): object {
    if (!attempt) return {};
    if (!this.selves.has(attempt)) this.selves.set(attempt, {});
    return this.selves.get(attempt)!;
  }
}
