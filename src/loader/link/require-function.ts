import * as nodeModule from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ModuleRecord } from './module-record';
import type { Namespace } from './namespace';

/** Lets `delete require.cache[path]` make the next `require` evaluate a project file again, as it does in Node. */
function cacheView(namespace: Namespace): object {
  const moduleAt = (path: string | symbol): unknown => namespace.loadedRecord(String(path))?.module;
  return new Proxy(require.cache, {
    get: (cache, path) => moduleAt(path) ?? (Reflect.get(cache, path) as unknown),
    has: (cache, path) => moduleAt(path) !== undefined || path in cache,
    deleteProperty: (cache, path) => namespace.forget(String(path)) || Reflect.deleteProperty(cache, path),
  });
}

export function createRequireFunction(namespace: Namespace, path: string, importer?: ModuleRecord): unknown {
  const requireFunction = (specifier: string): unknown => namespace.requireRecord(specifier, path, importer).exports;
  requireFunction.resolve = (specifier: string, options?: { paths?: string[] }): string => {
    const found =
      options?.paths || nodeModule.isBuiltin(specifier) ? undefined : namespace.locate(specifier, path, 'require');
    return found ?? nodeModule.createRequire(path).resolve(specifier, options);
  };
  requireFunction.main = require.main;
  requireFunction.extensions = require.extensions;
  return Object.setPrototypeOf(requireFunction, namespace.requirePrototype);
}

export function createRequirePrototype(namespace: Namespace): object {
  return Object.create(Function.prototype, { cache: { get: () => cacheView(namespace) } }) as object;
}

/** `node:module` with a `createRequire` that stays in the namespace, so that a file has one copy however it is loaded. */
export function withNamespacedRequire(realModule: object, namespace: Namespace): object {
  const createRequire = (from: string | URL): unknown => {
    const path = from instanceof URL || from.startsWith('file:') ? fileURLToPath(from) : from;
    return createRequireFunction(namespace, /[\\/]$/.test(path) ? join(path, 'index.js') : path);
  };
  return new Proxy(realModule, {
    get: (target, name) => (name === 'createRequire' ? createRequire : (Reflect.get(target, name) as unknown)),
  });
}
