import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { packageHolding } from './files';
import { codedError } from './load-error';
import { ModuleStore, type Transform } from './module-store';
import { Namespace, type NamespaceOptions } from './namespace';
import { nodeParent, type ParentLoader } from './parent';
import { mapStackTraces } from './stack-traces';

/**
 * Chooses modules by id: a project file's path relative to the root, with forward slashes; a package's name;
 * or a built-in's `node:` name. A list holds ids and globs.
 */
export type ModuleFilter = readonly string[] | ((id: string) => boolean);

export interface LoaderOptions {
  /** What `load` and the filters take paths to be relative to. The default is the working folder. */
  root?: string;
  /** Shares this loader's copy of a project file: of each one it has already loaded, or of those `delegate` names. */
  parent?: Loader;
  /** The project files that the parent loads. Without a parent, Node loads them. */
  delegate?: ModuleFilter;
  /** The only modules that may be loaded. This catches mistakes; it is no security boundary. */
  allow?: ModuleFilter;
  transform?: Transform;
  /**
   * Serves a module's TypeScript from somewhere other than the disk, or returns `undefined`. It is asked with a bare
   * specifier as it is written, and with a relative one as a path from the root.
   */
  source?: (id: string) => string | undefined;
  /** Packages to load afresh in this loader. */
  reload?: readonly string[];
  /** One tsconfig for all files, in place of the one that governs each. */
  tsconfig?: string;
}

export interface Loader {
  /** Like `import()`, relative to the root. Each project file is evaluated once in each loader. */
  load<Exports = Record<string, unknown>>(specifier: string): Promise<Exports>;
}

const namespaces = new WeakMap<Loader, Namespace>();

function predicateOf(filter: ModuleFilter): (id: string) => boolean {
  if (typeof filter === 'function') return filter;
  const patterns = filter.map((pattern) => pattern.replace(/^\.\//, ''));
  const matches = (require('picomatch') as typeof import('picomatch'))(patterns, { dot: true });
  return (id) => [id, id.replace(/^node:/, '')].some((name) => patterns.includes(name) || matches(name));
}

function parentFor(namespace: Namespace | undefined, entry: string): ParentLoader {
  if (!namespace) return nodeParent;
  return {
    load(id) {
      const record = namespace.link(id, entry, 'import');
      return namespace.evaluate(record, entry)?.then(() => record.module) ?? record.module;
    },
  };
}

export function createLoaderWith(provided: NamespaceOptions['provided'], options: LoaderOptions): Loader {
  const root = resolve(options.root ?? '.');
  const entry = join(root, 'index.ts');
  const idOf = (path: string): string =>
    packageHolding(path)?.name ?? (isAbsolute(path) ? relative(root, path).replaceAll(sep, '/') : path);
  const parent = options.parent && namespaces.get(options.parent);
  if (options.parent && !parent) throw new TypeError('The parent of a loader must be made by createLoader.');

  const served = new Map<string, string>();
  const locateVirtual = (specifier: string, importer: string): string | undefined => {
    const isPath = specifier.startsWith('.') || isAbsolute(specifier);
    const path = resolve(isPath ? dirname(importer) : root, specifier);
    const text = served.get(path) ?? options.source!(isPath ? idOf(path) : specifier);
    if (text !== undefined) served.set(path, text);
    return text === undefined ? undefined : path;
  };
  const isAllowed = options.allow && predicateOf(options.allow);
  const check = (path: string, specifier: string, importer: string): void => {
    if (isAllowed!(idOf(path))) return;
    const asker = importer === entry ? '' : ` from ${idOf(importer)}`;
    const message = `'${specifier}'${asker} is not allowed in this loader. To permit it, add '${idOf(path)}' to \`allow\`.`;
    throw codedError('ERR_MODULE_NOT_ALLOWED', message);
  };
  const isDelegated = options.delegate && predicateOf(options.delegate);

  mapStackTraces();
  const store = new ModuleStore({
    transform: (text, path) =>
      options.transform?.(text, path) ?? (path.endsWith('.json') ? undefined : served.get(path)),
    readVirtual: (path) => served.get(path),
    tsconfig: options.tsconfig && resolve(root, options.tsconfig),
  });
  const namespace = new Namespace(store, {
    provided,
    parent: parentFor(parent, entry),
    reload: options.reload,
    delegates: (path) => (isDelegated ? isDelegated(idOf(path)) : parent?.loadedRecord(path) !== undefined),
    locateVirtual: options.source && locateVirtual,
    check: isAllowed && check,
  });
  const loader: Loader = {
    load: <Exports>(specifier: string) => namespace.import(specifier, entry) as Promise<Exports>,
  };
  namespaces.set(loader, namespace);
  return loader;
}
