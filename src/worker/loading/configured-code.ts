import { providedModules } from '../../system/provided';
import { ModuleStore } from '../../loader/cache/module-store';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import { Namespace } from '../../loader/link/namespace';
import type { Transform } from '../../loader/transform';
import { join } from 'node:path';
import type { ExportRef, LoadSettings } from '../channel/messages';

export async function importRef(namespace: Namespace, { path, keys }: ExportRef, root: string): Promise<unknown> {
  const { default: exported } = (await namespace.import(path, join(root, RUNNER_AS_IMPORTER), true)) as {
    default?: unknown;
  };
  return keys.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], exported);
}

/** The hook outlives every file, and cannot be applied to its own source. */
export async function loadTransform(ref: ExportRef, { root, cacheFolder, tsconfig }: LoadSettings): Promise<Transform> {
  const store = new ModuleStore({ cacheFolder, tsconfig, bytecode: false });
  const hook = await importRef(new Namespace(store, { root, provided: providedModules }), ref, root);
  if (typeof hook !== 'function') throw new TypeError(`${ref.path} must export the transform function as its default.`);
  store.save();
  return hook as Transform;
}
