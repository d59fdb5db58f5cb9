import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Reporter, ReporterContext } from '../../../reporters/reporter';
import { isTypeScript } from '../../loader/files';
import { ProjectSettings } from '../../loader/project-settings';
import { Resolver } from '../../loader/resolver';
import type { ReporterChoice } from '../options/config';

/** `name` is a path, with or without its `./`, or a package. */
export function findReporterModule(name: string, base: string): string | undefined {
  const resolver = new Resolver(new ProjectSettings());
  const importer = join(base, '(annot-test)');
  const path = resolver.resolve(resolve(base, name), importer, 'import') ?? resolver.resolve(name, importer, 'import');
  return path?.startsWith('node:') ? undefined : path;
}

function requireTypeScript(path: string): unknown {
  const { register } = require('esbuild-register/dist/node') as typeof import('esbuild-register/dist/node');
  const { prepareStackTrace } = Error;
  const { unregister } = register({
    format: 'cjs',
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

export async function importReporter(path: string): Promise<unknown> {
  let exported: unknown = isTypeScript(path) ? requireTypeScript(path) : await import(pathToFileURL(path).href);
  // Compiled CommonJS has its default inside the one that Node gives it.
  while (typeof exported === 'object' && exported !== null && 'default' in exported) exported = exported.default;
  return exported;
}

/** Takes a factory, a class or a ready reporter. */
export async function createReporter(
  source: Exclude<ReporterChoice, string> | unknown,
  context: ReporterContext,
): Promise<Reporter> {
  const isClass = typeof source === 'function' && (/^class\b/.test(String(source)) || source.prototype?.onEvent);
  const made: unknown =
    typeof source !== 'function' ? source : isClass ? Reflect.construct(source, [context]) : await source(context);
  if (typeof (made as Partial<Reporter> | undefined)?.onEvent === 'function') return made as Reporter;
  throw new TypeError(
    'it gives no object with onEvent(event). Export one as the default, or a function or class that makes one.',
  );
}
