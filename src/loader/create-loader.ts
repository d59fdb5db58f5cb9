import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { packageHolding, statOf } from './files';
import { disk } from '../system/real-fs';
import { codedError } from './load-error';
import { checkLoaderOptions } from './loader-options';
import { predicateOf, type ModuleFilter } from './module-filter';
import { ModuleStore } from './cache/module-store';
import type { Transform } from './transform';
import { Namespace, type NamespaceOptions } from './link/namespace';
import { nodeParent, type ParentLoader } from './link/parent';
import { mapStackTraces } from './maps/stack-traces';

export type { ModuleFilter };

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

/** What a loader's children need of it. */
interface Ancestor {
  readonly namespace: Namespace;
  /** Whether this loader, or one above it, supplies the project file. */
  holds(path: string): boolean;
  locateVirtual(specifier: string, importer: string): string | undefined;
}

const ancestors = new WeakMap<Loader, Ancestor>();

function idFrom(root: string, path: string): string {
  if (!isAbsolute(path)) return path;
  const installed = packageHolding(path);
  // The root may itself lie in a package, as that of an installed plugin does.
  const isOutside = installed && installed.folder !== packageHolding(join(root, 'index.ts'))?.folder;
  return isOutside ? installed.name : relative(root, path).replaceAll(sep, '/');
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

/** @internal */
export function createLoaderWith(provided: NamespaceOptions['provided'], options: LoaderOptions): Loader {
  checkLoaderOptions(options);
  const givenRoot = resolve(options.root ?? '.');
  // Modules are known by their real paths. A root that only anchors served modules need not exist.
  const root = statOf(givenRoot) ? disk.realpathSync(givenRoot) : givenRoot;
  const entry = join(root, 'index.ts');
  const idOf = (path: string): string => idFrom(root, path);
  const parent = options.parent && ancestors.get(options.parent);
  if (options.parent && !parent) throw new TypeError("createLoader: 'parent' must be a loader made by createLoader.");

  const served = new Map<string, string>();
  const locateVirtual = (specifier: string, importer: string): string | undefined => {
    const isPath = specifier.startsWith('.') || isAbsolute(specifier);
    const path = resolve(isPath ? dirname(importer) : root, specifier);
    if (served.has(path)) return path;
    const id = isPath ? idOf(path) : specifier;
    const text: unknown = options.source?.(id) ?? undefined;
    if (text === undefined) {
      const inParent = parent?.locateVirtual(specifier, importer);
      return inParent !== undefined && delegates(inParent) ? inParent : undefined;
    }
    if (typeof text !== 'string') {
      throw new TypeError(`The source hook must return text or undefined, and not a promise. It failed on '${id}'.`);
    }
    served.set(path, text);
    return path;
  };
  const isAllowed = options.allow && predicateOf(options.allow);
  const check = (path: string, specifier: string, importer: string): void => {
    // Like any package, annot-test is allowed by its name. One entry point can also be allowed alone.
    if (isAllowed!(idOf(path)) || (path.startsWith('annot-test/') && isAllowed!('annot-test'))) return;
    const asker = importer === entry ? '' : ` from ${idOf(importer)}`;
    const message = `'${specifier}'${asker} is not allowed in this loader. To permit it, add '${idOf(path)}' to \`allow\`.`;
    throw codedError('ERR_MODULE_NOT_ALLOWED', message);
  };
  const isDelegated = options.delegate && predicateOf(options.delegate);
  const delegates = (path: string): boolean => (isDelegated ? isDelegated(idOf(path)) : (parent?.holds(path) ?? false));

  mapStackTraces();
  const store = new ModuleStore({
    transform: (text, path) =>
      options.transform?.(text, path) ?? (path.endsWith('.json') ? undefined : served.get(path)),
    readVirtual: (path) => served.get(path),
    tsconfig: options.tsconfig && resolve(root, options.tsconfig),
  });
  const namespace = new Namespace(store, {
    provided,
    parent: parentFor(parent?.namespace, entry),
    reload: options.reload,
    delegates,
    locateVirtual: options.source || parent ? locateVirtual : undefined,
    check: isAllowed && check,
  });
  const loader: Loader = {
    async load<Exports>(specifier: string) {
      if (typeof specifier !== 'string')
        throw new TypeError("load() needs a module's specifier, such as './plugin.ts'.");
      return (await namespace.import(specifier, entry)) as Exports;
    },
  };
  const holds = (path: string): boolean => namespace.loadedRecord(path) !== undefined || delegates(path);
  ancestors.set(loader, { namespace, holds, locateVirtual });
  return loader;
}
