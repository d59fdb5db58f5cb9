import { resolve } from 'node:path';
import type { DeclaredParameter } from '../../annotations/source-facts';
import type { AnyClass, MemberName } from '../../annotations/types';
import type { ExtensionContext, RowContext, RunSettings, TestContext } from '../../api/extension';
import type { Activity } from './activity';
import type { EngineHost } from '../host';
import { ScopedStore } from './store';
import { parametersOf, type SuiteNode, type TestNode } from '../plan/tree';

/** Extensions are promised a class, which a `describe` does not have. Out of a list, it has no name. */
const [NO_CLASS] = [class {}];

export class ClassContext implements ExtensionContext {
  readonly testClass: AnyClass<object>;
  readonly settings: RunSettings;
  displayName: string;
  tags: readonly string[];
  store: ScopedStore;
  protected declaredIn: string;

  constructor(
    protected readonly host: EngineHost,
    node: SuiteNode,
    readonly classStore: ScopedStore,
  ) {
    this.testClass = node.type ?? NO_CLASS;
    this.settings = host.settings;
    this.displayName = node.suites.at(-1)!;
    this.tags = node.tags;
    this.store = classStore;
    this.declaredIn = node.location.file;
  }

  get file(): string {
    return resolve(this.settings.root, this.declaredIn);
  }

  // An arrow, like `replaceModule`, because callbacks often destructure their context.
  readonly dependsOn = (path: string): void => this.host.dependsOn(resolve(path));

  readonly importModule = (specifier: string, from = this.file): Promise<unknown> =>
    this.host.importModule(specifier, from);

  readonly warn = (message: string): void => this.host.send({ type: 'warning', message });
}

export class MethodContext extends ClassContext implements RowContext {
  readonly methodName: MemberName;
  instances: readonly object[] = [];

  constructor(
    host: EngineHost,
    private readonly test: TestNode,
    classStore: ScopedStore,
  ) {
    super(host, test.parent, classStore);
    this.methodName = test.key;
    this.displayName = test.info.name;
    this.tags = test.info.tags;
    this.declaredIn = test.location.file;
  }

  get instance(): object {
    return this.instances.at(-1)!;
  }

  get parameters(): DeclaredParameter[] {
    return parametersOf(this.test);
  }
}

interface Attempt {
  readonly activity: Activity;
  readonly name: string;
  readonly args: readonly unknown[];
  readonly attempt: number;
  /** What the attempt's own store falls back on, if not that of the class. */
  readonly outerStore?: ScopedStore;
}

export class AttemptContext extends MethodContext implements TestContext {
  readonly args: readonly unknown[];
  readonly attempt: number;
  private readonly activity: Activity;

  constructor(host: EngineHost, test: TestNode, classStore: ScopedStore, attempt: Attempt) {
    super(host, test, classStore);
    this.displayName = attempt.name;
    this.args = attempt.args;
    this.attempt = attempt.attempt;
    this.activity = attempt.activity;
    this.store = new ScopedStore(attempt.outerStore ?? classStore);
  }

  get signal(): AbortSignal {
    return this.activity.signal;
  }

  get errors(): unknown[] {
    return this.activity.failures.map(({ error }) => error);
  }

  readonly runAlone = (): void => {
    const { activity } = this;
    if (!activity.seat || activity.isOver || activity.seat.takeProcess()) return;
    const error = new Error('This test changes the whole process, so it starts over when no other is running.');
    activity.interrupt(error);
    throw error;
  };

  readonly replaceModule = (specifier: string, replacement: object, from = this.file): unknown => {
    this.runAlone();
    const { real, undo } = this.host.replaceModule(specifier, from, replacement);
    this.store.onClose(undo);
    return real;
  };
}
