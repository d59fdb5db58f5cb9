// Tests get their packages from a namespace, so what reaches Node's own loader is a built-in or a library of the
// runner's, such as a compiler or `expect`. Those are loaded when first needed, which may be in the middle of a test.
import Module, { isBuiltin } from 'node:module';
import { isAbsolute, join, sep } from 'node:path';
import { withRealFs } from '../../system/real-fs';
import { withUsualFlags } from '../../system/v8-flags';
import type { SharedState } from '../cleanup/shared-state';
import { whilePaused } from '../channel/pauses';

interface ModuleInternals {
  _cache: Record<string, { exports: unknown } | undefined>;
  _load(request: string, parent: { filename?: string } | undefined, ...rest: unknown[]): unknown;
}

export function watchNodeLoader(state: SharedState): void {
  const internals = Module as unknown as ModuleInternals;
  const { _load: nodeLoad } = internals;
  const loaded = new Map<string, unknown>();
  const builtIns = new Set<string>();
  let isLoadingLibrary = false;

  internals._load = (request, parent, ...rest) => {
    const proceed = (): unknown => nodeLoad.call(internals, request, parent, ...rest);
    if (isBuiltin(request)) {
      const load = (): unknown => (isLoadingLibrary ? proceed() : state.watchBuiltIn(proceed() as object, request));
      return builtIns.size < builtIns.add(request).size ? withUsualFlags(load) : load();
    }
    if (isLoadingLibrary) return proceed();
    const isOurs = parent?.filename?.startsWith(__dirname + sep);
    if (isOurs && loaded.has(request)) return loaded.get(request);
    if (!isOurs || isAbsolute(request) || request.endsWith('.json')) return withRealFs(proceed);
    const bundle = request.startsWith('.') ? internals._cache[join(__dirname, request)] : undefined;
    if (bundle) return bundle.exports;

    isLoadingLibrary = true;
    try {
      // In a box, since a library's exports could look like a promise.
      const [exports] = whilePaused(() => state.forGood(() => [withRealFs(proceed)], false));
      loaded.set(request, exports);
      return exports;
    } finally {
      isLoadingLibrary = false;
    }
  };
}
