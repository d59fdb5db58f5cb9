// Tests get their packages from a namespace, so what reaches Node's own loader is a built-in or a library of the
// runner's, such as a compiler or `expect`. Those are loaded when first needed, which may be in the middle of a test.
import Module, { isBuiltin } from 'node:module';
import { isAbsolute, sep } from 'node:path';
import { withRealFs } from '../../system/real-fs';
import { withUsualFlags } from '../../system/v8-flags';
import type { SharedState } from '../cleanup/shared-state';
import { whilePaused } from '../channel/pauses';

interface ModuleInternals {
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
    if (loaded.has(request) && parent?.filename?.startsWith(__dirname + sep)) return loaded.get(request);
    const isLibrary =
      !isAbsolute(request) && !request.endsWith('.json') && parent?.filename?.startsWith(__dirname + sep);
    if (!isLibrary) return withRealFs(proceed);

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
