import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CompiledModule } from '../cache/compiled-module';
import { isDeclarationFile, isTypeScript } from '../files';
import { __decorate, decorateParameter } from './legacy-decorators';
import { errorAt, type Place } from '../load-error';
import type { ModuleRecord } from './module-record';
import type { Namespace } from './namespace';

type Exports = Record<string, unknown>;

/** What one module's compiled code calls in place of `import`, `export` and `import.meta`. */
export class ModuleLinks {
  readonly decorate = __decorate;
  readonly decorateParam = decorateParameter;
  private readonly exports: Exports;
  private importMeta?: object;

  constructor(
    private readonly namespace: Namespace,
    private readonly record: ModuleRecord,
    private readonly compiled: CompiledModule,
  ) {
    this.exports = record.module.exports as Exports;
  }

  get meta(): object {
    const { path } = this.record;
    const url = pathToFileURL(path).href;
    const resolve = (specifier: string): string => {
      const found = this.namespace.locate(specifier, path, 'import');
      if (found) return found.startsWith('node:') ? found : pathToFileURL(found).href;
      return specifier.startsWith('.')
        ? new URL(specifier, url).href
        : this.namespace.link(specifier, path, 'import').path;
    };
    return (this.importMeta ??= { url, filename: path, dirname: dirname(path), main: false, resolve });
  }

  /** `bodyLine` counts from 0, below the line that the function's header takes. */
  to(specifier: string, bodyLine: number, mayBeTypes: boolean): ModuleRecord {
    const place = (): Place | undefined => {
      const position = this.compiled.map.originalPosition(bodyLine + 2, 1);
      return position && { path: this.record.path, ...position };
    };
    try {
      const target = this.namespace.link(specifier, this.record.path, 'import');
      if (target.state === 'new') target.importedAt = place;
      return target;
    } catch (error) {
      const types = mayBeTypes && this.namespace.store.resolver.findTypes(specifier, this.record.path);
      if (types) return this.namespace.link(types, this.record.path, 'import');
      const at = place();
      throw at && error instanceof Error ? errorAt(error, at) : error;
    }
  }

  /** An import that turns out not to exist may be a const enum, which only the module's types have. */
  supplyEnum(source: ModuleRecord, specifier: string, name: string): void {
    const exports = source.exports as Exports | null | undefined;
    if (exports?.[name] !== undefined || source.state !== 'done' || !isTypeScript(this.record.path)) return;
    // A source file's enums all have objects, so there it is only not assigned yet.
    if (isTypeScript(source.path) && !isDeclarationFile(source.path)) return;
    const value = this.namespace.store.constEnum(specifier, name, this.record.path);
    if (!value || Reflect.defineProperty(Object(exports), name, { value, configurable: true })) return;
    source.module.exports = { ...exports, [name]: value, __esModule: true };
  }

  required(specifier: string): ModuleRecord {
    return this.namespace.requireRecord(specifier, this.record.path, this.record);
  }

  import(specifier: unknown): Promise<unknown> {
    return this.namespace.import(String(specifier), this.record.path);
  }

  openExports(): Exports {
    this.record.hasModuleSyntax = true;
    return Object.defineProperty(this.exports, '__esModule', { value: true });
  }

  exportLive(name: string, get: () => unknown, set?: (value: unknown) => void): void {
    Object.defineProperty(this.exports, name, { get, set, enumerable: true, configurable: true });
  }

  exportAll(source: ModuleRecord): void {
    for (const name of Object.keys(source.module.exports ?? {})) {
      if (name === 'default' || name === '__esModule' || Object.hasOwn(this.exports, name)) continue;
      this.exportLive(name, () => (source.exports as Exports)[name]);
    }
    // In a cycle, the source's own `export *` statements may not have run yet.
    if (source.state === 'running') source.whenDone.push(() => this.exportAll(source));
  }
}
