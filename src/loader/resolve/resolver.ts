import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { disk } from '../../system/real-fs';
import { isDeclarationFile, isInPackage, isTypeScript } from '../../system/files';
import { NODE_CONDITIONS } from './conditions';
import { asPackageFile, asProjectFile, asTypesFile } from './extensions';
import { GLOBAL_FOLDERS, placesOf, splitSpecifier } from './installed';
import { builtInName, PackageSearch } from './package-search';
import type { ProjectSettings } from './project-settings';
import type { Tsconfig } from './tsconfig';
import { unbuiltSources } from './unbuilt-packages';

/**
 * An `import` statement takes the condition of what its file is compiled to. A `node-import` is one that Node itself
 * would carry out, such as `import()` in CommonJS.
 */
export type RequestKind = 'import' | 'require' | 'node-import';

export const REQUEST_KINDS: readonly RequestKind[] = ['import', 'require', 'node-import'];

type Condition = 'import' | 'require' | 'source' | 'types';

function isPath(specifier: string): boolean {
  return /^\.\.?(?:[\\/]|$)/.test(specifier) || isAbsolute(specifier);
}

/** Turns specifiers into real paths, or `node:` names, the way tsc and Node do between them. */
export class Resolver {
  /** By importer, then by specifier. Each namespace asks again, so this needs no key to be built. */
  private readonly found: Record<RequestKind, Map<string, Map<string, string>>> = {
    import: new Map(),
    require: new Map(),
    'node-import': new Map(),
  };
  private readonly foundInFolder = new Map<string, string>();
  private readonly searches = new Map<string, PackageSearch>();

  /** What `earlier` found from one installed package to another still holds. */
  constructor(
    private readonly settings: ProjectSettings,
    earlier?: Resolver,
  ) {
    const isInstalled = (path: string): boolean => isInPackage(path) || path.startsWith('node:');
    for (const kind of REQUEST_KINDS)
      for (const [importer, paths] of earlier?.found[kind] ?? [])
        if (isInPackage(importer) && [...paths.values()].every(isInstalled)) this.found[kind].set(importer, paths);
  }

  /** Only successes are remembered: a test may create the file later. */
  resolve(specifier: string, importer: string, kind: RequestKind): string | undefined {
    const ofImporter = this.found[kind].get(importer);
    const known = ofImporter?.get(specifier);
    if (known !== undefined) return known;
    const path = builtInName(specifier) ?? this.findReal(specifier, importer, kind);
    if (path === undefined) return undefined;
    if (!ofImporter?.set(specifier, path)) this.found[kind].set(importer, new Map([[specifier, path]]));
    return path;
  }

  /** Why a package that is installed was not found. */
  explain(specifier: string, importer: string): string | undefined {
    if (specifier.startsWith('#')) return 'No entry under "imports" in package.json leads to a file.';
    const { name, subpath } = splitSpecifier(specifier);
    const folder = [...placesOf(name, importer)].find((place) => this.settings.manifests.at(place));
    if (!folder) return undefined;
    return this.settings.manifests.at(folder)!.exports
      ? `The subpath "${subpath}" is not exported by ${join(folder, 'package.json')}, or its file is missing.`
      : `The package is installed in ${folder}, but has no such file. It may need to be built.`;
  }

  /** The TypeScript file from which tsc would take a module's types. */
  findTypes(specifier: string, importer: string): string | undefined {
    if (builtInName(specifier)) return undefined;
    const code = isInPackage(importer) ? undefined : this.resolve(specifier, importer, 'import');
    if (code && isTypeScript(code)) return code;
    const search = this.searchFor('types');
    const path = isPath(specifier) ? resolve(dirname(importer), specifier) : undefined;
    const found = path
      ? (asTypesFile(path) ?? search.findInFolder(path))
      : (search.find(specifier, importer) ??
        search.find(`@types/${specifier.replace(/^@([^/]+)\//, '$1__')}`, importer));
    return found && isAbsolute(found) ? disk.realpathSync(found) : undefined;
  }

  private findReal(specifier: string, importer: string, kind: RequestKind): string | undefined {
    // Otherwise it depends on the importer's tsconfig.
    const isSameForFolder = isPath(specifier) || isInPackage(importer);
    const key = isSameForFolder ? `${kind}\0${dirname(importer)}\0${specifier}` : undefined;
    const known = key && this.foundInFolder.get(key);
    if (known) return known;
    const found = this.search(specifier, importer, kind);
    const path = found && isAbsolute(found) ? disk.realpathSync(found) : found;
    if (key && path) this.foundInFolder.set(key, path);
    return path;
  }

  private search(specifier: string, importer: string, kind: RequestKind): string | undefined {
    if (specifier.startsWith('file:')) return this.findPath(fileURLToPath(specifier));
    if (isPath(specifier)) {
      const path = resolve(dirname(importer), specifier);
      const found = /(?:^|[\\/])\.{0,2}$/.test(specifier) ? this.findAsFolder(path) : this.findPath(path);
      // An ES module's specifier is a URL.
      const decoded = kind === 'require' || found ? specifier : specifier.replace(/(?:%[\da-f]{2})+/gi, decodeBytes);
      return decoded === specifier ? found : this.findPath(resolve(dirname(importer), decoded));
    }
    if (isInPackage(importer) && !isTypeScript(importer))
      return this.searchFor(kind === 'require' ? 'require' : 'import').find(specifier, importer);

    const { tsconfig, isModule } = this.settings.of(importer);
    const prefersImport = kind === 'node-import' || (kind === 'import' && isModule);
    return (
      this.findByPaths(specifier, importer, tsconfig) ??
      this.findPackage(specifier, importer, prefersImport ? ['import', 'require'] : ['require', 'import'], tsconfig)
    );
  }

  private findByPaths(specifier: string, importer: string, tsconfig: Tsconfig | undefined): string | undefined {
    if (isInPackage(importer)) return undefined;
    for (const candidate of tsconfig?.mapPaths?.(specifier) ?? []) {
      const named = resolve(candidate);
      const path = this.findPath(named);
      if (!path) continue;
      // Types say nothing about where the code is, and tsc passes over a `redis.json` that lies under `baseUrl`.
      const isWeak = isDeclarationFile(path) || (!isTypeScript(path) && path !== named);
      if (!isWeak || !this.findPackage(specifier, importer, ['require', 'import'])) return path;
    }
    return undefined;
  }

  private findPath(path: string): string | undefined {
    return (isInPackage(path) ? asPackageFile(path) : asProjectFile(path)) ?? this.findAsFolder(path);
  }

  private findAsFolder(folder: string): string | undefined {
    const isPackage = isInPackage(folder) || this.settings.manifests.at(folder);
    return (isPackage && this.searchFor('require').findInFolder(folder)) || asProjectFile(join(folder, 'index'));
  }

  private findPackage(
    specifier: string,
    importer: string,
    conditions: readonly Condition[],
    tsconfig?: Tsconfig,
  ): string | undefined {
    // The last two find the source of a workspace package that has not been built.
    for (const condition of [...conditions, 'source', 'types'] as const) {
      const path = this.searchFor(condition, tsconfig?.options.customConditions).find(specifier, importer);
      if (!path) continue;
      if (!isAbsolute(path)) return path;
      const real = disk.realpathSync(path);
      if (!isInPackage(real)) return asProjectFile(real);
      if (condition !== 'types' && !isDeclarationFile(path)) return path;
    }
    return unbuiltSources(specifier, importer, conditions, this.settings).map(asProjectFile).find(Boolean);
  }

  private searchFor(condition: Condition, custom: readonly string[] = []): PackageSearch {
    const key = [condition, ...custom].join();
    let search = this.searches.get(key);
    if (!search) {
      const isTypes = condition === 'types';
      search = new PackageSearch(this.settings.manifests, {
        conditions: [...NODE_CONDITIONS, ...custom, condition, ...(isTypes ? ['import', 'require'] : [])],
        mainFields: isTypes ? ['types', 'typings', 'main'] : condition === 'source' ? ['source', 'module'] : ['main'],
        moreFolders: condition === 'require' ? GLOBAL_FOLDERS : [],
        asFile: isTypes ? asTypesFile : asPackageFile,
      });
      this.searches.set(key, search);
    }
    return search;
  }
}

function decodeBytes(escapes: string): string {
  return Buffer.from(escapes.replaceAll('%', ''), 'hex').toString();
}
