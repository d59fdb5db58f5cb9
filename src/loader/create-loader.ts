import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { disk, packageHolding, statOf } from './files';
import { codedError } from './load-error';
import { ModuleStore, type Transform } from './module-store';
import { Namespace, type NamespaceOptions } from './namespace';
import { nodeParent, type ParentLoader } from './parent';
import { mapStackTraces } from './stack-traces';

/**
 * Chooses modules by id: a project file's path relative to the root, with forward slashes; a package's name;
 * or a built-in's `node:` name. A list holds ids and globs, and one that starts with `!` takes its matches out.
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

/** What a loader's children need of it. */
interface Ancestor {
  readonly namespace: Namespace;
  /** Whether this loader, or one above it, supplies the project file. */
  holds(path: string): boolean;
  locateVirtual(specifier: string, importer: string): string | undefined;
}

const ancestors = new WeakMap<Loader, Ancestor>();

type Rule = readonly [accepts: (value: unknown) => boolean, wanted: string];

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const filterRule: Rule = [(value) => isFunction(value) || isList(value), 'a list of ids and globs, or a function'];

const RULES: Record<keyof LoaderOptions, Rule> = {
  root: [isText, "a folder's path"],
  parent: [(value) => ancestors.has(value as Loader), 'a loader made by createLoader'],
  delegate: filterRule,
  allow: filterRule,
  transform: [isFunction, 'a function'],
  source: [isFunction, 'a function'],
  reload: [isList, "a list of packages' names"],
  tsconfig: [isText, "a file's path"],
};

function checkOptions(options: LoaderOptions): void {
  const refuse = (reason: string): never => {
    throw new TypeError(`createLoader: ${reason}`);
  };
  if (typeof options !== 'object' || options === null)
    refuse("the options must be an object, such as { root: 'src' }.");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name))
      refuse(`there is no option '${name}'. The options are: ${Object.keys(RULES).join(', ')}.`);
    const [accepts, wanted] = RULES[name as keyof LoaderOptions];
    if (value !== undefined && !accepts(value)) refuse(`'${name}' must be ${wanted}.`);
  }
  if (options.tsconfig && !statOf(resolve(options.root ?? '.', options.tsconfig))) {
    refuse(
      `there is no file ${resolve(options.root ?? '.', options.tsconfig)}. Check 'tsconfig', which is relative to the root.`,
    );
  }
}

function matcherOf(globs: readonly string[]): (id: string) => boolean {
  const patterns = globs.map((glob) => glob.replace(/^\.\//, ''));
  const matches = (require('picomatch') as typeof import('picomatch'))(patterns, { dot: true });
  return (id) => [id, id.replace(/^node:/, '')].some((name) => patterns.includes(name) || matches(name));
}

function predicateOf(filter: ModuleFilter): (id: string) => boolean {
  if (typeof filter === 'function') return filter;
  const listed = filter.filter((glob) => !glob.startsWith('!'));
  const excepted = filter.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1));
  const isListed = listed.length === 0 && excepted.length > 0 ? () => true : matcherOf(listed);
  const isExcepted = matcherOf(excepted);
  return (id) => isListed(id) && !isExcepted(id);
}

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

export function createLoaderWith(provided: NamespaceOptions['provided'], options: LoaderOptions): Loader {
  checkOptions(options);
  const givenRoot = resolve(options.root ?? '.');
  // Modules are known by their real paths. A root that only anchors served modules need not exist.
  const root = statOf(givenRoot) ? disk.realpathSync(givenRoot) : givenRoot;
  const entry = join(root, 'index.ts');
  const idOf = (path: string): string => idFrom(root, path);
  const parent = options.parent && ancestors.get(options.parent);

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
    if (isAllowed!(idOf(path))) return;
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
      if (!isText(specifier)) throw new TypeError("load() needs a module's specifier, such as './plugin.ts'.");
      return (await namespace.import(specifier, entry)) as Exports;
    },
  };
  const holds = (path: string): boolean => namespace.loadedRecord(path) !== undefined || delegates(path);
  ancestors.set(loader, { namespace, holds, locateVirtual });
  return loader;
}
