import { dirname } from 'node:path';
import { recordDeclaration } from '../../annotations/source-facts';
import { isCode, isTypeScript, packageHolding } from '../files';
import { codedError, errorAt, frameAt } from '../load-error';
import { ModuleLinks } from './module-links';
import { ModuleRecord } from './module-record';
import type { ModuleOrigin, ModuleStore } from '../cache/module-store';
import type { ParentLoader } from './parent';
import { createRequireFunction, createRequirePrototype, withNamespacedRequire } from './require-function';
import type { RequestKind } from '../resolve/resolver';
import { TypedModule } from '../types/typed-module';

export interface LoadTrace {
  readonly path: string;
  readonly importer: string;
  readonly origin: ModuleOrigin | 'data' | 'parent' | 'provided';
}

export interface NamespaceOptions {
  parent: ParentLoader;
  /** Modules that are supplied by name, whatever is installed. */
  provided?: Readonly<Record<string, () => unknown>>;
  /** Packages to evaluate in the namespace, like project files. */
  reload?: readonly string[];
  /** Project files to leave to the parent. */
  delegates?: (path: string) => boolean;
  /** Gives the path of a module that is not on disk. */
  locateVirtual?: (specifier: string, importer: string) => string | undefined;
  /** Throws to refuse a module. */
  check?: (path: string, specifier: string, importer: string) => void;
  onLoad?: (trace: LoadTrace) => void;
  onClass?: (type: object, file: string) => void;
}

type Evaluation = Promise<void> | undefined;

function waitsOn(record: ModuleRecord | undefined, other: ModuleRecord | undefined): boolean {
  for (let next = record; next; next = next.waitingOn) if (next === other) return true;
  return false;
}

/** A set of project modules, each evaluated at most once. Packages and built-ins are left to the parent. */
export class Namespace {
  readonly requirePrototype = createRequirePrototype(this);
  private readonly records = new Map<string, ModuleRecord>();

  constructor(
    readonly store: ModuleStore,
    private readonly options: NamespaceOptions,
  ) {}

  async import(specifier: string, importer: string, isEntry = false): Promise<unknown> {
    const record = this.link(specifier, importer, 'import');
    // As in Node, the module runs after the code that asked for it has finished its turn.
    await undefined;
    await this.evaluate(record, importer, undefined, !isEntry);
    return record.namespaceObject(this.store.settings.of(importer).compile.interop);
  }

  requireRecord(specifier: string, importer: string, importerRecord?: ModuleRecord): ModuleRecord {
    const record = this.link(specifier, importer, 'require');
    const pending = this.evaluate(record, importer, importerRecord, importerRecord?.state !== 'running');
    if (!pending) return record;
    pending.catch(() => {});
    const message = `'${specifier}' has top-level await, or imports something that has. Use import instead of require.`;
    throw codedError('ERR_REQUIRE_ASYNC_MODULE', message);
  }

  /** For a package that requires a project file by its path, as ORMs do. Gives nothing for any other file. */
  requireForPackage(path: string, importer: string): ModuleRecord | undefined {
    const found = this.locate(path, importer, 'require');
    return found && isCode(found) && !packageHolding(found) ? this.requireRecord(found, importer) : undefined;
  }

  /** Makes every importer see `replacement`. `real` is absent while the module has not been loaded. */
  replace(specifier: string, importer: string, replacement: object): { real: unknown; undo: () => void } {
    // A package can have one file for `import` and another for `require`.
    const records = new Set((['import', 'require'] as const).map((kind) => this.link(specifier, importer, kind)));
    const before = [...records].map((record) => [record, record.replacement] as const);
    for (const record of records) record.replacement = replacement;
    return {
      real: [...records].find(({ state }) => state === 'done')?.module.exports,
      undo: () => before.forEach(([record, earlier]) => (record.replacement = earlier)),
    };
  }

  loadedRecord(path: string): ModuleRecord | undefined {
    const record = this.records.get(path);
    return record?.owner === 'namespace' && record.state !== 'new' ? record : undefined;
  }

  forget(path: string): boolean {
    return this.loadedRecord(path) !== undefined && this.records.delete(path);
  }

  locate(specifier: string, importer: string, kind: RequestKind): string | undefined {
    if (specifier.startsWith('data:')) return specifier;
    return this.options.locateVirtual?.(specifier, importer) ?? this.store.resolver.resolve(specifier, importer, kind);
  }

  /** Finds a module's record without evaluating it. */
  link(specifier: string, importer: string, kind: RequestKind): ModuleRecord {
    if (this.options.provided && Object.hasOwn(this.options.provided, specifier)) {
      this.options.check?.(specifier, specifier, importer);
      return this.recordFor(specifier, specifier, 'provided');
    }
    // As in Node, a query gives a module of its own: `import('./config.ts?second')`.
    const query = specifier.startsWith('data:') ? '' : (/\?[^/\\]*$/.exec(specifier)?.[0] ?? '');
    const path = this.locate(specifier.slice(0, specifier.length - query.length), importer, kind);
    if (path === undefined) throw this.notFound(specifier, importer, kind);
    this.options.check?.(path, specifier, importer);
    return this.records.get(path + query) ?? this.recordFor(path + query, path, this.ownerOf(path));
  }

  /** Returns a promise only where something had to wait. */
  evaluate(record: ModuleRecord, importer: string, importerRecord?: ModuleRecord, mayHaveChanged = false): Evaluation {
    if (record.state === 'done') return undefined;
    if (record.state === 'running' && (!record.pending || waitsOn(record, importerRecord))) return undefined;

    const isTracked = importerRecord?.state === 'running';
    if (isTracked) importerRecord.waitingOn = record;
    const stopWaiting = (): void => void (isTracked && (importerRecord.waitingOn = undefined));
    let pending: Evaluation;
    try {
      pending = record.pending ?? this.start(record, importer, mayHaveChanged);
    } finally {
      if (!pending) stopWaiting();
    }
    return pending?.finally(stopWaiting);
  }

  private start(record: ModuleRecord, importer: string, mayHaveChanged: boolean): Evaluation {
    const finish = (): void => {
      record.state = 'done';
      record.pending = undefined;
      record.module.loaded = true;
      for (const callback of record.whenDone.splice(0)) callback();
    };
    const fail = (error: unknown): never => {
      Object.assign(record, { state: 'new', pending: undefined, module: { ...record.module, exports: {} } });
      const place = record.importedAt?.();
      if (place && error instanceof Error) Reflect.set(error, 'stack', `${error.stack}${frameAt(place, 'import')}`);
      throw error;
    };

    record.state = 'running';
    try {
      record.pending = this.run(record, importer, mayHaveChanged)?.then(finish, fail);
    } catch (error) {
      fail(error);
    }
    if (!record.pending) finish();
    return record.pending;
  }

  private run(record: ModuleRecord, importer: string, mayHaveChanged: boolean): Evaluation {
    const { path, owner } = record;
    const trace = (origin: LoadTrace['origin']): void => this.options.onLoad?.({ path, importer, origin });
    if (owner !== 'namespace') {
      trace(owner);
      return this.delegate(record);
    }
    const json = path.endsWith('.json') ? this.store.readData(path) : undefined;
    if (json !== undefined) {
      trace('data');
      record.module.exports = parseJson(json, path);
      return undefined;
    }

    const { module: compiled, origin } = this.store.get(path, mayHaveChanged);
    trace(origin);
    const typed = new TypedModule(this, compiled);
    const declareClass = (type: unknown, index: number): void => {
      if (typeof type !== 'function') return;
      recordDeclaration(type, typed, index);
      typed.classes[index] = type;
      this.options.onClass?.(type, path);
    };
    const { module } = record;
    const links = new ModuleLinks(this, record, compiled);
    if (compiled.output.summary.usesCommonJs) module.require = createRequireFunction(this, path, record);
    module.path = dirname(path);
    // A module with no parent takes itself for the program, and starts its server.
    module.parent = this.records.get(importer)?.module ?? { id: importer, filename: importer };
    const body = compiled.instantiate()(module.exports, module.require, module, path, module.path, links, declareClass);

    const { kind } = compiled.output.summary;
    if (kind === 'script') return void body.call(module.exports);
    if (kind === 'module') return this.resume(record, body.call(undefined) as Iterator<ModuleRecord>, mayHaveChanged);
    return this.resumeAsync(record, body.call(undefined) as AsyncIterable<ModuleRecord>, mayHaveChanged);
  }

  private resume(record: ModuleRecord, imports: Iterator<ModuleRecord>, mayHaveChanged: boolean): Evaluation {
    for (let step = imports.next(); !step.done; step = imports.next()) {
      const pending = this.evaluate(step.value, record.path, record, mayHaveChanged);
      if (pending) return pending.then(() => this.resume(record, imports, mayHaveChanged));
    }
    return undefined;
  }

  private async resumeAsync(
    record: ModuleRecord,
    imports: AsyncIterable<ModuleRecord>,
    mayHaveChanged: boolean,
  ): Promise<void> {
    // The generator starts at once, and must find its own record marked as one to wait for.
    await undefined;
    for await (const imported of imports) await this.evaluate(imported, record.path, record, mayHaveChanged);
  }

  private delegate(record: ModuleRecord): Evaluation {
    const { path } = record;
    const adopt = ({ exports }: { exports: unknown }): undefined => {
      record.module.exports = path === 'node:module' ? withNamespacedRequire(exports as object, this) : exports;
    };
    const loaded =
      record.owner === 'provided' ? { exports: this.options.provided![path]!() } : this.options.parent.load(path);
    return 'then' in loaded ? loaded.then(adopt) : adopt(loaded);
  }

  private recordFor(key: string, path: string, owner: ModuleRecord['owner']): ModuleRecord {
    let record = this.records.get(key);
    if (!record) this.records.set(key, (record = new ModuleRecord(path, owner)));
    return record;
  }

  private ownerOf(path: string): ModuleRecord['owner'] {
    if (/^(?:node|data):|\.node$/.test(path) || this.options.delegates?.(path)) return 'parent';
    const installed = packageHolding(path);
    if (!installed || this.options.reload?.includes(installed.name)) return 'namespace';
    // Node cannot load a package's TypeScript, nor its style sheets.
    const isForNode = isCode(path) ? !isTypeScript(path) : /(?:\.json|[\\/][^.\\/]+)$/.test(path);
    return isForNode ? 'parent' : 'namespace';
  }

  private notFound(specifier: string, importer: string, kind: RequestKind): Error {
    const isPath = /^(?:\.|\/|file:)/.test(specifier);
    const remedy = isPath
      ? 'Check the path and its letter case.'
      : (this.store.resolver.explain(specifier, importer) ?? 'Install it, or check `paths` in tsconfig.json.');
    const code = kind === 'require' ? 'MODULE_NOT_FOUND' : 'ERR_MODULE_NOT_FOUND';
    return codedError(code, `Cannot find module '${specifier}' from ${importer}. ${remedy}`);
  }
}

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const before = text.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? 0)).split('\n');
    throw errorAt(new SyntaxError(`${path}: ${message}`), {
      path,
      line: before.length,
      column: before.at(-1)!.length + 1,
    });
  }
}
