import { join } from 'node:path';
import { isPromise } from 'node:util/types';
import type { Plugin } from 'pretty-format';
import { isExtensionSource, type ExtensionSource } from '../../api/extension';
import type { LoadedFile } from '../../engine/plan/loaded-file';
import { ModuleStore } from '../../loader/cache/module-store';
import { isCode, isInPackage, isPackageCode, readSource, RUNNER_AS_IMPORTER } from '../../system/files';
import type { ModuleRecord } from '../../loader/link/module-record';
import { Namespace } from '../../loader/link/namespace';
import type { NamespaceOptions } from '../../loader/link/namespace-options';
import { createNameMapper } from '../../loader/resolve/name-mappings';
import type { Transform } from '../../loader/transform';
import { send } from '../channel/channel';
import type { Leftover, LoadSettings, WorkerConfig } from '../channel/messages';
import { whilePaused } from '../channel/pauses';
import { runLasting } from '../cleanup/ownership';
import type { SharedState } from '../cleanup/shared-state';
import type { CoverageCounter } from '../counting/counter';
import { environmentOf } from '../page/choose-environment';
import { asSerializer } from '../snapshots';
import { importRef, loadTransform } from './configured-code';
import { allowDefiningVariables, definesVariables } from './definable-variables';
import { MethodUses } from './method-uses';
import { EarlierLoads, loadPackage } from './package-loads';
import { SharedPackages } from './shared-packages';
import type { DialectGate } from './dialect-gate';

/** Modules that no file has used for this many files are dropped from memory. */
const FILES_BETWEEN_SWEEPS = 50;

function readIfThere(path: string): string | undefined {
  try {
    return readSource(path);
  } catch {
    // Loading the file reports that.
    return undefined;
  }
}

/** Loads each test file, with its set-up files and configured extensions, into a namespace of its own. */
export class FileLoader {
  /** The files that the current test file has used. */
  readonly used = new Set<string>();
  /** The configured ones, as the current test file has loaded them. */
  serializers: Plugin[] = [];
  closePage?: () => unknown;
  private readonly store: ModuleStore;
  private readonly earlierLoads = new EarlierLoads();
  private methodUses: MethodUses;
  private readonly shared?: { packages: SharedPackages; namespace: Namespace };
  private transform?: Transform;
  private testFile?: string;
  private filesRun = 0;
  private current?: Namespace;

  /** `giveUp` ends the worker, so that a new one runs the file. */
  constructor(
    private config: WorkerConfig,
    private readonly state: SharedState,
    private readonly dialects: DialectGate,
    coverage: CoverageCounter,
    private readonly giveUp: (cause: Leftover) => never,
  ) {
    const { cacheFolder, tsconfig, transform, share, reload, engine } = config;
    this.methodUses = new MethodUses(engine.root);
    this.store = new ModuleStore({
      cacheFolder,
      tsconfig,
      transform: transform && ((source, path) => whilePaused(() => this.transform!(source, path))),
      bytecode: (path) => !config.inspect && (!coverage.forbidsBytecode || path === this.testFile),
      packageBytecode: !config.inspect,
      inlineMaps: config.inspect,
      probesFor: coverage.probesFor,
      isTestFile: (path) => path === this.testFile,
      onUse: config.trackDependencies ? (path) => this.used.add(path) : undefined,
      whileCompiling: (work) => whilePaused(() => runLasting(work)),
    });
    if (share.length > 0) this.shared = this.createShared(new SharedPackages(share, reload, engine.root));
  }

  get settings(): LoadSettings {
    const { engine, cacheFolder, tsconfig, transform } = this.config;
    return { root: engine.root, cacheFolder, tsconfig, transform };
  }

  /** For a project of the same `kindOf` as the first. Such projects share what is compiled. */
  configure(config: WorkerConfig): void {
    if (config.tsconfig !== this.config.tsconfig) this.store.useTsconfig(config.tsconfig);
    if (config.engine.root !== this.config.engine.root) this.methodUses = new MethodUses(config.engine.root);
    this.config = config;
  }

  get namespace(): Namespace | undefined {
    return this.current;
  }

  isShared(path: string): boolean {
    return this.shared?.packages.holds(path) ?? false;
  }

  async load(path: string): Promise<LoadedFile> {
    const { config, settings, shared } = this;
    this.testFile = path;
    const importer = join(settings.root, RUNNER_AS_IMPORTER);
    if (config.transform)
      this.transform ??= await whilePaused(() => this.state.forGood(() => loadTransform(config.transform!, settings)));
    const source = readIfThere(path);
    const isForVitest = this.dialects.isForVitest(source ?? '', this.store, config);
    const environment = environmentOf(source ?? '', config.environment, isForVitest);
    const isForJest = !isForVitest && this.dialects.mayBeForJest(source ?? '', this.store, config);
    if (isForJest && [source, ...config.setup.map(readIfThere)].some((text = '') => definesVariables(text)))
      allowDefiningVariables();
    if (environment.name !== 'node') {
      const { openPage } = require('../page/open-page') as typeof import('../page/open-page');
      this.closePage = openPage({ ...environment, isForJest }, path, this.state);
    }
    const classes: object[] = [];
    const namespace = (this.current = new Namespace(this.store, {
      ...this.commonOptions(),
      reload: config.reload,
      borrow:
        shared &&
        ((file, key) =>
          isPackageCode(file) && shared.packages.holds(file) ? shared.namespace.records.at(file, key) : undefined),
      aroundPackage: (work) => this.loadAfresh(work, namespace),
      onClass: (type) => (classes.push(type), this.dialects.file?.noteClass(type)),
    })) as Namespace;
    const dependsOn = (used: string): void => void this.used.add(used);
    const file = { path, isForVitest, hasPage: environment.name !== 'node', state: this.state, dependsOn };
    this.dialects.startFile(namespace, file, config);

    for (const setup of config.setup) {
      await this.store.compileAhead(setup);
      const exports = await namespace.import(setup, importer, true);
      await this.dialects.noteSetup(exports, namespace.link(setup, importer, 'import').module.exports);
    }
    for (const serializer of config.snapshots.serializers) {
      const exported = (await namespace.import(serializer, importer, true)) as { default?: unknown };
      this.serializers.push(asSerializer(exported.default ?? exported, serializer));
    }
    const extensions: ExtensionSource[] = [];
    for (const ref of config.extensions) {
      const extension = await importRef(namespace, ref, settings.root);
      if (!isExtensionSource(extension)) throw new TypeError(`${ref.path} must export an extension as its default.`);
      extensions.push(extension);
    }
    await this.store.compileAhead(path, source);
    const exports = await namespace.import(path, importer, true);
    await this.dialects.file?.finishLoading();
    return {
      path: namespace.locate(path, importer, 'import')!,
      classes,
      exports,
      extensions,
      declared: this.dialects.file,
      isUsedElsewhere: (method) => whilePaused(() => this.methodUses.isUsedElsewhere(method, namespace)),
    };
  }

  /** Counts a file that runs in another thread or process, and all that it names, as used by the test file. */
  dependOnProgram(entry: string): void {
    if (!this.config.trackDependencies) return;
    const files = new Set([entry]);
    for (const path of files) {
      this.used.add(path);
      try {
        for (const specifier of isCode(path) ? this.store.get(path).module.output.summary.specifiers : []) {
          const found = this.store.resolver.resolve(specifier, path, 'import');
          if (found && !found.startsWith('node:') && !isInPackage(found)) files.add(found);
        }
      } catch {
        // The program reports its own fault.
      }
    }
  }

  /** Call this when the disk may have changed. */
  refresh(withPackages = true): void {
    this.store.refresh(withPackages);
    this.methodUses.forget();
  }

  finishFile(): void {
    if (this.current) this.earlierLoads.note(this.current.records.all());
    this.current = this.closePage = undefined;
    this.serializers = [];
    this.used.clear();
    this.store.save();
    if (++this.filesRun % FILES_BETWEEN_SWEEPS === 0) this.store.dropUnused();
  }

  private commonOptions(): NamespaceOptions {
    return {
      root: this.settings.root,
      ownsPackages: true,
      provided: this.dialects.provided,
      locateVirtual: createNameMapper(this.config.nameMappings, () => this.store.resolver),
      onLoad: this.config.traceLoad ? (trace) => send({ type: 'trace', ...trace }) : undefined,
    };
  }

  private createShared(packages: SharedPackages): { packages: SharedPackages; namespace: Namespace } {
    const borrow = (path: string, key: string): ModuleRecord | undefined => {
      if (isPackageCode(path)) return void packages.include(path);
      return path.startsWith('node:') || path.endsWith('.node') ? undefined : this.current?.records.at(path, key);
    };
    const aroundPackage = <Result>(work: () => Result): Result => loadPackage(() => this.state.forGood(work));
    return { packages, namespace: new Namespace(this.store, { ...this.commonOptions(), borrow, aroundPackage }) };
  }

  private loadAfresh<Result>(work: () => Result, namespace: Namespace): Result {
    const fail = (error: unknown): never => {
      const cause = this.earlierLoads.blame(error, namespace);
      if (cause) this.giveUp(cause);
      throw error;
    };
    try {
      const result = loadPackage(work);
      return isPromise(result) ? (result.catch(fail) as Result) : result;
    } catch (error) {
      return fail(error);
    }
  }
}
