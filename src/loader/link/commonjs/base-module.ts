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

/** What CommonJS code knows as `module`. Each namespace has a subclass, so that a patch on that stays there. */
export abstract class BaseModule {
  exports: unknown = {};
  path: string;
  filename: string | null = null;
  loaded = false;
  children: BaseModule[] = [];
  #parent: BaseModule | undefined;
  #paths?: string[];
  #record?: ModuleRecord;

  constructor(
    public id = '',
    parent?: BaseModule,
    folder = dirname(id),
  ) {
    this.path = folder;
    this.#parent = parent;
    parent?.children?.push(this);
  }

  static recordOf(module: unknown): ModuleRecord | undefined {
    return typeof module === 'object' && module !== null && #record in module ? module.#record : undefined;
  }

  static tie(module: BaseModule, record: ModuleRecord): void {
    module.#record = record;
    record.module = module;
  }

  get parent(): BaseModule | undefined {
    return this.#parent;
  }

  set parent(parent: BaseModule | undefined) {
    this.#parent = parent;
  }

  get paths(): string[] {
    return (this.#paths ??= (this.constructor as ModuleClass)._nodeModulePaths(dirname(this.filename ?? this.id)));
  }

  set paths(paths: string[]) {
    this.#paths = paths;
  }

  abstract require(request: string): unknown;
  abstract load(filename: string): void;
  abstract _compile(code: string, filename: string): unknown;
}

Object.setPrototypeOf(BaseModule, NodeModule);
