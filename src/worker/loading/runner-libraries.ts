// Tests get their packages from a namespace, so what reaches Node's own loader is a built-in or a library of the
// runner's, such as a compiler or `expect`. Those are loaded when first needed, which may be in the middle of a test.
import { isBuiltin } from 'node:module';
import { isAbsolute, join, sep } from 'node:path';
import { cachedByNode, takeOverLoading } from '../../system/node-internals/module-loader';
import { withRealFs } from '../../system/real-fs';
import { withUsualFlags } from '../../system/v8-flags';
import type { SharedState } from '../cleanup/shared-state';
import { whilePaused } from '../channel/pauses';

/** Returns whether this Node lets us. */
export function watchNodeLoader(state: SharedState): boolean {
  const loaded = new Map<string, unknown>();
  const builtIns = new Set<string>();
  let isLoadingLibrary = false;

  return takeOverLoading((nodeLoad) => (request, parent, ...rest) => {
    const proceed = (): unknown => nodeLoad(request, parent, ...rest);
    if (isBuiltin(request)) {
      const load = (): unknown => (isLoadingLibrary ? proceed() : state.watchBuiltIn(proceed() as object, request));
      return builtIns.size < builtIns.add(request).size ? withUsualFlags(load) : load();
    }
    if (isLoadingLibrary) return proceed();
    const isOurs = parent?.filename?.startsWith(__dirname + sep);
    if (isOurs && loaded.has(request)) return loaded.get(request);
    if (!isOurs || isAbsolute(request) || request.endsWith('.json')) return withRealFs(proceed);
    const bundle = request.startsWith('.') ? cachedByNode(join(__dirname, request)) : undefined;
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
  });
}
