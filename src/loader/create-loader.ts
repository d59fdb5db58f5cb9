import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isPackageCode, packageHolding, statOf } from '../system/files';
import { disk } from '../system/real-fs';
import { codedError } from './load-error';
import { checkLoaderOptions, type Loader, type LoaderOptions } from './loader-options';
import { predicateOf } from './module-filter';
import { ModuleStore } from './cache/module-store';
import type { ModuleRecord } from './link/module-record';
import { Namespace } from './link/namespace';
import type { NamespaceOptions } from './link/namespace-options';
import { mapStackTraces } from './maps/stack-traces';

/** What a loader's children need of it. */
interface Ancestor {
  readonly namespace: Namespace;
  /** Whether this loader, or one above it, supplies the project file. */
  holds(path: string): boolean;
  check: NamespaceOptions['check'];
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

let packageSource: () => Namespace | undefined = () => undefined;

/** In a test, a loader has the test file's copies of packages, and its probes. Elsewhere it has Node's. */
export function takePackagesFrom(source: typeof packageSource): void {
  packageSource = source;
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
  const checkOwn = (path: string, specifier: string, importer: string): void => {
    // Like any package, annot-test is allowed by its name. One entry point can also be allowed alone.
    if (isAllowed!(idOf(path)) || (path.startsWith('annot-test/') && isAllowed!('annot-test'))) return;
    const asker = importer === entry ? '' : ` from ${idOf(importer)}`;
    const message = `'${specifier}'${asker} is not allowed in this loader. To permit it, add '${idOf(path)}' to \`allow\`.`;
    throw codedError('ERR_MODULE_NOT_ALLOWED', message);
  };
  const isDelegated = options.delegate && predicateOf(options.delegate);
  const delegates = (path: string): boolean => (isDelegated ? isDelegated(idOf(path)) : (parent?.holds(path) ?? false));

  const checkBoth = (path: string, specifier: string, importer: string): void => {
    if (isAllowed) checkOwn(path, specifier, importer);
    const isReloaded = options.reload?.includes(packageHolding(path)?.name ?? '');
    const isParents = path.startsWith('node:') || (isPackageCode(path) && !isReloaded) || delegates(path);
    if (isParents) parent?.check?.(path, specifier, importer);
  };
  const check = isAllowed || parent?.check ? checkBoth : undefined;

  mapStackTraces();
  const store = new ModuleStore({
    transform: (text, path) =>
      options.transform?.(text, path) ?? (path.endsWith('.json') ? undefined : served.get(path)),
    readVirtual: (path) => served.get(path),
    tsconfig: options.tsconfig && resolve(root, options.tsconfig),
    probesFor: packageSource()?.store.options.probesFor,
  });
  const lender = parent?.namespace ?? packageSource();
  const borrow = (path: string, key: string): ModuleRecord | undefined => {
    const isForNode = isPackageCode(path) && !served.has(path);
    const isLent = isForNode || (parent !== undefined && delegates(path));
    return isLent ? lender!.records.at(path, key) : undefined;
  };
  const namespace = new Namespace(store, {
    root,
    provided,
    reload: options.reload,
    borrow: lender && borrow,
    delegates,
    locateVirtual: options.source || parent ? locateVirtual : undefined,
    check,
  });
  const loader: Loader = {
    async load<Exports>(specifier: string) {
      if (typeof specifier !== 'string')
        throw new TypeError("load() needs a module's specifier, such as './plugin.ts'.");
      return (await namespace.import(specifier, entry)) as Exports;
    },
  };
  const holds = (path: string): boolean => namespace.holds(path) || delegates(path);
  ancestors.set(loader, { namespace, holds, check, locateVirtual });
  return loader;
}
