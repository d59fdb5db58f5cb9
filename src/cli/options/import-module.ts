import { dirname, join, resolve } from 'node:path';
import { providedModules } from '../../system/provided';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import { ModuleStore, type StoreOptions } from '../../loader/cache/module-store';
import { ModuleRecord } from '../../loader/link/module-record';
import { Namespace } from '../../loader/link/namespace';
import { ProjectSettings } from '../../loader/resolve/project-settings';
import { Resolver } from '../../loader/resolve/resolver';
import { mapStackTraces } from '../../loader/maps/stack-traces';

/** `name` is a path, with or without its `./`, or a package. */
export function findModule(name: string, folder: string): string | undefined {
  const resolver = new Resolver(new ProjectSettings());
  const importer = join(folder, RUNNER_AS_IMPORTER);
  const path =
    resolver.resolve(resolve(folder, name), importer, 'import') ?? resolver.resolve(name, importer, 'import');
  return path?.startsWith('node:') ? undefined : path;
}

/** Gives the exports to use in the place of a module, if any. `path` is absent if there is no such module. */
export type StandIn = (specifier: string, path: string | undefined) => object | undefined;

/** Loads one of the user's modules in the main process, afresh each time, as a worker would. */
export async function importModule(
  path: string,
  { standIn, ...options }: Pick<StoreOptions, 'cacheFolder' | 'onUse'> & { standIn?: StandIn } = {},
): Promise<{ default?: unknown }> {
  mapStackTraces();
  const store = new ModuleStore({ ...options, bytecode: false });
  const namespace = new Namespace(store, { root: dirname(path), provided: providedModules });
  namespace.substitute = (specifier, _, found) => {
    const exports = standIn?.(specifier, found);
    return (
      exports && Object.assign(new ModuleRecord(specifier, 'provided', namespace), { supply: () => ({ exports }) })
    );
  };
  const exported = (await namespace.import(path, path, true)) as { default?: unknown };
  store.save();
  return exported;
}
