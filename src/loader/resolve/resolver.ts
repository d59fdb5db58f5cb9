import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ResolverFactory } from 'oxc-resolver';
import { disk, isDeclarationFile, isFile, isTypeScript, packageHolding } from '../files';
import type { ProjectSettings, Tsconfig } from './project-settings';
import { unbuiltSources } from './unbuilt-packages';

export type RequestKind = 'import' | 'require';

const SOURCE_EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs', '.json', '.node', '.d.ts'];

/** What an output extension in a specifier can stand for. The source wins over an old build beside it. */
const SOURCES_OF: Partial<Record<string, string[]>> = {
  '.js': ['.ts', '.tsx', '.js', '.jsx', '.d.ts'],
  '.jsx': ['.tsx', '.jsx'],
  '.mjs': ['.mts', '.mjs', '.d.mts'],
  '.cjs': ['.cts', '.cjs', '.d.cts'],
};

function isRelative(specifier: string): boolean {
  return /^\.\.?(?:[\\/]|$)/.test(specifier);
}

function findAsFile(path: string): string | undefined {
  const extension = /\.[cm]?jsx?$/.exec(path)?.[0] ?? '';
  const stem = path.slice(0, path.length - extension.length);
  const named = SOURCES_OF[extension]?.map((source) => stem + source) ?? [path];
  return named.find(isFile) ?? SOURCE_EXTENSIONS.map((added) => path + added).find(isFile);
}

/** Turns specifiers into real paths, or `node:` names, the way tsc and Node do between them. */
export class Resolver {
  /** By importer, then by specifier. Each namespace asks again, so this needs no key to be built. */
  private readonly found = {
    import: new Map<string, Map<string, string>>(),
    require: new Map<string, Map<string, string>>(),
  };
  private readonly foundInFolder = new Map<string, string>();
  private readonly packageResolvers = new Map<string, ResolverFactory>();

  constructor(private readonly settings: ProjectSettings) {}

  /** Only successes are remembered: a test may create the file later. */
  resolve(specifier: string, importer: string, kind: RequestKind): string | undefined {
    const known = this.found[kind].get(importer)?.get(specifier);
    if (known !== undefined) return known;
    if (isBuiltin(specifier)) return specifier.startsWith('node:') ? specifier : `node:${specifier}`;
    const key = isRelative(specifier) ? `${dirname(importer)}\0${specifier}` : undefined;
    let path = key && this.foundInFolder.get(key);
    if (path === undefined) {
      path = this.search(specifier, importer, kind);
      if (path === undefined) {
        // The library remembers its failures too.
        if (!key) for (const resolver of this.packageResolvers.values()) resolver.clearCache();
        return undefined;
      }
      path = disk.realpathSync(path);
      if (key) this.foundInFolder.set(key, path);
    }
    this.found[kind].set(importer, (this.found[kind].get(importer) ?? new Map<string, string>()).set(specifier, path));
    return path;
  }

  /** Why a package was not found, in the words of the library that looked for it. */
  explain(specifier: string, importer: string): string | undefined {
    const { error } = this.packageResolver(['require', 'import']).sync(dirname(importer), specifier);
    return error?.startsWith('Cannot find module') ? undefined : error;
  }

  /** The declaration file of a package that has nothing but types. */
  findTypes(specifier: string, importer: string): string | undefined {
    if (isRelative(specifier)) return undefined;
    const resolver = this.packageResolver(['types', 'import', 'require']);
    return [specifier, `@types/${specifier.replace(/^@([^/]+)\//, '$1__')}`]
      .map((name) => resolver.sync(dirname(importer), name).path)
      .find((path) => path && isDeclarationFile(path));
  }

  private search(specifier: string, importer: string, kind: RequestKind): string | undefined {
    if (specifier.startsWith('file:')) return this.findPath(fileURLToPath(specifier));
    if (isRelative(specifier) || isAbsolute(specifier)) {
      const path = resolve(dirname(importer), specifier);
      return /(?:^|[\\/])\.{0,2}$/.test(specifier) ? this.findAsFolder(path) : this.findPath(path);
    }
    const { tsconfig, isModule } = this.settings.of(importer);
    const conditions = kind === 'import' && isModule ? ['import', 'require'] : ['require', 'import'];
    return (
      this.findByPaths(specifier, importer, tsconfig) ?? this.findPackage(specifier, importer, conditions, tsconfig)
    );
  }

  private findByPaths(specifier: string, importer: string, tsconfig: Tsconfig | undefined): string | undefined {
    if (packageHolding(importer)) return undefined;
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
    if (packageHolding(path) && isFile(path)) return path;
    return findAsFile(path) ?? this.findAsFolder(path);
  }

  private findAsFolder(folder: string): string | undefined {
    const byManifest = isFile(join(folder, 'package.json')) && this.packageResolver([]).sync(folder, './').path;
    return byManifest || findAsFile(join(folder, 'index'));
  }

  private findPackage(
    specifier: string,
    importer: string,
    conditions: string[],
    tsconfig?: Tsconfig,
  ): string | undefined {
    const custom = tsconfig?.options.customConditions ?? [];
    // The last two find the source of a workspace package that has not been built.
    for (const condition of [...conditions, 'source', 'types']) {
      const { path } = this.packageResolver([...custom, condition]).sync(dirname(importer), specifier);
      if (path && packageHolding(disk.realpathSync(path))) {
        if (condition !== 'types' && !isDeclarationFile(path)) return path;
      } else if (path) {
        return findAsFile(path);
      }
    }
    const tsconfigOf = (file: string): Tsconfig | undefined => this.settings.of(file).tsconfig;
    return unbuiltSources(specifier, importer, conditions, tsconfigOf).map(findAsFile).find(Boolean);
  }

  private packageResolver(conditions: readonly string[]): ResolverFactory {
    const key = conditions.join();
    let resolver = this.packageResolvers.get(key);
    if (!resolver) {
      const library = require('oxc-resolver') as typeof import('oxc-resolver');
      const byManifest = conditions.find((condition) => condition === 'source' || condition === 'types');
      resolver = new library.ResolverFactory({
        conditionNames: ['node', 'module-sync', ...conditions],
        mainFields: byManifest ? [byManifest, 'module'] : ['main'],
        extensions: [
          '.js',
          '.json',
          '.node',
          '.ts',
          '.tsx',
          '.mts',
          '.cts',
          '.mjs',
          '.cjs',
          ...(byManifest ? ['.d.ts'] : []),
        ],
        extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
      });
      this.packageResolvers.set(key, resolver);
    }
    return resolver;
  }
}
