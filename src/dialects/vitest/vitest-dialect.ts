import { runningStep } from '../../api/running-step';
import type { TestContext } from '../../api/extension';
import type { HookKind } from '../../engine/plan/tree';
import { ModuleRecord, type Substitute } from '../../loader/link/module-record';
import { VITEST_3_NAMING, VITEST_NAMING, type SnapshotNaming } from '../../snapshots/records';
import { projectPath } from '../../system/paths';
import type { Collector } from '../declare/collector';
import {
  entriesIn,
  labelOf,
  settingOf,
  titlePathOf,
  type Call,
  type Entry,
  type Hook,
  type Spec,
  type Suite,
} from '../declare/declarations';
import { defineLazily } from '../declare/lazy-members';
import type { Dialect, Fault } from '../dialect';
import type { DialectHost } from '../host';
import { callBody } from '../run/call-body';
import { dependenciesOf, imitateVitestEnvironment, VITEST_GLOBALS } from '../settings';
import { configOf, type RuntimeConfig } from './config';
import { Functions, HOOK_NAMES } from './declare/functions';
import { createExpect } from './expect/create-expect';
import { withDiff } from './expect/errors';
import { SharedChai } from './expect/shared-chai';
import { Snapshots } from './expect/snapshots';
import { findFocused } from './focus';
import { majorVersionOfVitest, pathOfPackage } from './libraries';
import { Runner } from './run/runner';
import type { TestRun } from './run/test-run';
import { Vi } from './vi/vi-object';
import { substituteAssets } from './vite/assets';
import { loadEnvFiles } from './vite/env-files';
import { IMPORT_META } from './vite/import-meta';

function refuseBenchmarks(): never {
  throw new Error(
    "bench() is not supported: annot-test runs Vitest's tests, but not its benchmarks. Leave this file out with 'exclude'.",
  );
}

export class VitestDialect implements Dialect {
  readonly refusesLostDeclarations = true;
  readonly failsRejections = true;
  readonly skipsBodiless = 'todo';
  readonly findFocused = findFocused;
  /** What importing `vitest` gives. */
  readonly exports: Readonly<Record<string, unknown>>;
  readonly globals: Dialect['globals'] = {};
  private readonly snapshots: Snapshots;
  private readonly config: RuntimeConfig;
  private readonly runner: Runner;
  private readonly vi: Vi;
  private ownChai?: SharedChai;
  private ownExpect?: object;
  private ownVersion?: number;

  constructor(
    private readonly host: DialectHost,
    private readonly collector: Collector,
    specOf: (attempt: TestContext) => Spec | undefined,
  ) {
    const { namespace, path, root } = host;
    const config = (this.config = configOf(host));
    this.vi = new Vi(host, config, this.version);
    this.snapshots = new Snapshots(host, () => this.chai);
    this.runner = new Runner({
      root: collector.root,
      facts: { path, name: projectPath(root, path) },
      config,
      specOf,
      expectFor: (run) => this.createExpect(() => run),
      prepareTest: () => this.prepareTest(),
      explain: (error) => withDiff(error, () => this.chai.libraries.load('@vitest/utils/diff')),
    });
    this.exports = this.createExports();
    for (const name of host.settings.globals === false ? [] : VITEST_GLOBALS)
      defineLazily(this.globals, name, () => this.exports[name]);
    namespace.importMeta = IMPORT_META;
    namespace.substituteLast(substituteAssets(host));
    namespace.substituteLast(this.substituteChai);
  }

  get snapshotNaming(): SnapshotNaming {
    return this.version() < 4 ? VITEST_3_NAMING : VITEST_NAMING;
  }

  private get expect(): object {
    return (this.ownExpect ??= this.createExpect(() => this.runner.current));
  }

  private get chai(): SharedChai {
    return (this.ownChai ??= SharedChai.for(this.host, this.snapshots));
  }

  imitateEnvironment(): void {
    imitateVitestEnvironment(this.host.hasPage);
  }

  /** Call this before the set-up files load. */
  prepareLoading(): void {
    const { host } = this;
    loadEnvFiles(host.root, host.dependsOn);
    this.imitateEnvironment();
    // Vitest gives loading no limit. A short one for tests is not meant for it.
    const step = runningStep();
    if (step?.timeout) step.timeout = Math.max(step.timeout, this.config.hookTimeout);
  }

  orderEntries(entries: readonly Entry[]): readonly Entry[] {
    return entries;
  }

  orderHooks(role: HookKind, hooks: readonly Hook[]): readonly Hook[] {
    const isAround = ({ word }: Hook): number => Number(word === 'aroundAll');
    return role.startsWith('After') ? hooks.toReversed() : hooks.toSorted((a, b) => isAround(b) - isAround(a));
  }

  timeoutOf(declared: Suite | Spec | Hook): number | undefined {
    return declared.kind === 'hook' ? (declared.timeout ?? this.config.hookTimeout) : settingOf(declared, 'timeout');
  }

  /** Only for what was declared with another runner's functions. */
  call({ declared }: Call): unknown {
    return callBody(declared.body!, undefined, { label: labelOf(declared), allowsBoth: false });
  }

  prepareTest(): void {
    this.vi.prepareTest();
  }

  findFaults(root: Suite): Fault[] {
    const holdsTest = (suite: Suite): boolean =>
      [...entriesIn(suite)].some(({ kind }) => kind === 'spec' || kind === 'class');
    const emptyIn = (suite: Suite): Suite[] =>
      suite.entries.flatMap((entry) => {
        if (entry.kind !== 'suite' || entry.mode === 'skip' || entry.mode === 'todo') return [];
        return holdsTest(entry) ? emptyIn(entry) : entry;
      });
    return (this.host.settings.passWithNoTests ? [] : emptyIn(root)).map((suite) => ({
      site: suite.site,
      message: `No test found in suite ${titlePathOf(suite).join(' > ')}.\nGive it a test, or write describe.todo().`,
    }));
  }

  finish(): void {
    this.vi.finish();
    this.ownChai?.release();
  }

  private readonly version = (): number => (this.ownVersion ??= majorVersionOfVitest(this.host));

  /** A plug-in that is added to `chai` has to reach `expect`, unless the project has a chai of its own. */
  private readonly substituteChai: Substitute = (specifier, importer, path) => {
    const { namespace, manifest } = this.host;
    if (specifier !== 'chai' || namespace.records.ownerOf(importer) !== 'project') return undefined;
    if (dependenciesOf(manifest).chai && path !== namespace.locate('chai', pathOfPackage('@vitest/expect'), 'import'))
      return undefined;
    const supply = (): { exports: unknown } => ({ exports: this.exports.chai });
    return Object.assign(new ModuleRecord(specifier, 'provided', namespace), { supply });
  };

  private createExpect(currentRun: () => TestRun | undefined): object {
    const { chai, host } = this;
    return createExpect({ chai, path: host.path, currentRun, addSerializer: host.snapshots.addSerializer });
  }

  private createExports(): Record<string, unknown> {
    const { host, runner, collector, config, version } = this;
    const inject = (name: string): unknown => host.provided()[name];
    const display = (): typeof import('@vitest/utils/display') => this.chai.libraries.load('@vitest/utils/display');
    const functions = new Functions({ collector, runner, config, version, display, inject });
    const listener = (phase: 'finished' | 'failed', word: string) => (given: unknown, timeout?: number) => {
      const run = runner.current;
      if (!run) throw new Error(`${word}() was called outside a test. Call it in one, or in beforeEach().`);
      run.listen(phase, given, timeout);
    };
    const changeableChai = (): SharedChai['library']['chai'] =>
      Object.assign(this.chai, { mayHaveChanged: true }).library.chai;
    const makers: Record<string, () => unknown> = {
      ...Object.fromEntries(HOOK_NAMES.map((word) => [word, () => functions.hook(word)])),
      describe: () => functions.describe,
      suite: () => functions.describe,
      test: () => functions.test,
      it: () => functions.test,
      onTestFinished: () => listener('finished', 'onTestFinished'),
      onTestFailed: () => listener('failed', 'onTestFailed'),
      vi: () => this.vi.object,
      vitest: () => this.vi.object,
      expect: () => this.expect,
      createExpect: () => () => this.createExpect(() => runner.current),
      assert: () => this.chai.library.chai.assert,
      chai: changeableChai,
      should: () => changeableChai().should,
      expectTypeOf: () => (require('expect-type') as typeof import('expect-type')).expectTypeOf,
      assertType: () => () => {},
      inject: () => inject,
      bench: () =>
        Object.assign(refuseBenchmarks, { skip: refuseBenchmarks, only: refuseBenchmarks, todo: refuseBenchmarks }),
    };
    const exports = {};
    for (const [name, make] of Object.entries(makers)) defineLazily(exports, name, make);
    return exports;
  }
}
