import type { Reporter, ReporterContext } from '../../../reporters/reporter';
import { isTypeScript } from '../../system/files';
import { nodeParent } from '../../loader/link/parent';
import { importModule } from '../options/import-module';

function requireTypeScript(path: string): unknown {
  const { register } = require('esbuild-register/dist/node') as typeof import('esbuild-register/dist/node');
  const { prepareStackTrace } = Error;
  const { unregister } = register({
    format: 'cjs',
    logLevel: 'silent',
    target: `node${process.versions.node}`,
    hookIgnoreNodeModules: false,
    hookMatcher: isTypeScript,
  });
  try {
    return require(path);
  } finally {
    unregister();
    Error.prepareStackTrace = prepareStackTrace;
  }
}

async function importTypeScript(path: string): Promise<unknown> {
  try {
    return requireTypeScript(path);
  } catch {
    // esbuild-register knows neither top-level await nor `./a.js` for `a.ts`. Any other fault is met again here.
    return importModule(path);
  }
}

export async function importReporter(path: string): Promise<unknown> {
  let exported = isTypeScript(path) ? await importTypeScript(path) : (await nodeParent.load(path)).exports;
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
