// What differs between the two libraries that make a page.
import type { Environment } from './choose-environment';

type Members = Record<string | symbol, unknown>;

export interface PageWindow extends Members {
  readonly document: object;
  addEventListener(type: string, listener: (event: never) => void): void;
  removeEventListener(type: string, listener: (event: never) => void): void;
}

export interface OpenWindow {
  readonly window: PageWindow;
  /** jsdom's own handle on the page. */
  readonly jsdom?: object;
  close(): unknown;
}

interface Jsdom {
  JSDOM: new (html: string, options: object) => { window: PageWindow & { close(): void } };
  VirtualConsole: new () => { on(event: string, listener: (...args: never[]) => void): void };
  ResourceLoader?: new (options: object) => object;
}

interface HappyDom {
  Window: new (options: object) => PageWindow & { happyDOM: { close?(): unknown; cancelAsync(): unknown } };
}

const ADDRESS = 'http://localhost/';

/** Errors and promises that the page's own realm made would fail `instanceof` in a test. */
function shareRealm(window: PageWindow): void {
  Object.setPrototypeOf((window.DOMException as ErrorConstructor).prototype, Error.prototype);
  Object.assign(window, { Error, TypeError, RangeError, SyntaxError, Promise, Array, ArrayBuffer, Uint8Array });
}

function openJsdom({ JSDOM, VirtualConsole, ResourceLoader }: Jsdom, given: Environment['options']): OpenWindow {
  const { html, userAgent, ...options } = given;
  const virtualConsole = new VirtualConsole();
  for (const method of ['log', 'info', 'warn', 'error', 'debug'] as const)
    virtualConsole.on(method, (...args) => console[method](...args));
  virtualConsole.on('jsdomError', (error) => console.error(error));
  const jsdom = new JSDOM(typeof html === 'string' ? html : '<!DOCTYPE html>', {
    pretendToBeVisual: true,
    runScripts: 'dangerously',
    url: ADDRESS,
    resources: userAgent === undefined ? undefined : ResourceLoader ? new ResourceLoader({ userAgent }) : { userAgent },
    virtualConsole,
    ...options,
  });
  const { window } = jsdom;
  shareRealm(window);
  return { window, jsdom, close: window.close.bind(window) };
}

function openHappyDom({ Window }: HappyDom, options: Environment['options']): OpenWindow {
  const window = new Window({ url: ADDRESS, console, ...options });
  const { happyDOM } = window;
  return { window, close: () => (happyDOM.close ? happyDOM.close() : happyDOM.cancelAsync()) };
}

/** `wrapper` is Jest's package for it, through which a project may have it. */
export const PAGE_LIBRARIES = {
  jsdom: { open: openJsdom, wrapper: 'jest-environment-jsdom' },
  'happy-dom': { open: openHappyDom, wrapper: '@happy-dom/jest-environment' },
};
