// jsdom has no `fetch`, and Node's refuses jsdom's signals and takes its blobs and forms for text.
import { wrapCalls, wrapConstruction } from '../../system/patches';
import type { PageWindow } from './windows';

type NodeClasses = Pick<typeof globalThis, 'AbortController' | 'Blob' | 'File' | 'FormData'>;

/** Only jsdom's inner object gives the bytes without a wait. */
function bytesOf(blob: Blob): Uint8Array<ArrayBuffer> {
  const link = Object.getOwnPropertySymbols(blob).find(({ description }) => description === 'impl')!;
  const inner = Reflect.get(blob, link) as Partial<Record<'_buffer' | '_bytes', Uint8Array<ArrayBuffer>>>;
  return (inner._bytes ?? inner._buffer)!;
}

function createConverter(node: NodeClasses, window: PageWindow): (value: unknown) => unknown {
  const page = window as unknown as typeof globalThis;
  const convert = (value: unknown): unknown => {
    if (value instanceof page.File) return new node.File([bytesOf(value)], value.name, { type: value.type });
    if (value instanceof page.Blob) return new node.Blob([bytesOf(value)], { type: value.type });
    if (value instanceof page.FormData) {
      const form = new node.FormData();
      value.forEach((entry, name) => form.append(name, convert(entry) as Blob));
      return form;
    }
    if (!(value instanceof page.AbortSignal)) return value;
    const controller = new node.AbortController();
    if (value.aborted) controller.abort(value.reason);
    else value.addEventListener('abort', () => controller.abort(value.reason));
    return controller.signal;
  };
  return convert;
}

/** No copy would do, since the options may be a `Request`, whose members are inherited getters. */
function withMember(options: object, name: string, value: unknown): object {
  const get = (_: object, key: string | symbol): unknown => (key === name ? value : Reflect.get(options, key));
  return new Proxy({}, { get, has: (_, key) => key in options });
}

/** Call this before the page's globals are installed: Node's `fetch` takes its classes from the globals as it loads. */
export function letFetchTakePageValues(window: PageWindow): void {
  if (typeof Request !== 'function') return;
  const convert = createConverter({ AbortController, Blob, File, FormData }, window);
  const withOptions = (proceed: () => unknown, args: unknown[]): unknown => {
    const options = Object(args[1]) as Record<string, unknown>;
    for (const name of ['body', 'signal']) {
      const value = convert(options[name]);
      if (value !== options[name]) args[1] = withMember(args[1] as object, name, value);
    }
    return proceed();
  };
  wrapCalls(globalThis, 'fetch', withOptions);
  wrapConstruction(globalThis, 'Request', withOptions);
  wrapConstruction(globalThis, 'Response', (proceed, args) => ((args[0] = convert(args[0])), proceed()));
}
