import { join } from 'node:path';
import { providedModules } from '../../system/provided';
import { ModuleStore } from '../../loader/cache/module-store';
import { RUNNER_AS_IMPORTER } from '../../system/files';
import { Namespace } from '../../loader/link/namespace';
import { mapStackTraces } from '../../loader/maps/stack-traces';
import { disk } from '../../system/real-fs';
import type { LoadSettings } from '../channel/messages';
import { loadTransform } from '../loading/configured-code';
import { redirectForks, redirectWorkers } from './redirect';

/** Runs a project file as the program of this thread or process. */
export async function runProgram(path: string, settings: LoadSettings): Promise<void> {
  const { root, cacheFolder, tsconfig } = settings;
  const host = { settings: () => settings };
  redirectWorkers(require('node:worker_threads') as typeof import('node:worker_threads'), host);
  redirectForks(require('node:child_process') as typeof import('node:child_process'), host);
  mapStackTraces();
  const transform = settings.transform && (await loadTransform(settings.transform, settings));
  // V8 has other flags here, so this bytecode would be of no use to the workers, nor theirs here.
  const store = new ModuleStore({ cacheFolder, tsconfig, transform, bytecode: false });
  const namespace = new Namespace(store, { root, main: disk.realpathSync(path), provided: providedModules });
  await namespace.import(path, join(root, RUNNER_AS_IMPORTER), true);
  store.save();
}
