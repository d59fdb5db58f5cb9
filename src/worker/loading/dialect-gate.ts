// All that a suite of classes pays for `describe` and `it`: the names that load their layer when they are first read.
import { dirname, join } from 'node:path';
import type { ErrorInfo } from '../../events/events';
import type { ModuleStore } from '../../loader/cache/module-store';
import type { Namespace } from '../../loader/link/namespace';
import { Manifests } from '../../loader/resolve/manifests';
import { isInPackage, statOf } from '../../system/files';
import { providedModules } from '../../system/provided';
import {
  actsBeforeEachTest,
  dialectOfProject,
  GLOBAL_NAMES,
  imitateJestEnvironment,
  imitateVitestEnvironment,
  isForVitest,
  VITEST_GLOBALS,
  type DialectName,
  type DialectSettings,
} from '../../dialects/settings';
import type { DescribedFile } from '../../dialects/described-file';
import type { DialectHost } from '../../dialects/host';
import { send } from '../channel/channel';
import type { WorkerConfig } from '../channel/messages';
import { whilePaused } from '../channel/pauses';
import { placesIn, traceBelow } from '../cleanup/culprit';
import type { SharedState } from '../cleanup/shared-state';
import { unpackAnswer } from '../hosting/crossing';
import { snapshotAccess } from '../snapshots';

/** What the gate needs to know of a test file. */
export interface StartingFile {
  readonly path: string;
  readonly isForVitest: boolean;
  readonly hasPage: boolean;
  readonly state: SharedState;
  dependsOn(path: string): void;
}

const BROWSER_MODULES = [
  'vitest/browser',
  '@vitest/browser/context',
  ...['react', 'vue', 'svelte', 'angular', 'lit'].map((name) => `vitest-browser-${name}`),
];

function refuseBrowserMode(): never {
  throw new Error(
    "Vitest's browser mode is not supported: annot-test runs tests in Node.\n" +
      "Leave this file out with 'exclude', or test it with Testing Library and the environment jsdom.",
  );
}

function manifestAt(root: string, store: ModuleStore): DialectHost['manifest'] {
  return store.settings.manifests.scopeOf(root)?.manifest ?? {};
}

function dialectAt(root: string): DialectName | undefined {
  try {
    return dialectOfProject(new Manifests().scopeOf(root)?.manifest ?? {});
  } catch {
    // Each file reports a broken package.json.
    return undefined;
  }
}

/** A copy, since a test may change it. */
function providedBy({ provide, providedBySetup: value }: DialectSettings): Record<string, unknown> {
  return { ...structuredClone(provide), ...(value && (unpackAnswer({ value }) as object)) };
}

export class DialectGate {
  /** Present once the current test file has used the layer. */
  file?: DescribedFile;
  readonly provided = {
    ...providedModules,
    '@jest/globals': (): unknown => this.open()?.jestModule(),
    mocha: (): unknown => this.open()?.mochaModule(),
    vitest: (): unknown => this.open()?.vitestModule(),
    ...Object.fromEntries(BROWSER_MODULES.map((name) => [name, refuseBrowserMode])),
  };
  private host?: DialectHost;
  /** What was added for Vitest's files, with what each variable was before. It stays from one such file to the next. */
  private forVitest?: { globals: string[]; variables: [name: string, before: string | undefined][] };
  private readonly mockFolders = new Map<string, string[]>();

  /** Makes the changes to the process that would otherwise be made and undone for each file. */
  configure({ dialects: settings, engine: { root }, env }: WorkerConfig): void {
    this.mockFolders.clear();
    this.leaveVitest(env);
    if ((settings.dialect ?? dialectAt(root)) === 'jest') imitateJestEnvironment();
    this.addGlobals(GLOBAL_NAMES);
  }

  isForVitest(source: string, store: ModuleStore, { dialects, engine }: WorkerConfig): boolean {
    return isForVitest(source, dialects.dialect, manifestAt(engine.root, store));
  }

  /** Whether nothing that is known before a file loads speaks against Jest. */
  mayBeForJest(source: string, store: ModuleStore, { dialects, engine }: WorkerConfig): boolean {
    const named = dialects.dialect ?? dialectOfProject(manifestAt(engine.root, store));
    return named !== 'mocha' && !/['"]annot-test(?:\/\w+)?['"]/.test(source);
  }

  startFile(namespace: Namespace, file: StartingFile, { dialects: settings, engine }: WorkerConfig): void {
    const { path, isForVitest: isVitests, hasPage, state, dependsOn } = file;
    const { root, seed, timeout } = engine;
    const manifest = manifestAt(root, namespace.store);
    const dialect = settings.dialect ?? dialectOfProject(manifest);
    const folders = dialect === 'mocha' || isVitests ? [] : [dirname(path), join(root, 'src')];
    const found = folders.flatMap((folder) => this.mockFoldersAbove(folder, root));
    const mockFolders = [...new Set([...found, ...(folders.length > 0 ? (settings.mockFolders ?? []) : [])])];
    let provided: Record<string, unknown> | undefined;
    this.host = {
      ...{ namespace, path, root, manifest, mockFolders, hasPage, dependsOn },
      settings: { ...settings, seed, timeout },
      isForVitest: isVitests,
      snapshots: snapshotAccess,
      provided: () => (provided ??= providedBy(settings)),
      warn: (message) => send({ type: 'warning', message }),
      forGood: (work) => whilePaused(() => state.forGood(work, false)),
    };
    namespace.store.followVite(isVitests);
    if (isVitests !== (this.forVitest !== undefined))
      state.forGood(() => (isVitests ? this.enterVitest(settings, hasPage) : this.leaveVitest()), false);
    if (dialect === 'jest' && !isVitests) imitateJestEnvironment();
    // These act on a file whether or not it asks.
    if (isVitests || settings.define || mockFolders.length > 0 || actsBeforeEachTest(settings)) this.open();
  }

  /** A set-up file can export Mocha's root hooks, or be a function for Jest. `whole` is its `module.exports`. */
  async noteSetup(exports: unknown, whole: unknown): Promise<void> {
    if (typeof whole === 'function') await this.open()!.callSetup(whole as () => unknown);
    for (const name of ['mochaGlobalSetup', 'mochaHooks', 'mochaGlobalTeardown'] as const) {
      const value = (exports as Record<string, unknown> | undefined)?.[name];
      if (value) await this.open()!.addRootHooks(name, value);
    }
  }

  /** What to add to the message of an error that comes from counting on another test file. */
  explain(error: ErrorInfo): string {
    const { host } = this;
    // A file can fail before it has used any of the names.
    const isMochas = host && (host.settings.dialect ?? dialectOfProject(host.manifest)) === 'mocha';
    if (!host || !(this.file?.dialect.sharesGlobals ?? isMochas)) return '';
    const { explainLeaning } = require('./leaning-files') as typeof import('./leaning-files');
    return whilePaused(() => explainLeaning(error, host));
  }

  finishFile(): void {
    this.file?.finish();
    this.file = this.host = undefined;
  }

  private enterVitest({ globals: hasGlobals }: DialectSettings, hasPage: boolean): void {
    const before = { ...process.env };
    imitateVitestEnvironment(hasPage);
    const changed = Object.keys(process.env).filter((name) => process.env[name] !== before[name]);
    const globals = hasGlobals ? VITEST_GLOBALS.filter((name) => !(name in globalThis)) : [];
    this.addGlobals(globals);
    this.forVitest = { globals, variables: changed.map((name) => [name, before[name]]) };
  }

  /** `given`: the variables of a project that has just been entered. */
  private leaveVitest(given: object = {}): void {
    for (const name of this.forVitest?.globals ?? []) Reflect.deleteProperty(globalThis, name);
    for (const [name, before] of this.forVitest?.variables.filter(([name]) => !(name in given)) ?? []) {
      if (before === undefined) delete process.env[name];
      else process.env[name] = before;
    }
    this.forVitest = undefined;
  }

  private addGlobals(names: readonly string[]): void {
    for (const name of names) {
      if (name in globalThis) continue;
      const set = (value: unknown): void =>
        void Object.defineProperty(globalThis, name, { value, writable: true, enumerable: true, configurable: true });
      const get = (): unknown => (name === 'jest' && this.isOnlyProbed(get) ? undefined : this.open()?.globals[name]);
      Object.defineProperty(globalThis, name, { get, set, configurable: true });
    }
  }

  /** Packages look for `jest` to learn their runner. In a file and a project with no sign of Jest, it is not there. */
  private isOnlyProbed(getter: () => unknown): boolean {
    const { host } = this;
    if (this.file || !host || (host.settings.dialect ?? dialectOfProject(host.manifest)) === 'jest') return false;
    return isInPackage(placesIn(traceBelow(getter, 1))[0] ?? '');
  }

  private open(): DescribedFile | undefined {
    if (this.file || !this.host) return this.file;
    const { DescribedFile } =
      require('../../dialects/described-file') as typeof import('../../dialects/described-file');
    return (this.file = new DescribedFile(this.host));
  }

  private mockFoldersAbove(folder: string, root: string): string[] {
    let found = this.mockFolders.get(folder);
    if (!found) {
      const own = join(folder, '__mocks__');
      const outer = folder.length > root.length ? this.mockFoldersAbove(dirname(folder), root) : [];
      this.mockFolders.set(folder, (found = statOf(own) ? [own, ...outer] : outer));
    }
    return found;
  }
}
