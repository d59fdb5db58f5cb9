import { compile, compileInBackground } from '../compile/compile';
import type { CompileOutput, ProbeSetName } from '../compile/output';
import type { TypeSources } from '../compile/types/type-sources';
import { isCode, isInPackage, readSource, stampOf } from '../../system/files';
import { codedError } from '../load-error';
import { ProbedModule } from '../probes/probed-module';
import { ambientFilesOf, type AmbientFiles } from '../resolve/ambient-files';
import { ProjectSettings } from '../resolve/project-settings';
import { Resolver } from '../resolve/resolver';
import type { Transform } from '../transform';
import { CacheFolder } from './cache-folder';
import { CompiledModule, mappedScripts } from './compiled-module';
import { readModuleEntry, writeModuleEntry } from './module-entries';
import { PackageStore, type ModuleOrigin } from './package-store';
import { toolchainKey } from './toolchain';

export interface StoreOptions {
  cacheFolder?: string;
  tsconfig?: string;
  transform?: Transform;
  /** Supplies the text of modules that are not on disk. */
  readVirtual?: (path: string) => string | undefined;
  /** Off for files under V8's coverage or the debugger, which need V8 to compile from source. */
  bytecode?: boolean | ((path: string) => boolean);
  /** The same for packages, whose coverage nobody asks for. */
  packageBytecode?: boolean;
  inlineMaps?: boolean;
  /** The sets of probes that a file is to be compiled with. Its answers may change only with a `refresh`. */
  probesFor?: (path: string) => readonly ProbeSetName[];
  isTestFile?: (path: string) => boolean;
  /** Told of each file that is asked for, and of each whose types decided its code. */
  onUse?: (path: string) => void;
  /** Wraps each compilation, whose time should not count against a test. */
  whileCompiling?: <Result>(work: () => Result) => Result;
}

interface Found {
  module: CompiledModule;
  origin: ModuleOrigin;
}

/** One way to compile a file. */
interface Variant {
  readonly probeSets: readonly ProbeSetName[];
  readonly key: string;
  /** Each choice of probes has its own, so that runs with and without them do not push out each other's entries. */
  readonly cache: CacheFolder | undefined;
}

interface Stored {
  module: CompiledModule;
  variant: Variant;
  /** Modules of an earlier generation are compared with the disk before they are used. */
  checkedIn: number;
  recentlyUsed: boolean;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Resolves and compiles modules for any number of namespaces, each file once. */
export class ModuleStore {
  settings: ProjectSettings;
  resolver: Resolver;
  readonly packages: PackageStore;
  private readonly stored = new Map<string, Stored>();
  private readonly unsaved = new Map<Pick<Stored, 'module' | 'variant'>, ModuleOrigin>();
  /** From `compileAhead`, until the next `save`. An entry is empty while it is being compiled, or if that failed. */
  private readonly ahead = new Map<string, (Found & { variant: Variant }) | undefined>();
  private readonly stamps = new Map<string, string>();
  private readonly caches = new Map<string, CacheFolder>();
  private generation = 0;
  private followsVite = false;

  constructor(public options: StoreOptions) {
    this.settings = new ProjectSettings(options.tsconfig);
    this.resolver = new Resolver(this.settings);
    this.packages = new PackageStore(this.cacheFor([]), options.packageBytecode ?? false, (path) =>
      this.settings.isModule(path),
    );
  }

  /** `mayHaveChanged` is for modules that running code asks for, which it may have just written. */
  get(path: string, mayHaveChanged = false): Found {
    this.options.onUse?.(path);
    const found = this.find(path, mayHaveChanged);
    for (const [dependency] of found.module.output.summary.dependencies) this.options.onUse?.(dependency);
    return found;
  }

  /**
   * Compiles a file that no cache has, and with it what it imports, side by side. It only saves time: `get` takes a
   * result only if the file is still the same, and meets any fault again.
   */
  compileAhead(path: string, text?: string): Promise<unknown> | undefined {
    if (this.options.transform || this.stored.has(path) || this.ahead.has(path)) return undefined;
    if (!isCode(path) || isInPackage(path)) return undefined;
    try {
      const [source, variant] = [text ?? this.read(path), this.variantOf(path)];
      const cached = this.readCached(path, source, variant);
      this.ahead.set(path, cached && { module: cached, origin: 'disk cache', variant });
      const { whileCompiling = (work) => work() } = this.options;
      return cached ? undefined : whileCompiling(() => this.compileWithImports(path, source, variant).catch(() => {}));
    } catch {
      return undefined;
    }
  }

  private async compileWithImports(path: string, source: string, variant: Variant): Promise<void> {
    const types = this.typeSourcesOf(path);
    const output = await compileInBackground(path, source, this.settings.of(path).compile, types, variant.probeSets);
    output.summary.ambientKey = types.ambientKey;
    this.ahead.set(path, { module: this.moduleOf(path, source, output), origin: 'compiled', variant });
    const imported = output.summary.imported.filter((specifier) => !specifier.startsWith('annot-test'));
    await Promise.all(
      imported.map((specifier) => this.compileAhead(this.resolver.resolve(specifier, path, 'import') ?? '')),
    );
  }

  private find(path: string, mayHaveChanged: boolean): Found {
    const known = this.stored.get(path);
    if (known) known.recentlyUsed = true;
    if (known?.checkedIn === this.generation && !mayHaveChanged)
      return { module: known.module, origin: 'memory cache' };

    const [source, variant] = [this.readCode(path), this.variantOf(path)];
    const isCurrent = (earlier: Pick<Stored, 'module' | 'variant'>): boolean =>
      earlier.module.source === source && earlier.variant.key === variant.key && this.typesAreAsThen(earlier.module);
    if (known && isCurrent(known)) {
      known.checkedIn = this.generation;
      return { module: known.module, origin: 'memory cache' };
    }

    const ahead = this.ahead.get(path);
    const found = ahead && isCurrent(ahead) ? ahead : this.readOrCompile(path, source, variant);
    const stored = { module: found.module, variant, checkedIn: this.generation, recentlyUsed: true };
    this.stored.set(path, stored);
    if (variant.cache) this.unsaved.set(stored, found.origin);
    return found;
  }

  /** The text of a file that is not code, unless the transform hook turns it into code. */
  readData(path: string): string | undefined {
    this.options.onUse?.(path);
    const text = this.read(path);
    const result = this.transformed(text, path);
    return result === undefined ? text : isJson(result) ? result : undefined;
  }

  /** Call this after the modules have run: by then V8's bytecode also holds the functions that were called. */
  save(): void {
    for (const [{ module, variant }, origin] of this.unsaved) {
      const withBytecode = this.usesBytecode(module.path) && module.hasNewBytecode;
      if (origin !== 'compiled' && !withBytecode) continue;
      const codeCache = withBytecode ? module.createCodeCache() : undefined;
      writeModuleEntry(variant.cache!, module.path, variant.key, module.source, { output: module.output, codeCache });
    }
    this.unsaved.clear();
    this.ahead.clear();
    this.packages.save();
    for (const cache of this.caches.values()) cache.prune();
  }

  /** Forgets what it assumed about the disk. */
  refresh(withPackages = true): void {
    this.generation++;
    this.stamps.clear();
    if (withPackages) this.packages.refresh();
    this.settings = new ProjectSettings(this.options.tsconfig, this.followsVite);
    this.resolver = new Resolver(this.settings, withPackages ? undefined : this.resolver);
  }

  useTsconfig(tsconfig: string | undefined): void {
    this.options = { ...this.options, tsconfig };
    this.refresh(false);
  }

  /** Whether the project's files are linked as Vite links them, from now on. */
  followVite(follows: boolean): void {
    if (follows === this.followsVite) return;
    this.followsVite = follows;
    this.refresh(false);
  }

  /** Whether the transform hook makes code of a file. */
  isTransformed(path: string): boolean {
    return this.options.transform !== undefined && this.transformed(this.read(path), path) !== undefined;
  }

  /** Drops the modules that were not used since the last call. */
  dropUnused(): void {
    for (const [path, stored] of this.stored) {
      if (!stored.recentlyUsed) {
        this.stored.delete(path);
        mappedScripts.delete(path);
      }
      stored.recentlyUsed = false;
    }
  }

  private variantOf(path: string, probeSets = this.options.probesFor?.(path) ?? []): Variant {
    return {
      probeSets,
      key: toolchainKey() + this.settings.of(path).key + probeSets.join(),
      cache: this.cacheFor(probeSets),
    };
  }

  private cacheFor(probeSets: readonly ProbeSetName[]): CacheFolder | undefined {
    if (this.options.cacheFolder === undefined) return undefined;
    const folder = [this.options.cacheFolder, ...probeSets].join('-');
    if (!this.caches.has(folder)) this.caches.set(folder, new CacheFolder(folder));
    return this.caches.get(folder);
  }

  private withoutProbes(path: string, source: string): CompiledModule {
    const variant = this.variantOf(path, []);
    const { module, origin } = this.readOrCompile(path, source, variant);
    if (variant.cache && origin === 'compiled') this.unsaved.set({ module, variant }, origin);
    return module;
  }

  private moduleOf(path: string, source: string, output: CompileOutput, codeCache?: Buffer): CompiledModule {
    const { inlineMaps = false } = this.options;
    const parts = [path, source, output, this.usesBytecode(path) ? codeCache : undefined, inlineMaps] as const;
    const module = output.summary.probes
      ? new ProbedModule(() => this.withoutProbes(path, source), ...parts)
      : new CompiledModule(...parts);
    module.isOneOff = this.options.isTestFile?.(path) ?? false;
    return module;
  }

  private usesBytecode(path: string): boolean {
    const { bytecode = true } = this.options;
    return typeof bytecode === 'boolean' ? bytecode : bytecode(path);
  }

  private readCached(path: string, source: string, { cache, key }: Variant): CompiledModule | undefined {
    const entry = cache && readModuleEntry(cache, path, key, source);
    const cached = entry && this.moduleOf(path, source, entry.output, entry.codeCache);
    return cached && this.typesAreAsThen(cached) ? cached : undefined;
  }

  private readOrCompile(path: string, source: string, variant: Variant): Found {
    const cached = this.readCached(path, source, variant);
    if (cached) return { module: cached, origin: 'disk cache' };
    const { whileCompiling = (work) => work() } = this.options;
    const types = this.typeSourcesOf(path);
    const output = whileCompiling(() => this.compileNow(path, source, types, variant.probeSets));
    output.summary.ambientKey = types.ambientKey;
    return { module: this.moduleOf(path, source, output), origin: 'compiled' };
  }

  private compileNow(path: string, source: string, types: TypeSources, probeSets: Variant['probeSets']): CompileOutput {
    try {
      return compile(path, source, this.settings.of(path).compile, types, probeSets);
    } catch (error) {
      // Without probes, the same fault has its own column.
      if (probeSets.length > 0) this.compileNow(path, source, types, []);
      throw error;
    }
  }

  private ambientFilesFor(path: string): AmbientFiles {
    return ambientFilesOf(this.settings.of(path).tsconfig);
  }

  /** `ambientKey` is set once the global declaration files have been asked for. */
  private typeSourcesOf(path: string): TypeSources & { ambientKey?: string } {
    const types: TypeSources & { ambientKey?: string } = {
      resolveImport: (specifier, importer) => this.resolver.resolve(specifier, importer, 'import'),
      findTypes: (specifier, importer) => this.resolver.findTypes(specifier, importer),
      ambientFiles: () => {
        const { files, key } = this.ambientFilesFor(path);
        types.ambientKey = key;
        return files;
      },
    };
    return types;
  }

  private typesAreAsThen(module: CompiledModule): boolean {
    const { dependencies, resolutions, ambientKey } = module.output.summary;
    if (ambientKey !== undefined && ambientKey !== this.ambientFilesFor(module.path).key) return false;
    for (const [specifier, importer, path] of resolutions)
      if ((this.resolver.resolve(specifier, importer, 'import') ?? '') !== path) return false;
    return dependencies.every(([path, stamp]) => {
      if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
      return this.stamps.get(path) === stamp;
    });
  }

  private read(path: string): string {
    return this.options.readVirtual?.(path) ?? readSource(path);
  }

  private transformed(text: string, path: string): string | undefined {
    const result: unknown = this.options.transform?.(text, path) ?? undefined;
    if (result === undefined || typeof result === 'string') return result;
    throw new TypeError(`The transform hook must return text or undefined, and not a promise. It failed on ${path}.`);
  }

  private readCode(path: string): string {
    const text = this.read(path);
    const code = this.transformed(text, path) ?? (isCode(path) || !/\.\w+$/.test(path) ? text : undefined);
    if (code !== undefined) return code;
    const remedy = 'Add a `transform` hook that turns it into a module.';
    throw codedError('ERR_UNKNOWN_FILE_EXTENSION', `${path} is not TypeScript, JavaScript or JSON. ${remedy}`);
  }
}
