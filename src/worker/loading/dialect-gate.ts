// All that a suite of classes pays for `describe` and `it`: the names that load their layer when they are first read.
import { dirname, join } from 'node:path';
import type { Namespace } from '../../loader/link/namespace';
import { Manifests } from '../../loader/resolve/manifests';
import { isInPackage, statOf } from '../../system/files';
import { providedModules } from '../../system/provided';
import {
  actsBeforeEachTest,
  dialectOfProject,
  GLOBAL_NAMES,
  imitateJestEnvironment,
  type DialectName,
} from '../../dialects/settings';
import type { DescribedFile } from '../../dialects/described-file';
import type { DialectHost } from '../../dialects/host';
import { send } from '../channel/channel';
import type { WorkerConfig } from '../channel/messages';
import { placesIn, traceBelow } from '../cleanup/culprit';

function refuseVitest(): never {
  throw new Error(
    "'vitest' cannot be imported: annot-test runs the tests of Jest and Mocha, but not those of Vitest.\n" +
      "Import describe, it, expect and jest from '@jest/globals', and write jest in the place of vi.",
  );
}

function dialectAt(root: string): DialectName | undefined {
  try {
    return dialectOfProject(new Manifests().scopeOf(root)?.manifest ?? {});
  } catch {
    // Each file reports a broken package.json.
    return undefined;
  }
}

export class DialectGate {
  /** Present once the current test file has used the layer. */
  file?: DescribedFile;
  readonly provided = {
    ...providedModules,
    '@jest/globals': (): unknown => this.open()?.jestModule(),
    mocha: (): unknown => this.open()?.mochaModule(),
    vitest: refuseVitest,
  };
  private host?: DialectHost;
  private readonly mockFolders = new Map<string, string[]>();

  /** Makes the changes to the process that would otherwise be made and undone for each file. */
  configure({ dialects: settings, engine: { root } }: WorkerConfig): void {
    this.mockFolders.clear();
    if ((settings.dialect ?? dialectAt(root)) === 'jest') imitateJestEnvironment();
    for (const name of GLOBAL_NAMES) {
      if (name in globalThis) continue;
      const set = (value: unknown): void =>
        void Object.defineProperty(globalThis, name, { value, writable: true, enumerable: true, configurable: true });
      const get = (): unknown => (name === 'jest' && this.isOnlyProbed(get) ? undefined : this.open()?.globals[name]);
      Object.defineProperty(globalThis, name, { get, set, configurable: true });
    }
  }

  startFile(namespace: Namespace, path: string, { dialects: settings, engine: { root, seed } }: WorkerConfig): void {
    const manifest = namespace.store.settings.manifests.scopeOf(root)?.manifest ?? {};
    const dialect = settings.dialect ?? dialectOfProject(manifest);
    const folders = dialect === 'mocha' ? [] : [dirname(path), join(root, 'src')];
    const mockFolders = [...new Set(folders.flatMap((folder) => this.mockFoldersAbove(folder, root)))];
    const warn = (message: string): void => send({ type: 'warning', message });
    this.host = { namespace, path, root, settings: { ...settings, seed }, manifest, mockFolders, warn };
    if (dialect === 'jest') imitateJestEnvironment();
    // These act on a file whether or not it asks.
    if (mockFolders.length > 0 || actsBeforeEachTest(settings)) this.open();
  }

  /** A set-up file can export Mocha's root hooks. */
  async noteSetup(exports: unknown): Promise<void> {
    for (const name of ['mochaGlobalSetup', 'mochaHooks', 'mochaGlobalTeardown'] as const) {
      const value = (exports as Record<string, unknown> | undefined)?.[name];
      if (value) await this.open()!.addRootHooks(name, value);
    }
  }

  finishFile(): void {
    this.file?.finish();
    this.file = this.host = undefined;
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
