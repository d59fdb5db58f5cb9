import { disk, withRealFs } from '../../system/real-fs';
import { compilePackageModule, compilePackageScript, wrapPlain } from '../compile/package-code';
import { checksum, decodeSource, packageHolding } from '../../system/files';
import type { CacheFolder } from './cache-folder';
import { CompiledScript } from './compiled-script';
import { readPackageEntry, writePackageEntry, type PackageEntry } from './package-entries';

export type ModuleOrigin = 'compiled' | 'disk cache' | 'memory cache';

interface Stored {
  module: CompiledScript;
  origin: ModuleOrigin;
  fingerprint: string;
  /** Whether its code is just its source in a function. */
  isWrapped: boolean;
  isChecked: boolean;
}

function compileFile(path: string, source: string, isModule: boolean): Pick<Stored, 'module' | 'isWrapped'> {
  const asModule = (): CompiledScript | undefined => {
    const output = withRealFs(() => compilePackageModule(source));
    return output && new CompiledScript(path, output, undefined);
  };
  const declared = isModule ? asModule() : undefined;
  if (declared) return { module: declared, isWrapped: false };

  const { code, summary } = compilePackageScript(source);
  const module = new CompiledScript(path, { code: code ?? wrapPlain(source), summary }, undefined);
  try {
    module.instantiate();
    return { module, isWrapped: code === undefined };
  } catch (error) {
    // As in Node, a file that does not say what it is counts as an ES module if it is no CommonJS.
    const detected = isModule || path.endsWith('.cjs') ? undefined : asModule();
    if (detected) return { module: detected, isWrapped: false };
    throw error;
  }
}

/** Compiles the JavaScript of installed packages for any number of namespaces, each file once. */
export class PackageStore {
  private readonly stored = new Map<string, Stored>();
  private readonly unsaved = new Set<Stored>();
  /** The cache's entries that were read since the last `save`. They are large. */
  private readonly opened = new Map<string, PackageEntry>();

  constructor(
    private readonly cache: CacheFolder | undefined,
    private readonly withBytecode: boolean,
    private readonly isModule: (path: string) => boolean,
  ) {}

  get(path: string, mayHaveChanged: boolean): { module: CompiledScript; origin: ModuleOrigin } {
    const known = this.stored.get(path);
    if (known?.isChecked && !mayHaveChanged) return known;

    const [bytes, isModule] = [disk.readFileSync(path), this.isModule(path)];
    const fingerprint = `${bytes.length}:${checksum(bytes)}:${isModule}`;
    if (known?.fingerprint === fingerprint) return Object.assign(known, { isChecked: true });

    const cached = this.readCached(path, fingerprint, bytes);
    const found = cached ?? compileFile(path, decodeSource(bytes), isModule);
    const stored: Stored = { ...found, origin: 'memory cache', fingerprint, isChecked: true };
    this.stored.set(path, stored);
    if (this.cache) this.unsaved.add(stored);
    return { module: found.module, origin: cached ? 'disk cache' : 'compiled' };
  }

  save(): void {
    const changed = new Set<string>();
    for (const { module, fingerprint, isWrapped } of this.unsaved) {
      const { path, output } = module;
      const folder = packageHolding(path)!.folder;
      const entry = this.entryOf(folder)!;
      const codeCache = this.withBytecode && module.hasNewBytecode ? module.createCodeCache() : undefined;
      if (!codeCache && entry.get(path)?.fingerprint === fingerprint) continue;
      entry.set(path, {
        fingerprint,
        summary: output.summary,
        code: isWrapped ? '' : output.code,
        codeCache: codeCache ?? '',
      });
      changed.add(folder);
    }
    for (const folder of changed) writePackageEntry(this.cache!, folder, this.opened.get(folder)!);
    this.unsaved.clear();
    this.opened.clear();
  }

  refresh(): void {
    for (const stored of this.stored.values()) stored.isChecked = false;
  }

  private entryOf(folder: string): PackageEntry | undefined {
    if (this.cache && !this.opened.has(folder)) this.opened.set(folder, readPackageEntry(this.cache, folder));
    return this.opened.get(folder);
  }

  private readCached(
    path: string,
    fingerprint: string,
    bytes: Buffer,
  ): Pick<Stored, 'module' | 'isWrapped'> | undefined {
    const entry = this.entryOf(packageHolding(path)!.folder)?.get(path);
    if (entry?.fingerprint !== fingerprint) return undefined;
    const isWrapped = entry.code.length === 0;
    const code = isWrapped ? wrapPlain(decodeSource(bytes)) : entry.code.toString();
    const codeCache = this.withBytecode && entry.codeCache.length > 0 ? (entry.codeCache as Buffer) : undefined;
    return { module: new CompiledScript(path, { code, summary: entry.summary }, codeCache), isWrapped };
  }
}
