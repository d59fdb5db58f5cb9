import { resolve } from 'node:path';
import { statOf } from '../system/files';
import type { ModuleFilter } from './module-filter';
import type { Transform } from './transform';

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

type Rule = readonly [accepts: (value: unknown) => boolean, wanted: string];

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const filterRule: Rule = [(value) => isFunction(value) || isList(value), 'a list of ids and globs, or a function'];

const RULES: Record<keyof LoaderOptions, Rule> = {
  root: [isText, "a folder's path"],
  parent: [(value) => typeof value === 'object' && value !== null, 'a loader made by createLoader'],
  delegate: filterRule,
  allow: filterRule,
  transform: [isFunction, 'a function'],
  source: [isFunction, 'a function'],
  reload: [isList, "a list of packages' names"],
  tsconfig: [isText, "a file's path"],
};

export function checkLoaderOptions(options: LoaderOptions): void {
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
