import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { LINKS } from '../../compile/output';
import type { BaseModule } from '../commonjs/base-module';
import type { CommonJs } from '../commonjs/commonjs';
import { ImportLink } from './import-link';
import type { View } from './interop';
import { __decorate, decorateParameter, designMetadata } from './legacy-decorators';
import { ModuleRecord, type Evaluation, type Exports } from '../module-record';
import { compileWasm, isWasm } from '../wasm';

/** An import statement of a lenient module, which yields it to have it evaluated. */
export class StatedImport extends ImportLink {
  specifier = '';
  line = 0;
}

/** What one module's compiled code calls in place of `import`, `export` and `import.meta`. */
export class ModuleLinks {
  private importMeta: object | undefined = undefined;
  private compiledSources: Record<string, object> | undefined = undefined;
  private exports!: Exports;

  constructor(
    private readonly record: ModuleRecord,
    private readonly commonJs: CommonJs,
    /** These two are for a standard module. */
    readonly links?: readonly ImportLink[],
    readonly open?: (read: (variable: number) => unknown) => void,
  ) {}

  get decorate(): typeof __decorate {
    return __decorate;
  }

  get decorateParam(): typeof decorateParameter {
    return decorateParameter;
  }

  get metadata(): typeof designMetadata {
    return designMetadata;
  }

  get meta(): object {
    if (this.importMeta) return this.importMeta;
    const { path, key, linker, owner } = this.record;
    const url = pathToFileURL(path).href + key.slice(path.length);
    const resolve = (specifier: string): string => {
      const found = linker.locate(specifier, path, 'import');
      if (found) return /^(?:node|data):/.test(found) ? found : pathToFileURL(found).href;
      const isUrl = /^[./]/.test(specifier) || URL.canParse(specifier);
      return isUrl ? new URL(specifier, url).href : linker.link(specifier, path, 'import').path;
    };
    const main = this.commonJs.main === this.record.module;
    const more = owner === 'project' ? linker.importMeta : undefined;
    return (this.importMeta = { __proto__: null, dirname: dirname(path), filename: path, main, resolve, url, ...more });
  }

  /** Stands where code assigns to an import. */
  get constant(): unknown {
    return undefined;
  }

  set constant(_: unknown) {
    throw new TypeError('Assignment to constant variable.');
  }

  /** Stands for `Function` where the text has an `import()`, which then goes through these links. */
  get Function(): (...texts: string[]) => unknown {
    const bind = (made: unknown): unknown => new Function(LINKS, `return ${String(made)}`)(this);
    return function (...texts) {
      return bind(new Function(...texts));
    };
  }

  first(value: unknown): unknown {
    return value;
  }

  nameDefault(declared: object): void {
    Object.defineProperty(declared, 'name', { value: 'default' });
  }

  /** The compiled WebAssembly module that each specifier names. It has no call in it, so that it can follow `new`. */
  get sources(): Record<string, object> {
    const { path, linker } = this.record;
    return (this.compiledSources ??= new Proxy(Object.create(null) as Record<string, object>, {
      get(known, specifier: string) {
        if (known[specifier]) return known[specifier];
        const found = linker.link(specifier, path, 'import').path;
        // Read as data, it counts among the files that the test depends on.
        if (found !== path && isWasm(found)) linker.store.readData(found);
        return (known[specifier] = compileWasm(found).module);
      },
    }));
  }

  get import(): ((given: unknown) => Promise<unknown>) & { source(given: unknown): Promise<unknown> } {
    const source = async (given: unknown): Promise<unknown> => this.sources[`${given as string}`];
    return Object.assign((given: unknown) => this.importModule(given), { source });
  }

  private async importModule(given: unknown): Promise<unknown> {
    const { record } = this;
    const { keepsDynamicImport, interop } = record.compiled!.output.summary;
    const specifier = `${given as string}`;
    const source = record.linker.link(specifier, record.path, keepsDynamicImport ? 'node-import' : 'import');
    // As in Node, the module runs after the code that asked for it has finished its turn.
    await undefined;
    await source.linker.evaluate(source, record, 'import()');
    const view: View = record.owner === 'package' ? 'host' : keepsDynamicImport ? 'node' : interop;
    return new ImportLink(record, source, view).namespace;
  }

  required(specifier: string): ImportLink {
    const { record, commonJs } = this;
    const module = commonJs.moduleOf(record);
    const source = commonJs.intercepts(module)
      ? this.requireThrough(module, specifier)
      : commonJs.requireRecord(specifier, record);
    return new ImportLink(record, source, 'tsc').arrive();
  }

  to(specifier: string, line: number): StatedImport {
    const { record } = this;
    const link = new StatedImport(record, this.tryLink(specifier) ?? record, record.compiled!.output.summary.interop);
    link.specifier = specifier;
    link.line = line;
    return link;
  }

  /** Evaluates an import that `to` made. */
  follow(link: StatedImport): Evaluation {
    const { record, commonJs } = this;
    const module = record.module as BaseModule;
    if (commonJs.intercepts(module)) link.leadTo(this.requireThrough(module, link.specifier));
    else if (link.record === record || record.linker.substitute)
      link.leadTo(record.linkImport(link.specifier, link.line));
    const source = link.record;
    if (source.state === 'new') source.importLine = link.line;
    const pending = source.linker.evaluate(source, record, 'import');
    return pending ? pending.then(() => void link.arrive()) : void link.arrive();
  }

  /** `unlisted`: the names that are not to show among the keys. */
  openExports(...unlisted: string[]): Exports {
    this.exports = this.record.module.exports as Exports;
    for (const name of unlisted) Object.defineProperty(this.exports, name, { writable: true, configurable: true });
    return Object.defineProperty(this.exports, '__esModule', { value: true });
  }

  exportLive(name: string, get: () => unknown, set?: (value: unknown) => void, enumerable = true): void {
    Object.defineProperty(this.exports, name, { get, set, enumerable, configurable: true });
  }

  /** In a cycle, tsc's output takes the names that there are at that moment. With `waitsForAll`, the rest follow. */
  exportAll(link: ImportLink, waitsForAll: boolean): void {
    const source = link.record;
    const exports = Object(source.standard?.namespace() ?? source.module.exports) as Exports;
    for (const name of source.owner === 'project' ? Object.getOwnPropertyNames(exports) : Object.keys(exports)) {
      if (name === 'default' || name === '__esModule' || Object.hasOwn(this.exports, name)) continue;
      const isListed = Object.prototype.propertyIsEnumerable.call(exports, name);
      this.exportLive(name, () => (link.exports as Exports)[name], undefined, isListed);
    }
    if (waitsForAll && source.state === 'running') (source.whenDone ??= []).push(() => this.exportAll(link, false));
  }

  private tryLink(specifier: string): ModuleRecord | undefined {
    try {
      return this.record.linker.link(specifier, this.record.path, 'import');
    } catch {
      // An earlier import may yet write the file, or teach `require` where it is.
      return undefined;
    }
  }

  /** Asks a `require` that somebody has replaced. Where that gives the real module, it gives the real record. */
  private requireThrough(module: BaseModule, specifier: string): ModuleRecord {
    let exports: unknown;
    try {
      exports = module.require(specifier);
    } catch (error) {
      const waiting = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_REQUIRE_ASYNC_MODULE';
      const real = waiting ? this.tryLink(specifier) : undefined;
      if (real) return real;
      throw error;
    }
    const { linker } = this.record;
    const real = this.tryLink(specifier);
    const isReal =
      real && real.state !== 'new' && exports === (linker.slotFor(real, this.record).replacement ?? real.required);
    return isReal ? real : ModuleRecord.outside(real?.path ?? specifier, 'parent', linker, { exports });
  }
}
