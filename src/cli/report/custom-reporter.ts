import type { Reporter, ReporterContext } from '../../../reporters/reporter';
import { importModule } from '../options/import-module';
import type { Settings } from '../options/settings';

/** So that a module is loaded once for each load of the configuration, however many reports or runs it serves. */
const loadedFor = new WeakMap<Settings['reporters'], Map<string, Promise<unknown>>>();

export async function importReporter(path: string, { reporters, projects }: Settings): Promise<unknown> {
  const loaded = loadedFor.get(reporters) ?? new Map<string, Promise<unknown>>();
  loadedFor.set(reporters, loaded);
  if (!loaded.has(path)) loaded.set(path, importModule(path, { cacheFolder: projects[0]!.worker.cacheFolder }));
  let exported = await loaded.get(path)!.catch((error: unknown) => {
    // Watch mode tries again, since the user may have mended it.
    loaded.delete(path);
    throw error;
  });
  // Compiled CommonJS has its default inside the one that Node gives it.
  while (typeof exported === 'object' && exported !== null && 'default' in exported) exported = exported.default;
  return exported;
}

/** Takes a factory, a class or a ready reporter. */
export async function createReporter(source: unknown, context: ReporterContext): Promise<Reporter> {
  const isClass = typeof source === 'function' && (/^class\b/.test(String(source)) || source.prototype?.onEvent);
  const made: unknown =
    typeof source !== 'function' ? source : isClass ? Reflect.construct(source, [context]) : await source(context);
  if (typeof (made as Partial<Reporter> | undefined)?.onEvent === 'function') return made as Reporter;
  throw new TypeError(
    'it gives no object with onEvent(event). Export one as the default, or a function or class that makes one.',
  );
}
