import { isThenable } from '../../api/assertions/assert-all';
import { runningStep } from '../../api/running-step';
import type { HookKind } from '../../engine/plan/tree';
import { JEST_NAMING } from '../../snapshots/records';
import {
  holdsOnly,
  isMarkedOnly,
  labelOf,
  withSpecsFirst,
  type Call,
  type Hook,
  type Spec,
  type Suite,
} from '../declare/declarations';
import type { Dialect } from '../dialect';
import { showTestToExpect } from '../jest/expect-state';
import { callBody, expectFailure } from '../run/call-body';
import type { SharedGlobals } from '../shared-globals';
import { isGlobalFixture } from './root-hooks';
import { MochaSuite, RunningTest } from './runnables';

function selfOf({ declared, spec }: Call): object {
  const { ctx } = MochaSuite.of(declared.parent);
  ctx.test = new RunningTest(declared);
  if (declared.kind === 'spec') return Object.assign(ctx, { currentTest: undefined });
  const own = spec ? [spec] : declared.parent.entries.filter((entry) => entry.kind === 'spec');
  const current = declared.role === 'AfterAll' ? own.at(-1) : own[0];
  ctx.currentTest = current && new RunningTest(current, declared.role === 'AfterEach');
  return ctx;
}

function callWithContext(call: Call): unknown {
  const { declared } = call;
  const result = callBody(declared.body!, selfOf(call), { label: labelOf(declared), allowsBoth: 'if done at once' });
  return isThenable(result) ? result : undefined;
}

export class MochaDialect implements Dialect {
  readonly snapshotNaming = JEST_NAMING;
  readonly refusesLostDeclarations = false;
  readonly failsRejections = false;
  readonly sharesGlobals = true;
  readonly skipsBodiless = 'pending';
  readonly orderEntries = withSpecsFirst;

  constructor(private readonly shared: SharedGlobals) {}

  get globals(): Dialect['globals'] {
    return this.shared.names;
  }

  imitateEnvironment(): void {}

  /** The global fixtures enclose all other hooks. */
  orderHooks(role: HookKind, hooks: readonly Hook[]): readonly Hook[] {
    const [fixtures, others] = [hooks.filter(isGlobalFixture), hooks.filter((hook) => !isGlobalFixture(hook))];
    return role === 'BeforeAll' ? [...fixtures, ...others] : [...others, ...fixtures];
  }

  /** Any mark within a marked suite narrows it, and a marked test also shuts out the suites beside it. */
  findFocused(root: Suite): Set<Suite | Spec> {
    const focused = new Set<Suite | Spec>();
    const visit = (suite: Suite, isInFocus: boolean): void => {
      const hasMarkedSpec = suite.entries.some((entry) => entry.kind === 'spec' && isMarkedOnly(entry));
      const isWhole = isInFocus && !suite.entries.some(holdsOnly);
      if (isWhole) focused.add(suite);
      for (const entry of suite.entries) {
        if (entry.kind === 'spec' && (isWhole || isMarkedOnly(entry))) focused.add(entry);
        if (entry.kind === 'suite' && entry.mode !== 'skip' && !hasMarkedSpec)
          visit(entry, isWhole || isMarkedOnly(entry));
      }
    };
    visit(root, false);
    return focused;
  }

  timeoutOf(declared: Suite | Spec | Hook): number | undefined {
    return isGlobalFixture(declared) ? 0 : this.shared.timeoutOf(declared);
  }

  call(call: Call): unknown {
    const { declared, spec } = call;
    showTestToExpect(this.shared.path, spec);
    if (declared.kind === 'hook' || !declared.isFailing) return callWithContext(call);
    runningStep()!.expectsFailure = true;
    return expectFailure(() => callWithContext(call));
  }

  prepareTest(): void {
    this.shared.prepareTest();
  }
}
