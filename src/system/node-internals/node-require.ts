// Node's own CommonJS loader, in a child that it runs. Every such child loads this file, so it imports only `patches`.
import { replaceMember, wrapCalls } from '../patches';

type Handler = (module: { _compile(code: string, path: string): unknown }, path: string) => unknown;

interface NodeModule {
  prototype: object;
  _extensions: Record<string, Handler | undefined>;
  _resolveFilename: unknown;
}

const nodeModule = (): NodeModule => process.getBuiltinModule('node:module') as unknown as NodeModule;

export function hasHandlerFor(extension: string): boolean {
  return nodeModule()._extensions[extension] !== undefined;
}

/** Has `require` run what `sourceOf` gives for each file with this extension. */
export function handleExtension(extension: string, sourceOf: (path: string) => string): void {
  const handler: Handler = (module, path) => module._compile(sourceOf(path), path);
  replaceMember(nodeModule()._extensions, extension, handler);
}

export function beforeEachLoad(listener: (path: string) => void): void {
  wrapCalls(nodeModule().prototype, 'load', (load, [path]) => (listener(path as string), load()));
}

export function aroundResolving(around: (resolve: () => unknown, request: string, importer: string) => unknown): void {
  wrapCalls(nodeModule(), '_resolveFilename', (resolve, [request, parent]) =>
    around(resolve, request as string, (parent as { filename?: string | null } | undefined)?.filename ?? ''),
  );
}

/** Takes back what `work` does to the resolving of modules, and to the loading of JavaScript. */
export function sparingJavaScript(work: () => void): void {
  const Module = nodeModule();
  const [resolve, load] = [Module._resolveFilename, Module._extensions['.js']];
  work();
  replaceMember(Module, '_resolveFilename', resolve);
  replaceMember(Module._extensions, '.js', load);
}

/** Whether the caller's caller was called by Node's resolver of imports. */
export function isResolvingImport(): boolean {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 6;
  const { stack } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return String(stack).includes('node:internal/modules/esm/resolve');
}
