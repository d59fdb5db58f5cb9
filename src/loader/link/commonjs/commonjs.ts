import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { withRealFs } from '../../../system/real-fs';
import { isCode, isFile, isInPackage, isTypeScript, readSource, RUNNER_AS_IMPORTER } from '../../../system/files';
import { codedError } from '../../load-error';
import { ModuleRecord, type Evaluation, type Linker } from '../module-record';
import { resolveByNode } from '../../../system/node-internals/module-loader';
import { BaseModule, type ModuleClass, type ResolveOptions } from './base-module';
import { createModuleClass, handlerFor } from './module-class';
import { createRequireFunction } from './require-function';

export interface CommonJsHost extends Linker {
  isProvided(specifier: string): boolean;
  /** A record that the namespace does not keep. */
  createRecord(path: string): ModuleRecord;
  /** Runs a record's code, with the `module` that it has. */
  run(record: ModuleRecord, importer: ModuleRecord): Evaluation;
  renewBuiltIns(): void;
}

export function refuseToWait(pending: Evaluation, specifier: string): void {
  if (!pending) return;
  pending.catch(() => {});
  const message = `'${specifier}' has top-level await, or imports something that has. Use import instead of require.`;
  throw codedError('ERR_REQUIRE_ASYNC_MODULE', message);
}

/** `require`, `module` and `require.cache` in one namespace. */
export class CommonJs {
  readonly Module: ModuleClass;
  /** What `require.main` is. */
  main: unknown = require.main;
  private readonly original: Pick<ModuleClass, '_load' | '_resolveFilename'> &
    Pick<BaseModule, 'require' | 'load' | '_compile'>;

  constructor(
    private readonly host: CommonJsHost,
    private readonly root: string,
    private readonly mainPath: string | undefined,
  ) {
    this.Module = createModuleClass({
      load: (request, parent) => this.load(request, parent),
      resolve: (request, parent, options) => this.resolve(request, parent, options),
      handleFile: this.handleFile,
      requireFor: (module) => this.requireFor(module),
      renewBuiltIns: () => host.renewBuiltIns(),
    });
    const { _load, _resolveFilename, prototype } = this.Module;
    this.original = {
      _load,
      _resolveFilename,
      require: prototype.require,
      load: prototype.load,
      _compile: prototype._compile,
    };
  }

  requireFor(module: BaseModule): unknown {
    return createRequireFunction(module, this.Module, this.main);
  }

  /** Whether somebody has asked to see, or to change, what this module requires. */
  intercepts(module: BaseModule): boolean {
    const { Module, original } = this;
    return (
      module.require !== original.require ||
      Module._load !== original._load ||
      Module._resolveFilename !== original._resolveFilename
    );
  }

  /** Whether a handler in `require.extensions` is the only way to load the file. */
  needsHandler(path: string): boolean {
    return !isCode(path) && (handlerFor(this.Module, path) ?? this.handleFile) !== this.handleFile;
  }

  /** Gives a record its `module`, and enters that in the cache. */
  open(record: ModuleRecord, importer: ModuleRecord): BaseModule {
    // A module with no parent takes itself for the program, and starts its server.
    const module = this.createModule(record, record.path === this.mainPath ? undefined : this.moduleOf(importer));
    this.Module._cache[record.key] = module;
    record.isCached = true;
    return module;
  }

  /** Enters a standard module in the cache, so that deleting it there makes it run again, like any project file. */
  enter(record: ModuleRecord): void {
    const module = this.moduleOf(record);
    if (record.startedBy && module !== this.main) module.parent = this.moduleOf(record.startedBy);
    module.loaded = true;
    Object.defineProperty(module, 'exports', { get: () => record.required, set: () => {} });
    this.Module._cache[record.key] = module;
    record.isCached = true;
  }

  /** Runs an opened module. An import goes past the handlers, unless the file needs one: they cannot wait. */
  start(record: ModuleRecord, importer: ModuleRecord, isRequired: boolean): Evaluation {
    const { Module, original } = this;
    const { path } = record;
    const module = record.module as BaseModule;
    const isHooked = isRequired
      ? module.load !== original.load ||
        module._compile !== original._compile ||
        ((!path.endsWith('.js') && handlerFor(Module, path)) || Module._extensions['.js']) !== this.handleFile
      : this.needsHandler(path);
    return isHooked ? void module.load(path) : this.host.run(record, importer);
  }

  moduleOf(record: ModuleRecord): BaseModule {
    return record.module instanceof BaseModule ? record.module : this.createModule(record, undefined);
  }

  /** Finds what a `require` names, and has it evaluated. */
  requireRecord(request: string, importer: ModuleRecord, parent = importer.module as BaseModule): ModuleRecord {
    const record = this.find(request, importer, parent);
    if (record.state !== 'done') refuseToWait(record.linker.evaluate(record, importer, 'require'), request);
    if (record.state !== 'done') this.host.noteCycle(importer, record);
    return record;
  }

  private createModule(record: ModuleRecord, parent: BaseModule | undefined): BaseModule {
    const module = new this.Module(record.path, parent);
    module.filename = record.path;
    BaseModule.tie(module, record);
    if (record.path === this.mainPath && record.compiled) this.main = module;
    return module;
  }

  private load(request: string, parent: BaseModule | null | undefined): unknown {
    const importer = BaseModule.recordOf(parent) ?? this.standIn(parent);
    const record = this.requireRecord(request, importer, parent ?? undefined);
    return this.host.slotFor(record, importer).replacement ?? record.required;
  }

  private find(request: string, importer: ModuleRecord, parent: BaseModule): ModuleRecord {
    const { host, Module } = this;
    if (Module._resolveFilename !== this.original._resolveFilename && !host.isProvided(request))
      return host.link(Module._resolveFilename(request, parent, false), importer.path, 'require');
    try {
      return host.link(request, importer.path, 'require');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      try {
        return host.link(this.resolveByNode(request, parent), importer.path, 'require');
      } catch (nodeError) {
        // Packages tell an optional dependency that is missing by the words of Node's own message.
        throw importer.owner === 'package' ? nodeError : error;
      }
    }
  }

  private resolve(request: string, parent: BaseModule | null | undefined, options?: ResolveOptions): string {
    const importers = options?.paths?.map((folder) => resolve(folder, RUNNER_AS_IMPORTER)) ?? [this.pathOf(parent)];
    for (const importer of importers) {
      const found = this.host.locate(request, importer, 'require');
      if (found && !isBuiltin(found)) return found;
    }
    return this.resolveByNode(request, parent, options);
  }

  /** Node also knows `module.paths`, and the hooks of what was preloaded. */
  private resolveByNode(request: string, parent: BaseModule | null | undefined, options?: ResolveOptions): string {
    const stem = resolve(dirname(this.pathOf(parent)), request);
    const endings = request.startsWith('.') || stem === request ? Object.keys(this.Module._extensions) : [];
    return (
      endings.map((ending) => stem + ending).find(isFile) ?? withRealFs(() => resolveByNode(request, parent, options))
    );
  }

  private pathOf(module: BaseModule | null | undefined): string {
    return module?.filename ?? join(this.root, RUNNER_AS_IMPORTER);
  }

  /** For a `module` that somebody else has made. */
  private standIn(module: BaseModule | null | undefined): ModuleRecord {
    const path = this.pathOf(module);
    return ModuleRecord.outside(path, isInPackage(path) ? 'package' : 'project', this.host, module ?? { exports: {} });
  }

  private readonly handleFile = (module: BaseModule, filename: string): void => {
    // A hook on `_compile` is a compiler's, such as Babel's. TypeScript is compiled here all the same.
    if (module._compile !== this.original._compile && isCode(filename) && !isTypeScript(filename))
      return void module._compile(readSource(filename), filename);
    let record = BaseModule.recordOf(module);
    if (record?.path !== filename) BaseModule.tie(module, (record = this.host.createRecord(filename)));
    refuseToWait(this.host.run(record, record.startedBy ?? this.standIn(module.parent)), filename);
  };
}
