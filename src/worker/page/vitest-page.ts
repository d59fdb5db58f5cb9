// Where the page that Vitest makes with jsdom differs from Jest's.
import { replaceMember, wrapCalls } from '../../system/patches';
import type { OpenWindow } from './windows';

/** Node's `fetch` refuses jsdom's. */
const KEPT_FROM_NODE = ['AbortController', 'AbortSignal', 'Headers'];

/** jsdom in turn refuses Node's signals. */
function acceptSignalsOfNode({ window }: OpenWindow): void {
  const PageController = window.AbortController as typeof AbortController;
  wrapCalls((window.EventTarget as typeof EventTarget).prototype, 'addEventListener', (proceed, args) => {
    const { signal } = Object(args[2]) as { signal?: unknown };
    if (!(signal instanceof AbortSignal)) return proceed();
    const controller = new PageController();
    if (signal.aborted) controller.abort();
    else signal.addEventListener('abort', () => controller.abort());
    args[2] = { ...(args[2] as object), signal: controller.signal };
    return proceed();
  });
}

/** Call this before the page's globals are installed. */
export function adaptForVitest(page: OpenWindow): void {
  if (!page.jsdom) return;
  acceptSignalsOfNode(page);
  for (const name of KEPT_FROM_NODE) replaceMember(page.window, name, Reflect.get(globalThis, name));
  page.window.jsdom = page.jsdom;
}
