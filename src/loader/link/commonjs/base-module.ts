import NodeModule from 'node:module';
import { dirname } from 'node:path';
import type { ModuleRecord } from '../module-record';

export type ExtensionHandler = (module: BaseModule, filename: string) => unknown;

export interface ResolveOptions {
  paths?: string[];
}

/** The parts of Node's `Module` that have no documentation, yet that packages use. */
export interface ModuleClass {
  new (id?: string, parent?: BaseModule): BaseModule;
  prototype: BaseModule;
  _cache: Record<string, BaseModule | undefined>;
  _extensions: Record<string, ExtensionHandler | undefined>;
  _load(request: string, parent?: BaseModule | null, isMain?: boolean): unknown;
  _resolveFilename(request: string, parent?: BaseModule | null, isMain?: boolean, options?: ResolveOptions): string;
  _resolveLookupPaths(request: string, parent: BaseModule): string[] | null;
  _nodeModulePaths(folder: string): string[];
  wrap(code: string): string;
}

export const nodeModuleClass = NodeModule as unknown as ModuleClass;

const HIDDEN = Symbol('hidden');

class Hidden {
  record: ModuleRecord | undefined = undefined;
  paths: string[] | undefined = undefined;

  constructor(public parent: BaseModule | undefined) {}

  /** Printing a module must not print the whole loader. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return '…';
  }
}

/** What CommonJS code knows as `module`. Each namespace has a subclass, so that a patch on that stays there. */
export abstract class BaseModule {
  // Only declared: V8 defines the fields of a class slowly once it has seen many subclasses.
  declare id: string;
  declare path: string;
  declare exports: unknown;
  declare filename: string | null;
  declare loaded: boolean;
  declare children: BaseModule[];
  declare private [HIDDEN]: Hidden;

  constructor(id = '', parent?: BaseModule) {
    this.id = id;
    this.path = dirname(id);
    this.exports = {};
    this.filename = null;
    this.loaded = false;
    this.children = [];
    this[HIDDEN] = new Hidden(parent);
    parent?.children?.push(this);
  }

  static recordOf(module: unknown): ModuleRecord | undefined {
    const record = (module as BaseModule | null | undefined)?.[HIDDEN]?.record;
    return record?.module === module ? record : undefined;
  }

  static tie(module: BaseModule, record: ModuleRecord): void {
    module[HIDDEN].record = record;
    record.module = module;
  }

  get parent(): BaseModule | undefined {
    return this[HIDDEN].parent;
  }

  set parent(parent: BaseModule | undefined) {
    this[HIDDEN].parent = parent;
  }

  get paths(): string[] {
    return (this[HIDDEN].paths ??= (this.constructor as ModuleClass)._nodeModulePaths(
      dirname(this.filename ?? this.id),
    ));
  }

  set paths(paths: string[]) {
    this[HIDDEN].paths = paths;
  }

  abstract require(request: string): unknown;
  abstract load(filename: string): void;
  abstract _compile(code: string, filename: string): unknown;
}

Object.setPrototypeOf(BaseModule, NodeModule);
