import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Whoever loads what a namespace does not load itself. */
export interface ParentLoader {
  /** `id` is a real path, a `node:` name or a `data:` URL. Gives a promise where it cannot be loaded at once. */
  load(id: string): { exports: unknown } | Promise<{ exports: unknown }>;
}

const NEEDS_IMPORT = new Set(['ERR_REQUIRE_ASYNC_MODULE', 'ERR_REQUIRE_ESM', 'ERR_REQUIRE_CYCLE_MODULE']);

const loadedByImport = new Map<string, { exports: unknown }>();

async function importNatively(id: string): Promise<{ exports: unknown }> {
  const { nativeImport } = require('./native-import') as typeof import('./native-import');
  const loaded = { exports: await nativeImport(isAbsolute(id) ? pathToFileURL(id).href : id) };
  loadedByImport.set(id, loaded);
  return loaded;
}

/** Node itself. `require` is tried first, even for ES modules, because it is faster and works in synchronous code. */
export const nodeParent: ParentLoader = {
  load(id) {
    const imported = loadedByImport.get(id);
    if (imported) return imported;
    if (id.startsWith('data:')) return importNatively(id);
    try {
      return { exports: require(id) as unknown };
    } catch (error) {
      if (NEEDS_IMPORT.has((error as NodeJS.ErrnoException | undefined)?.code ?? '')) return importNatively(id);
      throw error;
    }
  },
};
