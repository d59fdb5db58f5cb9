import { join } from 'node:path';
import { providedModules } from '../../system/provided';
import { ModuleStore, type StoreOptions } from '../../loader/cache/module-store';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import { Namespace } from '../../loader/link/namespace';
import { mapStackTraces } from '../../loader/maps/stack-traces';
import { disk } from '../../system/real-fs';
import type { LoadSettings } from '../channel/messages';
import { loadTransform } from '../loading/configured-code';
import { redirectForks, redirectWorkers } from './redirect';

/** Readies this thread or process for the project's code. Returns the function that imports a file. */
export async function openProgram(
  settings: LoadSettings,
  { main, onUse }: { main?: string; onUse?: StoreOptions['onUse'] },
): Promise<(path: string) => Promise<unknown>> {
  const { root, cacheFolder, tsconfig } = settings;
  const host = { settings: () => settings };
  redirectWorkers(require('node:worker_threads') as typeof import('node:worker_threads'), host);
  redirectForks(require('node:child_process') as typeof import('node:child_process'), host);
  mapStackTraces();
  const transform = settings.transform && (await loadTransform(settings.transform, settings));
  // V8 has other flags here, so this bytecode would be of no use to the workers, nor theirs here.
  const store = new ModuleStore({ cacheFolder, tsconfig, transform, onUse, bytecode: false });
  const namespace = new Namespace(store, { root, main, provided: providedModules });
  return async (path) => {
    const exported = await namespace.import(path, join(root, RUNNER_AS_IMPORTER), true);
    store.save();
    return exported;
  };
}

/** Runs a project file as the program of this thread or process. */
export async function runProgram(path: string, settings: LoadSettings): Promise<void> {
  const load = await openProgram(settings, { main: disk.realpathSync(path) });
  await load(path);
}
