// Jest's compilers are needless, but some of their settings change what a test does.
import { join, resolve } from 'node:path';
import { ProjectSettings } from '../../../loader/resolve/project-settings';
import { readSource } from '../../../system/files';
import { manifestOf } from '../manifest';
import type { Carried } from '../carried';
import { COMPILERS } from '../compilers';
import { firstFile, toldIn, type Told } from '../told';

const BABEL_NAMES = ['', '.json', '.js', '.cjs', '.mjs'].flatMap((ending) => [
  `.babelrc${ending}`,
  `babel.config${ending}`,
]);
/** They only lower syntax. */
const NEEDLESS_IN_BABEL =
  /^(?:@babel\/(?:preset-)?(?:env|typescript|react)|@babel\/(?:plugin-)?(?:syntax|proposal|transform)-.*|(?:babel-plugin-)?(?:istanbul|dynamic-import-node|transform-typescript-metadata|transform-import-meta|parameter-decorator))$/;

/** The names that start the entries of `plugins` and `presets`. The text tells them for each of Babel's environments. */
function babelPluginsIn(source: string): string[] {
  const names: string[] = [];
  const open: string[] = [];
  let previous = '';
  for (const [token] of source.matchAll(
    /\/\/.*|\/\*[^]*?\*\/|\b(?:plugins|presets)\b["']?\s*[:=]\s*\[|["'](?!(?:plugins|presets)["'])[^"'\n,:\s][^"'\n]*["']|[[\]{}]/g,
  )) {
    const isEntry = open.at(-1) === 'list' || (open.at(-2) === 'list' && previous === '[');
    if (token.startsWith('/')) continue;
    if (/^["']/.test(token)) names.push(...(isEntry ? [token.slice(1, -1)] : []));
    else if (/[\]}]/.test(token)) open.pop();
    else open.push(token.length > 1 ? 'list' : token);
    previous = token;
  }
  return names;
}

function listBabelPlugins(carried: Carried, rootDir: string): void {
  const path = firstFile(rootDir, BABEL_NAMES) ?? firstFile(carried.context.project.root, BABEL_NAMES);
  const source = path ? readSource(path) : JSON.stringify(manifestOf(rootDir).babel ?? {});
  const names = [...new Set(babelPluginsIn(source))].filter((name) => !NEEDLESS_IN_BABEL.test(name));
  if (names.length > 0)
    carried.leave(`Babel's ${names.join(', ')}`, 'no plug-in runs here; see the `transform` option');
}

function carryFromTsJest(carried: Carried, options: Told, rootDir: string): void {
  const tsconfig = (value: unknown): string | void =>
    typeof value === 'string'
      ? carried.set(
          'tsconfig',
          carried.pathTo(
            value.includes('<rootDir>')
              ? resolve(value.replace('<rootDir>', rootDir))
              : (firstFile(carried.context.project.root, [value]) ?? resolve(rootDir, value)),
          ),
        )
      : 'compiler options belong in a tsconfig file, which `tsconfig` can name';
  const carriers = {
    tsconfig,
    tsConfig: tsconfig,
    astTransformers: () => 'they do not run',
    babelConfig: () => listBabelPlugins(carried, rootDir),
  };
  carried.carry(options, carriers, /^(?:isolatedModules|diagnostics|useESM|compiler|transpilation)$/, "ts-jest's ");
  const named = carried.options.tsconfig && resolve(carried.root, String(carried.options.tsconfig));
  const isIsolated = options.isolatedModules || isolatesModules(named as string | undefined, rootDir);
  if (!isIsolated && options.diagnostics !== false && !toldIn(options.diagnostics).warnOnly)
    carried.remarks.push('ts-jest failed a file for a type error. To have types checked here, add --typecheck.');
}

function isolatesModules(tsconfig: string | undefined, rootDir: string): boolean {
  try {
    return Boolean(toldIn(new ProjectSettings(tsconfig).of(join(rootDir, 'any.ts')).tsconfig?.options).isolatedModules);
  } catch {
    // A run reports a broken tsconfig.
    return false;
  }
}

export function carryCompilers(carried: Carried, told: Told, rootDir: string): void {
  const entries = Object.values(toldIn(told.transform)).map((entry) => [entry].flat());
  const isByPreset = String(told.preset).startsWith('ts-jest');
  const tsJest = entries.filter(([name]) => /\bts-jest\b/.test(String(name))).map(([, options]) => toldIn(options));
  const inGlobals = toldIn(told.globals)['ts-jest'];
  if (isByPreset || inGlobals || tsJest.length > 0)
    carryFromTsJest(carried, Object.assign({}, inGlobals, ...tsJest) as Told, rootDir);
  if ((told.transform === undefined && !isByPreset) || entries.some(([name]) => /\bbabel-jest\b/.test(String(name))))
    listBabelPlugins(carried, rootDir);
  for (const [name] of entries.filter(([one]) => !COMPILERS.test(String(one))))
    carried.leave('transform', `${String(name)} does not run; see the \`transform\` option`);
}
