// Runs first in a child that started from JavaScript. It loads nothing more until the child asks for TypeScript.
import {
  aroundResolving,
  beforeEachLoad,
  hasHandlerFor,
  isResolvingImport,
} from '../../system/node-internals/node-require';
import { replaceMember } from '../../system/patches';
import { preloadInProcesses, preloadInThreads, type PreloadSettings } from './preload';
import type { ChildTypeScript } from './child-typescript';

type Hooks = typeof import('./import-hooks');

type Step<Result> = (id: string, context: { conditions: Iterable<string>; parentURL?: string }) => Result;
type Hook<Result> = (...args: [...Parameters<Step<Result>>, next: Step<Result>]) => Result;
type RegisterHooks = (hooks: { resolve?: Hook<{ url: string; shortCircuit?: boolean }>; load?: Hook<object> }) => void;

const TYPESCRIPT = /\.(?:[cm]?ts|tsx)(?:[?#]|$)/;

const hooks = (): Hooks => require('./import-hooks') as Hooks;

function awaitRequire(typeScript: () => ChildTypeScript): void {
  let isRegistered = false;

  beforeEachLoad((path) => {
    // A child that has registered a compiler of its own keeps it.
    if (!TYPESCRIPT.test(path) || hasHandlerFor('.ts')) return;
    typeScript().register();
    isRegistered = true;
  });

  aroundResolving((resolveByNode, request, importer) => {
    const ours = isRegistered && TYPESCRIPT.test(importer) && typeScript().resolve(request, importer, 'require');
    try {
      return ours || resolveByNode();
    } catch (error) {
      const found = mayMeanSource(request, importer) && typeScript().findSource(request, importer, 'require');
      if (found) return found;
      throw error;
    }
  });
}

/** Packages probe for other packages that may not be installed, and that should stay cheap. */
function mayMeanSource(request: string, importer: string): boolean {
  const isInPackage = /[\\/]node_modules[\\/]/.test(importer);
  return !isInPackage || /^(?:file:|\/|[A-Za-z]:[\\/])/.test(request);
}

/** With hooks that run in this thread. One for loading would change how Node imports CommonJS, so it comes late. */
function awaitImport(registerHooks: RegisterHooks, settings: PreloadSettings): void {
  let isLoading = false;
  const isRequire = ({ conditions }: { conditions: Iterable<string> }): boolean => [...conditions].includes('require');
  registerHooks({
    resolve(specifier, context, next) {
      if (isRequire(context)) return next(specifier, context);
      const { parentURL = '' } = context;
      let url = isLoading ? hooks().resolveInSource(specifier, parentURL) : undefined;
      let resolved: ReturnType<typeof next>;
      try {
        resolved = url ? { url, shortCircuit: true } : next(specifier, context);
      } catch (error) {
        if (!mayMeanSource(specifier, parentURL)) throw error;
        hooks().initialize(settings);
        if (!(url = hooks().findSource(specifier, parentURL))) throw error;
        resolved = { url, shortCircuit: true };
      }
      if (!isLoading && TYPESCRIPT.test(resolved.url)) {
        isLoading = true;
        process.setSourceMapsEnabled(true);
        hooks().initialize(settings);
        registerHooks({
          load: (url, context, next) => (!isRequire(context) && hooks().loadSource(url)) || next(url, context),
        });
      }
      return resolved;
    },
  });
}

/**
 * Before Node 22.15, hooks need a thread of their own, which takes longer to start than the child. Node looks for hooks
 * again after it has resolved a file, and resolving ends in `path.resolve`. So that is the last moment to add them.
 */
function awaitImportOnOldNode(settings: PreloadSettings): void {
  const path = process.getBuiltinModule('node:path');
  const { resolve } = path;
  let isRegistered = false;
  replaceMember(path, 'resolve', (...parts: string[]) => {
    if (
      !isRegistered &&
      parts.length === 1 &&
      typeof parts[0] === 'string' &&
      TYPESCRIPT.test(parts[0]) &&
      isResolvingImport()
    ) {
      isRegistered = true;
      process.setSourceMapsEnabled(true);
      const url = process.getBuiltinModule('node:url').pathToFileURL(path.join(__dirname, 'import-hooks.js'));
      process.getBuiltinModule('node:module').register(url, { data: settings });
    }
    return resolve(...parts);
  });
}

export function awaitTypeScript({ tsconfig }: PreloadSettings): void {
  const settings = { tsconfig };
  let loaded: ChildTypeScript | undefined;
  awaitRequire(
    () =>
      (loaded ??= new (require('./child-typescript') as typeof import('./child-typescript')).ChildTypeScript(settings)),
  );
  const { registerHooks } = process.getBuiltinModule('node:module') as { registerHooks?: RegisterHooks };
  if (registerHooks) awaitImport(registerHooks, settings);
  else awaitImportOnOldNode(settings);
  preloadInThreads(process.getBuiltinModule('node:worker_threads'), () => settings);
  preloadInProcesses(process.getBuiltinModule('node:child_process'), () => settings);
}
