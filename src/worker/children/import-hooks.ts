// Lets Node's own `import` load the project's TypeScript in a child.
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { languageOf, parse } from '../../loader/compile/parser';
import { isTypeScript, readSource } from '../../system/files';
import { ChildTypeScript } from './child-typescript';
import type { PreloadSettings } from './preload';

interface Loaded {
  format: 'module';
  source: string;
  shortCircuit: true;
}

let typeScript: ChildTypeScript;

const pathOf = (url: string): string => (url.startsWith('file:') ? fileURLToPath(url) : '');

function urlOf(specifier: string, find: (withoutQuery: string) => string | undefined): string | undefined {
  const query = /(?<=.)[?#][^/\\]*$/.exec(specifier)?.[0] ?? '';
  const path = find(specifier.slice(0, specifier.length - query.length));
  return path && pathToFileURL(path).href + query;
}

export function resolveInSource(specifier: string, parentUrl: string): string | undefined {
  const importer = pathOf(parentUrl);
  return isTypeScript(importer) ? urlOf(specifier, (name) => typeScript.resolve(name, importer, 'import')) : undefined;
}

export function findSource(specifier: string, parentUrl: string): string | undefined {
  return urlOf(specifier, (name) => typeScript.findSource(name, pathOf(parentUrl), 'node-import'));
}

/** An ES module that requires the file, so that `import` and `require` give one copy. */
function frontOf(path: string): string {
  const { staticExports } = parse(readSource(path), { lang: languageOf(path), sourceType: 'module' }).module;
  const entries = staticExports.flatMap((statement) => statement.entries).filter(({ isType }) => !isType);
  const names = new Set(entries.flatMap(({ exportName: { name } }) => (name && name !== 'default' ? name : [])));
  const stars = entries.filter(({ exportName }) => String(exportName.kind) === 'None');
  const quote = JSON.stringify;
  return [
    `import { createRequire } from 'node:module';`,
    `const loaded = createRequire(import.meta.url)(${quote(path)});`,
    `export default loaded?.__esModule && 'default' in loaded ? loaded.default : loaded;`,
    ...[...names].map((name, n) => `const _${n} = loaded[${quote(name)}]; export { _${n} as ${quote(name)} };`),
    ...stars.map(({ moduleRequest }) => `export * from ${quote(moduleRequest?.value)};`),
  ].join('\n');
}

export function loadSource(url: string): Loaded | undefined {
  const path = pathOf(url);
  if (!isTypeScript(path)) return undefined;
  const source = typeScript.isModule(path) ? typeScript.compileToModule(path) : frontOf(path);
  return { format: 'module', source, shortCircuit: true };
}

// These three are what `module.register` looks for.

export const initialize = (settings: PreloadSettings): void => {
  typeScript ??= new ChildTypeScript(settings);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL = '' } = context;
  let url = resolveInSource(specifier, parentURL);
  try {
    if (!url) return await next(specifier, context);
  } catch (error) {
    if (!(url = findSource(specifier, parentURL))) throw error;
  }
  return { url, shortCircuit: true };
};

export const load: LoadHook = (url, context, next) => loadSource(url) ?? next(url, context);
