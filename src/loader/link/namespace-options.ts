import type { ModuleOrigin } from '../cache/package-store';
import type { RequestKind } from '../resolve/resolver';
import type { ModuleRecord } from './module-record';
import type { ParentLoader } from './parent';
import type { OnClass } from './run-code';

export interface LoadTrace {
  readonly path: string;
  readonly importer: string;
  readonly origin: ModuleOrigin | 'data' | 'parent' | 'provided';
}

export interface NamespaceOptions {
  /** What paths in messages are relative to. */
  root: string;
  /** The file that is the program, if one of the namespace's is. */
  main?: string;
  /** Loads built-ins, native add-ons, and whatever else the namespace does not. The default is Node. */
  parent?: ParentLoader;
  /** Whether it evaluates packages itself. Otherwise they are left to the parent. */
  ownsPackages?: boolean;
  /** Modules that are supplied by name, whatever is installed. */
  provided?: Readonly<Record<string, () => unknown>>;
  /** Packages to treat like project files. */
  reload?: readonly string[];
  /** Gives another namespace's record of a file, to use in the place of one of its own. */
  borrow?: (path: string, key: string) => ModuleRecord | undefined;
  /** Project files to leave to the parent. */
  delegates?: (path: string) => boolean;
  /** Gives the path of a module that is not on disk, or not where its specifier says. */
  locateVirtual?: (specifier: string, importer: string, kind: RequestKind) => string | undefined;
  /** Throws to refuse a module. */
  check?: (path: string, specifier: string, importer: string) => void;
  /** Wraps the loading of a package for code that is not one of this namespace's packages. */
  aroundPackage?: <Result>(work: () => Result) => Result;
  onLoad?: (trace: LoadTrace) => void;
  onClass?: OnClass;
}
