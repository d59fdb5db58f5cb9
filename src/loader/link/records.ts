import { sep } from 'node:path';
import { isPackageCode, packageHolding } from '../../system/files';
import { BaseModule, type ModuleClass } from './commonjs/base-module';
import { ModuleRecord, type Linker, type Owner } from './module-record';
import type { NamespaceOptions } from './namespace-options';

const OWN_FOLDER = __dirname + sep;

/** The records of one namespace. For a module that has started, `require.cache` has the last word. */
export class Records {
  private byKey = new Map<string, ModuleRecord>();

  constructor(
    private readonly linker: Linker,
    private readonly Module: ModuleClass,
    private readonly options: NamespaceOptions,
  ) {}

  all(): Iterable<ModuleRecord> {
    return this.byKey.values();
  }

  peek(key: string): ModuleRecord | undefined {
    return this.byKey.get(key);
  }

  provided(specifier: string): ModuleRecord {
    return this.byKey.get(specifier) ?? this.keep(specifier, new ModuleRecord(specifier, 'provided', this.linker));
  }

  at(path: string, key = path): ModuleRecord {
    const known = this.byKey.get(key);
    const cached = this.Module._cache[key];
    if (cached) {
      if (known?.module === cached) return known;
      return this.keep(key, BaseModule.recordOf(cached) ?? ModuleRecord.outside(path, 'parent', this.linker, cached));
    }
    if (known && !known.isCached) return known;
    // What is borrowed is not kept: the lender may come to have another.
    const borrowed = this.isReloaded(path) ? undefined : this.options.borrow?.(path, key);
    return borrowed ?? this.keep(key, Object.assign(this.create(path, key), known && { mayHaveChanged: true }));
  }

  /** Has every module run again when it is next asked for. Returns the function that brings the present ones back. */
  setAside(): () => void {
    const { byKey } = this;
    const cache = this.Module._cache;
    const cached = { ...cache };
    const refill = (records: Map<string, ModuleRecord>, entries: typeof cache): void => {
      this.byKey = records;
      for (const key in cache) delete cache[key];
      Object.assign(cache, entries);
    };
    refill(new Map([...byKey].filter(([, { owner }]) => owner === 'provided')), {});
    return () => refill(byKey, cached);
  }

  /** Has the project's files run again when they are next asked for. Packages stay. */
  forgetProjectFiles(): void {
    for (const [key, { owner }] of this.byKey) {
      if (owner !== 'project') continue;
      this.byKey.delete(key);
      delete this.Module._cache[key];
    }
  }

  create(path: string, key = path): ModuleRecord {
    return new ModuleRecord(path, this.ownerOf(path), this.linker, key);
  }

  private keep(key: string, record: ModuleRecord): ModuleRecord {
    // A fake goes when its entry in the cache does.
    if (record.owner === 'parent' && this.Module._cache[key]) record.isCached = true;
    this.byKey.set(key, record);
    return record;
  }

  private isReloaded(path: string): boolean {
    const { reload } = this.options;
    return reload !== undefined && reload.length > 0 && reload.includes(packageHolding(path)?.name ?? '');
  }

  ownerOf(path: string): Owner {
    const isNative = path.startsWith('node:') || path.startsWith('data:') || path.endsWith('.node');
    if (isNative || path.startsWith(OWN_FOLDER) || this.options.delegates?.(path)) return 'parent';
    if (!isPackageCode(path) || this.isReloaded(path)) return 'project';
    return this.options.ownsPackages ? 'package' : 'parent';
  }
}
