// A tsconfig that adds the tests which the project's own leaves out, as most do. It is to stand in the same folder,
// since `${configDir}`, `types` and the search for @types all start there.
import { dirname, join, parse, relative, resolve } from 'node:path';
import { Manifests } from '../../loader/resolve/manifests';
import type { Tsconfig } from '../../loader/resolve/tsconfig';
import { isWithin } from '../../system/paths';
import { findInstalled } from './compiler';

type Paths = Record<string, string[]>;

/** For a project with no tsconfig: what the loader assumes, and strict. */
const DEFAULT_OPTIONS = {
  strict: true,
  target: 'es2022',
  module: 'preserve',
  skipLibCheck: true,
  allowImportingTsExtensions: true,
  jsx: 'preserve',
};

/** The paths that an entry of `imports` or `exports` can lead to, in the order in which tsc tries them. */
function targetsOf(entry: unknown, conditions: readonly string[]): string[] {
  if (typeof entry === 'string') return entry.startsWith('./') ? [entry] : [];
  return Object.entries(Object(entry) as object).flatMap(([key, inner]) =>
    Array.isArray(entry) || conditions.includes(key) ? targetsOf(inner, conditions) : [],
  );
}

/** What a package's own files can name through its package.json: `#imports`, and the package itself. */
function ownSpecifiers({ name, imports, exports }: Readonly<Record<string, unknown>>): [string, unknown][] {
  const entries = Object.entries(Object(exports) as object);
  const subpaths: [string, unknown][] = entries[0]?.[0].startsWith('.') ? entries : [['.', exports]];
  return [
    ...Object.entries(Object(imports) as object),
    ...(typeof name === 'string'
      ? subpaths.map(([key, entry]): [string, unknown] => [name + key.slice(1), entry])
      : []),
  ];
}

/** tsc follows those from `outDir` back to `rootDir`. The tests need a wider `rootDir`, so `paths` has to say the same. */
function pathsToSources({ path, options }: Tsconfig): Paths {
  const folder = dirname(path);
  const scope = new Manifests().scopeOf(folder);
  if (!scope) return {};
  const outputs = [options.declarationDir, options.outDir].flatMap((name) => (name ? resolve(folder, name) : []));
  const sourceOf = (target: string): string => {
    const output = outputs.find((one) => isWithin(target, one));
    const source = output && join(resolve(folder, options.rootDir ?? '.'), relative(output, target));
    return source?.replace(/\.d\.([cm]?)ts$/, '.$1js') ?? target;
  };
  const conditions = ['types', 'node', 'import', 'require', 'default', ...(options.customConditions ?? [])];
  const entries = ownSpecifiers(scope.manifest).flatMap(([specifier, entry]) => {
    const targets = targetsOf(entry, conditions).map((target) => resolve(scope.folder, target));
    return targets.some((target) => sourceOf(target) !== target) ? [[specifier, targets.map(sourceOf)]] : [];
  });
  return Object.fromEntries(entries) as Paths;
}

/** `types` take the place of those that the tsconfig lists. */
export function widen(tsconfig: Tsconfig | undefined, tests: string[], root: string, types?: string[]): object {
  if (!tsconfig) {
    const ofNode = findInstalled('@types/node', root) ? ['node'] : [];
    return { compilerOptions: { ...DEFAULT_OPTIONS, types: ofNode }, files: tests };
  }
  const { files, include } = tsconfig.fileLists;
  const added = pathsToSources(tsconfig);
  // Our `paths` would replace the project's. Those are asked for as patterns, so that each star stays where it is.
  const own = Object.keys(tsconfig.options.paths ?? {}).map((pattern) => [pattern, tsconfig.mapPaths!(pattern)]);
  const paths = Object.keys(added).length > 0 ? { ...added, ...(Object.fromEntries(own) as Paths) } : undefined;
  const rootDir = parse(tsconfig.path).root;
  return {
    extends: tsconfig.path,
    compilerOptions: { rootDir, paths, types, composite: false, incremental: false, tsBuildInfoFile: null },
    files: [...(files ?? []), ...tests],
    include: (files ?? include) ? undefined : ['**/*'],
    references: tsconfig.references.map((path) => ({ path })),
  };
}
