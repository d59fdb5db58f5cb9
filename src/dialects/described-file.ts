// The second way to declare tests: `describe` and `it`, as Jest and Mocha have them. One of these serves one test file.
import type { AnyClass } from '../annotations/types';
import { expect } from '../api/assertions/expect';
import type { Extension } from '../api/extension';
import type { DeclaredTests } from '../engine/plan/loaded-file';
import type { TreeBuilder } from '../engine/plan/build-tree';
import type { ClassNode } from '../engine/plan/tree';
import type { Namespace } from '../loader/link/namespace';
import { Collector } from './declare/collector';
import { DialectChoice } from './declare/dialect';
import { createFunctions } from './declare/functions';
import { showTestToExpect } from './jest/expect-state';
import { Jest } from './jest/jest-object';
import { createMochaModule } from './mocha/mocha-module';
import { addRootHooks, type RootHookExport } from './mocha/root-hooks';
import { Planner } from './plan/planner';
import { Caller, type FileDefaults } from './run/caller';
import { hasOldJest, type GlobalName, type DialectSettings } from './settings';

export interface DialectHost {
  readonly namespace: Namespace;
  /** The test file. */
  readonly path: string;
  readonly root: string;
  readonly settings: DialectSettings & { readonly seed: number };
  /** The project's `package.json`. */
  readonly manifest: Readonly<Record<string, unknown>>;
  /** The `__mocks__` folders that can hold a package's mock. */
  readonly mockFolders: readonly string[];
  warn(message: string): void;
}

const JEST_EXPORTS =
  'describe fdescribe xdescribe it fit xit test xtest beforeAll beforeEach afterEach afterAll expect jest'.split(' ');

const DIALECT_OF_IMPORT = {
  '@testdeck/jest': 'jest',
  '@testdeck/mocha': 'mocha',
  'mocha-typescript': 'mocha',
} as const;

export class DescribedFile implements DeclaredTests {
  readonly globals: Readonly<Record<GlobalName, unknown>>;
  private readonly collector: Collector;
  private readonly jest: Jest;
  private readonly defaults: FileDefaults = {};

  constructor(private readonly host: DialectHost) {
    const dialect = new DialectChoice(host.settings.dialect, host.manifest);
    this.collector = new Collector(dialect, host);
    this.jest = new Jest({
      ...host,
      defaults: this.defaults,
      isOld: hasOldJest(host.manifest),
      seed: () => host.settings.seed,
      noteUse: () => dialect.note('jest'),
    });
    this.globals = Object.defineProperties(createFunctions(this.collector), {
      jest: { get: () => this.jest.object },
      expect: { value: expect },
    }) as Record<GlobalName, unknown>;
    showTestToExpect(host.path);
  }

  jestModule(): object {
    this.collector.dialect.note('jest');
    return Object.fromEntries(JEST_EXPORTS.map((name) => [name, this.globals[name as GlobalName]]));
  }

  mochaModule(): object {
    this.collector.dialect.note('mocha');
    return createMochaModule(this.globals, this.host.namespace, this.host.root);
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
    buildClass: (type: AnyClass<object>, parent?: ClassNode) => ClassNode[],
  ): ClassNode[] {
    const { collector, defaults, host } = this;
    const { root } = collector;
    collector.isClosed = true;
    for (const [name, dialect] of Object.entries(DIALECT_OF_IMPORT))
      if (host.namespace.records.peek(name)) collector.dialect.note(dialect);
    const dialect = collector.dialect.decide(root);
    if (collector.loading) collector.loading.warnsOfRejections = dialect === 'mocha' && !host.settings.failsRejections;
    const isOldJest = dialect === 'jest' && hasOldJest(host.manifest);
    const caller = new Caller(
      dialect,
      { isOldJest, failsRejections: host.settings.failsRejections },
      defaults,
      host.path,
    );
    const extensions = this.extensions();
    const roots = new Planner({ root, dialect, defaults, caller, extensions, builder, classes, buildClass }).plan();
    if (roots.length === 0 && root.entries.some((entry) => entry.kind === 'hook' && entry.site?.path === host.path))
      host.warn(
        `${builder.file} has hooks but no test, and hooks serve only their own file.\nName it in 'setup' to run them for every file.`,
      );
    return roots;
  }

  finish(): void {
    this.jest.finish();
    showTestToExpect();
  }

  private extensions(): Extension[] {
    const { settings } = this.host;
    const isWanted = settings.clearMocks || settings.resetMocks || settings.restoreMocks;
    return isWanted ? [{ prepareTest: () => this.jest.prepareTest(settings) }] : [];
  }
}
