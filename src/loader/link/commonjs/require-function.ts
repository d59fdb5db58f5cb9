import type { BaseModule, ModuleClass, ResolveOptions } from './base-module';

export function createRequireFunction(module: BaseModule, Module: ModuleClass, main: unknown): unknown {
  function require(request: string): unknown {
    return module.require(request);
  }
  function resolve(request: string, options?: ResolveOptions): string {
    return Module._resolveFilename(request, module, false, options);
  }
  resolve.paths = (request: string): string[] | null => Module._resolveLookupPaths(request, module);
  require.resolve = resolve;
  require.main = main;
  require.extensions = Module._extensions;
  require.cache = Module._cache;
  return require;
}
