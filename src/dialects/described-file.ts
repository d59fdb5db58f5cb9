// The second way to declare tests: `describe` and `it`, as other runners have them. One of these serves one test file.
import type { AnyClass } from '../annotations/types';
import type { Extension } from '../api/extension';
import type { DeclaredTests, PlannedTree } from '../engine/plan/loaded-file';
import type { TreeBuilder } from '../engine/plan/build-tree';
import type { SuiteNode } from '../engine/plan/tree';
import { Collector } from './declare/collector';
import { entriesIn, type FileDefaults } from './declare/declarations';
import { DialectChoice } from './declare/dialect-choice';
import { defineGlobals } from './define';
import type { Dialect } from './dialect';
import type { DialectHost } from './host';
import { JestDialect } from './jest/jest-dialect';
import { MochaDialect } from './mocha/mocha-dialect';
import { createMochaModule } from './mocha/mocha-module';
import { addRootHooks, type RootHookExport } from './mocha/root-hooks';
import { Planner } from './plan/planner';
import { Caller } from './run/caller';
import { actsBeforeEachTest, type DialectName } from './settings';
import { SharedGlobals } from './shared-globals';
import type { VitestDialect } from './vitest/vitest-dialect';

const JEST_EXPORTS =
  'describe fdescribe xdescribe it fit xit test xtest beforeAll beforeEach afterEach afterAll expect jest'.split(' ');

const DIALECT_OF_IMPORT = {
  '@testdeck/jest': 'jest',
  '@testdeck/mocha': 'mocha',
  'mocha-typescript': 'mocha',
} as const;

export class DescribedFile implements DeclaredTests {
  private readonly choice: DialectChoice;
  private readonly collector: Collector;
  private readonly defaults: FileDefaults = {};
  private ownShared?: SharedGlobals;
  private caller?: Caller;
  private readonly dialects: Partial<Record<DialectName, Dialect>> = {};

  constructor(private readonly host: DialectHost) {
    this.choice = new DialectChoice(host.settings.dialect, host.manifest, (name) => this.named(name));
    this.collector = new Collector(this.choice, host);
    if (host.isForVitest) {
      this.choice.note('vitest');
      this.vitest.prepareLoading();
    } else void this.shared;
    if (host.settings.define) defineGlobals(host.settings.define);
  }

  private get shared(): SharedGlobals {
    return (this.ownShared ??= new SharedGlobals(this.host, this.collector, this.defaults));
  }

  private get vitest(): VitestDialect {
    return this.named('vitest') as VitestDialect;
  }

  /** As far as is known yet. */
  get dialect(): Dialect {
    return this.choice.current;
  }

  get globals(): Dialect['globals'] {
    return this.choice.current.globals;
  }

  jestModule(): object {
    this.choice.note('jest');
    return Object.fromEntries(JEST_EXPORTS.map((name) => [name, this.shared.names[name]]));
  }

  mochaModule(): object {
    this.choice.note('mocha');
    return createMochaModule(this.shared.names, this.host.namespace, this.host.root);
  }

  vitestModule(): object {
    return this.vitest.exports;
  }

  /** Call this when the test file's own code has run. */
  finishLoading(): Promise<void> {
    return this.collector.collectDeferred();
  }

  /** In a project that names no runner, a set-up file is only loaded. */
  async callSetup(exported: () => unknown): Promise<void> {
    if (this.choice.isStated && this.dialect.callsSetupExport) await exported();
  }

  addRootHooks(name: RootHookExport, value: unknown): Promise<void> {
    return addRootHooks(this.collector, name, value);
  }

  /** A class belongs to the suite whose function declares it. */
  noteClass(type: object): void {
    this.collector.addClass(type);
  }

  plan(
    builder: TreeBuilder,
    classes: readonly AnyClass<object>[],
    buildClass: (type: AnyClass<object>, parent?: SuiteNode) => SuiteNode[],
  ): PlannedTree {
    const { choice, collector, defaults, host } = this;
    const { root } = collector;
    collector.isClosed = true;
    for (const [specifier, name] of Object.entries(DIALECT_OF_IMPORT))
      if (host.namespace.records.peek(specifier)) choice.note(name);
    const dialect = choice.decide(root);
    const warnsOfRejections = !dialect.failsRejections && !host.settings.failsRejections;
    if (collector.loading) collector.loading.warnsOfRejections = warnsOfRejections;
    const caller = (this.caller = new Caller(dialect, warnsOfRejections));
    const extensions: Extension[] = actsBeforeEachTest(host.settings)
      ? [{ prepareTest: () => dialect.prepareTest() }]
      : [];
    const planner = new Planner({ root, dialect, defaults, caller, extensions, builder, classes, buildClass });
    const roots = planner.plan();
    if (roots.length === 0 && root.entries.some((entry) => entry.kind === 'hook' && entry.site?.path === host.path))
      host.warn(
        `${builder.file} has hooks but no test, and hooks serve only their own file.\nName it in 'setup' to run them for every file.`,
      );
    const entries = [...entriesIn(root)];
    // Classes keep the names that their snapshots have, whatever the project's other files follow.
    if (entries.some(({ kind }) => kind === 'spec')) host.snapshots.nameAs(dialect.snapshotNaming);
    const faults = dialect.findFaults?.(root).map(({ site, message }) => ({ location: planner.locate(site), message }));
    return {
      roots,
      faults,
      mayHaveNoTest: dialect.skipsBodiless === 'todo' && entries.some(({ kind }) => kind === 'suite'),
    };
  }

  finish(): void {
    this.ownShared?.finish();
    (this.dialects.vitest as VitestDialect | undefined)?.finish();
  }

  private named(name: DialectName): Dialect {
    return (this.dialects[name] ??= this.create(name));
  }

  private create(name: DialectName): Dialect {
    if (name === 'vitest') {
      const { VitestDialect } = require('./vitest/vitest-dialect') as typeof import('./vitest/vitest-dialect');
      return new VitestDialect(this.host, this.collector, ({ methodName }) => this.caller?.specs.get(methodName));
    }
    return name === 'mocha' ? new MochaDialect(this.shared) : new JestDialect(this.shared);
  }
}
