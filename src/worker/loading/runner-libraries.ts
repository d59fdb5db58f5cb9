// Tests get their packages from a namespace, so what reaches Node's own loader is a built-in or a library of the
// runner's, such as a compiler or `expect`. Those are loaded when first needed, which may be in the middle of a test.
import Module, { isBuiltin } from 'node:module';
import { isAbsolute, sep } from 'node:path';
import { withRealFs } from '../../system/real-fs';
import type { SharedState } from '../cleanup/shared-state';
import { whilePaused } from '../channel/pauses';

interface ModuleInternals {
  _load(request: string, parent: { filename?: string } | undefined, ...rest: unknown[]): unknown;
}

export function watchNodeLoader(state: SharedState): void {
  const internals = Module as unknown as ModuleInternals;
  const { _load: load } = internals;
  const loaded = new Map<string, unknown>();
  let isLoadingLibrary = false;

  internals._load = (request, parent, ...rest) => {
    const proceed = (): unknown => load.call(internals, request, parent, ...rest);
    if (isLoadingLibrary) return proceed();
    if (isBuiltin(request)) return state.watchBuiltIn(proceed() as object, request);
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
