import { join } from 'node:path';
import { isExtensionSource, type ExtensionSource } from '../api/extension';
import type { LoadedFile } from '../engine/host';
import { providedModules } from '../entries/provided';
import { RUNNER_AS_IMPORTER } from '../loader/files';
import { ModuleStore } from '../loader/cache/module-store';
import type { Transform } from '../loader/transform';
import { Namespace } from '../loader/link/namespace';
import type { ParentLoader } from '../loader/link/parent';
import { send } from './channel/channel';
import type { ExportRef, WorkerConfig } from './channel/messages';
import { whilePaused } from './channel/pauses';

/** Modules that no file has used for this many files are dropped from memory. */
const FILES_BETWEEN_SWEEPS = 50;

async function importRef(namespace: Namespace, { path, keys }: ExportRef, importer: string): Promise<unknown> {
  const { default: exported } = (await namespace.import(path, importer, true)) as { default?: unknown };
  return keys.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], exported);
}

/** Loads each test file, with its set-up files and configured extensions, into a namespace of its own. */
export class FileLoader {
  /** The files that the current test file has used. */
  readonly used = new Set<string>();
  private readonly store: ModuleStore;
  private readonly importer: string;
  private transform?: Transform;
  private filesRun = 0;
  private current?: Namespace;

  constructor(
    private readonly config: WorkerConfig,
    private readonly parent: ParentLoader,
  ) {
    this.importer = join(config.engine.root, RUNNER_AS_IMPORTER);
    this.store = new ModuleStore({
      cacheFolder: config.cacheFolder,
      tsconfig: config.tsconfig,
      transform: config.transform && ((source, path) => whilePaused(() => this.transform!(source, path))),
      bytecode: !config.coverage && !config.inspect,
      inlineMaps: config.inspect,
      onUse: config.trackDependencies ? (path) => this.used.add(path) : undefined,
      whileCompiling: whilePaused,
    });
  }

  get namespace(): Namespace | undefined {
    return this.current;
  }

  async load(path: string): Promise<LoadedFile> {
    const { config, importer } = this;
    if (config.transform) this.transform ??= await this.loadTransform(config.transform);
    const classes: object[] = [];
    const namespace = (this.current = new Namespace(this.store, {
      parent: this.parent,
      provided: providedModules,
      reload: config.reload,
      onClass: (type) => classes.push(type),
      onLoad: config.traceLoad ? (trace) => send({ type: 'trace', ...trace }) : undefined,
    }));

    for (const setup of config.setup) {
      await this.store.compileAhead(setup);
      await namespace.import(setup, importer, true);
    }
    const extensions: ExtensionSource[] = [];
    for (const ref of config.extensions) {
      const extension = await importRef(namespace, ref, importer);
      if (!isExtensionSource(extension)) throw new TypeError(`${ref.path} must export an extension as its default.`);
      extensions.push(extension);
    }
    await this.store.compileAhead(path);
    const exports = await namespace.import(path, importer, true);
    return { path: namespace.locate(path, importer, 'import')!, classes, exports, extensions };
  }

  /** Call this between two runs of watch mode. */
  refresh(): void {
    this.store.refresh();
  }

  finishFile(): void {
    this.current = undefined;
    this.used.clear();
    this.store.save();
    if (++this.filesRun % FILES_BETWEEN_SWEEPS === 0) this.store.dropUnused();
  }

  /** The hook outlives every file, and cannot be applied to its own source. */
  private async loadTransform(ref: ExportRef): Promise<Transform> {
    const { cacheFolder, tsconfig } = this.config;
    const store = new ModuleStore({ cacheFolder, tsconfig, bytecode: false, whileCompiling: whilePaused });
    const hook = await importRef(
      new Namespace(store, { parent: this.parent, provided: providedModules }),
      ref,
      this.importer,
    );
    if (typeof hook !== 'function')
      throw new TypeError(`${ref.path} must export the transform function as its default.`);
    store.save();
    return hook as Transform;
  }
}
