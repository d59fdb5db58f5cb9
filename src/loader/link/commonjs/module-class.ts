// A namespace's own `node:module`. Libraries such as proxyquire, rewire and require-in-the-middle replace parts of it,
// so a `require` passes through those parts in Node's order.
import { isBuiltin, syncBuiltinESMExports } from 'node:module';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { constants, runInThisContext } from 'node:vm';
import {
  BaseModule,
  nodeModuleClass,
  type ExtensionHandler,
  type ModuleClass,
  type ResolveOptions,
} from './base-module';

/** What the parts do while nobody has replaced them. */
export interface ModuleBehaviour {
  load(request: string, parent: BaseModule | null | undefined): unknown;
  resolve(request: string, parent: BaseModule | null | undefined, options?: ResolveOptions): string;
  readonly handleFile: ExtensionHandler;
  requireFor(module: BaseModule): unknown;
  renewBuiltIns(): void;
}

/** Packages look here to learn whether they can load TypeScript. */
const EXTENSIONS = ['.js', '.json', '.node', '.ts', '.tsx', '.cts', '.mts'];

/** As in Node, the longest ending that has a handler wins. */
export function handlerFor({ _extensions: handlers }: ModuleClass, filename: string): ExtensionHandler | undefined {
  const name = basename(filename);
  for (let dot = name.indexOf('.', 1); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const handler = handlers[name.slice(dot)];
    if (handler) return handler;
  }
  return undefined;
}

function invalidArgument(message: string, code = 'ERR_INVALID_ARG_VALUE'): TypeError {
  return Object.assign(new TypeError(message), { code });
}

export function createModuleClass(behaviour: ModuleBehaviour): ModuleClass {
  class Module extends BaseModule {
    static Module = Module;
    static _cache = { __proto__: null };
    static _extensions = { __proto__: null };
    static wrapper = ['(function (exports, require, module, __filename, __dirname) { ', '\n});'];
    static wrap = (code: string): string => Module.wrapper[0] + code + Module.wrapper[1];
    static _load = behaviour.load;
    static _resolveFilename: ModuleClass['_resolveFilename'] = (request, parent, _, options) =>
      isBuiltin(request) ? request : behaviour.resolve(request, parent, options);

    static createRequire = (from: string | URL): unknown => {
      const path = String(from).startsWith('file:') ? fileURLToPath(from) : from;
      if (typeof path !== 'string' || !isAbsolute(path))
        throw invalidArgument(`createRequire needs a file URL or an absolute path. It got ${String(from)}.`);
      const filename = /[\\/]$/.test(path) ? join(path, 'noop.js') : path;
      return behaviour.requireFor(Object.assign(new Module(filename), { filename }));
    };

    static syncBuiltinESMExports = (): void => {
      syncBuiltinESMExports();
      behaviour.renewBuiltIns();
    };

    require(request: string): unknown {
      if (typeof request !== 'string')
        throw invalidArgument(`require needs a string. It got ${typeof request}.`, 'ERR_INVALID_ARG_TYPE');
      if (request === '') throw invalidArgument('require needs a string that is not empty.');
      return self._load(request, this, false);
    }

    load(filename: string): void {
      this.filename = filename;
      (handlerFor(self, filename) ?? self._extensions['.js']!)(this, filename);
      this.loaded = true;
    }

    _compile(code: string, filename: string): unknown {
      const body = runInThisContext(self.wrap(code.replace(/^#!/, '//')), {
        filename,
        importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
      }) as (...parameters: unknown[]) => unknown;
      return body.call(this.exports, this.exports, behaviour.requireFor(this), this, filename, dirname(filename));
    }
  }
  const self = Module as unknown as ModuleClass;
  for (const extension of EXTENSIONS) self._extensions[extension] = behaviour.handleFile;
  return self;
}

/** Gives it the rest of Node's members as its own, since a namespace import lists only those. */
export function completed(Module: ModuleClass): ModuleClass {
  for (const name of Object.keys(nodeModuleClass))
    if (!Object.hasOwn(Module, name))
      Object.defineProperty(Module, name, Object.getOwnPropertyDescriptor(nodeModuleClass, name)!);
  return Module;
}
