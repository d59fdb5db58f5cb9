// The settings around `test`, which are Vite's.
import { isAbsolute, join, resolve } from 'node:path';
import { statOf } from '../../../system/files';
import { isWithin } from '../../../system/paths';
import { without, type Carried, type Carrier, type Carriers } from '../carried';
import { escapeExpression, textsOf, toldIn, type Told } from '../told';
import { variableBehind, variablesIn } from '../variables';
import { aliasesIn, type Alias } from './merge';
import { envFilesFor, originOf } from './stand-ins';

/** For serving and building, or read elsewhere. Stylesheets are not processed for tests. */
const NEEDLESS =
  /^(?:test|extends|root|mode|envDir|envPrefix|base|build|builder|server|preview|optimizeDeps|publicDir|cacheDir|logLevel|customLogger|clearScreen|appType|worker|css|json|html|dev|devtools|future|legacy|experimental)$/;
/** They compile TypeScript or JSX, read tsconfig's paths, or act only on a build. */
const NEEDLESS_PLUG_IN =
  /^(?:unplugin-swc|(?:vite-plugin-|@rollup\/plugin-)?swc(?:-transform)?|vite-(?:plugin-)?tsconfig-paths|@vitejs\/plugin-react(?:-swc|-oxc)?|vite:react-\w+|@nx\/vite\/plugins\/nx-(?:tsconfig-paths|copy-assets)\.plugin|(?:vite-plugin|unplugin)-dts|rollup-plugin-visualizer)(?:\/|$)/;

async function listPlugIns(carried: Carried, value: unknown): Promise<void> {
  const plugIn = await value;
  if (Array.isArray(plugIn)) for (const one of plugIn) await listPlugIns(carried, one);
  else if (plugIn && toldIn(plugIn).apply !== 'build') {
    const name = originOf(plugIn) ?? String(toldIn(plugIn).name ?? 'without a name');
    if (!NEEDLESS_PLUG_IN.test(name))
      carried.leave(`the plug-in ${name}`, "Vite's plug-ins do not run; see the `transform` option");
  }
}

function targetOf(carried: Carried, replacement: string): string {
  // To Vite, `/src` can also start at the root.
  const isFromRoot =
    /^\/[^/]/.test(replacement) &&
    !isWithin(replacement, carried.root) &&
    statOf(join(carried.root, replacement.split('/')[1]!)) &&
    !statOf(replacement);
  const path =
    isFromRoot || (replacement.startsWith('./') && statOf(join(carried.root, replacement)))
      ? join(carried.root, replacement)
      : replacement;
  return isAbsolute(path) ? `<rootDir>/${carried.pathTo(resolve(path))}${/[\\/]$/.test(path) ? '/' : ''}` : path;
}

/** An alias replaces the part that it finds, and a mapping the whole. */
function mappingOf({ find }: Alias, target: string): [string, string] {
  if (typeof find === 'string')
    return [`^${escapeExpression(find.replace(/\/$/, ''))}($|/.*)`, `${target.replace(/\/$/, '')}$1`];
  const groups = new RegExp(`${find.source}|`).exec('')!.length - 1;
  if (/^\^[^|]*\$$/.test(find.source)) return [find.source, target];
  if (/^\^[^|]*$/.test(find.source)) return [`${find.source}(.*)`, `${target}$${groups + 1}`];
  return [
    `^(.*?)(?:${find.source})(.*)$`,
    `$1${target.replace(/\$(\d)/g, (_, number: string) => `$${Number(number) + 1}`)}$${groups + 2}`,
  ];
}

export function carryAliases(carried: Carried, value: unknown): string | void {
  const aliases = aliasesIn(value);
  const odd = aliases.filter(({ replacement, customResolver }) => typeof replacement !== 'string' || customResolver);
  const mappings = aliases
    .filter((alias) => !odd.includes(alias))
    .map((alias) => mappingOf(alias, targetOf(carried, String(alias.replacement))));
  // The first that matches holds.
  const earlier = toldIn(carried.options.moduleNameMapper);
  const added = mappings.filter(
    ([pattern], index) => !(pattern in earlier) && mappings.findIndex(([other]) => other === pattern) === index,
  );
  const fault = carried.set('moduleNameMapper', { ...earlier, ...Object.fromEntries(added) });
  return fault ?? odd.map(({ find }) => `${String(find)} is resolved by code`).join('; ');
}

function carryDefinitions(carried: Carried, value: unknown): void {
  for (const [name, given] of Object.entries(value as Told)) {
    // Vitest drops these too.
    if (given === undefined || /^(?:import\.meta\.vitest|process(?:\.env)?|global)$/.test(name)) continue;
    const text = typeof given === 'string' && /^"[^"\\]*"$/.test(given) ? given.slice(1, -1) : undefined;
    const variable = variableBehind(text, carried.source, carried.root);
    if (variable) carried.addVariables({ [variable]: text! });
    const code = variable ? `process.env.${variable}` : typeof given === 'string' ? given : JSON.stringify(given);
    carried.leave(`define's ${name}`, carried.set('define', { ...toldIn(carried.options.define), [name]: code }));
  }
}

function carriersFor(carried: Carried): Carriers {
  const conditions: Carrier = (value) => carried.addConditions(textsOf(value));
  const resolving: Carriers = {
    alias: (value) => carryAliases(carried, value),
    conditions,
    externalConditions: conditions,
    extensions: (value) =>
      textsOf(value)
        .filter((ending) => !/^\.(?:[cm]?[jt]s|[jt]sx|json)$/.test(ending))
        .map((ending) => `an import has to spell out ${ending}`)
        .join('; '),
    ...without('preserveSymlinks mainFields'),
  };
  const needlessToResolve = /^(?:dedupe|tsconfigPaths|noExternal|external)$/;
  const compiling = carried.within(
    without('jsx jsxFactory jsxFragment jsxImportSource jsxInject jsxDev tsconfigRaw', 'say it in tsconfig.json'),
    /^(?:target|sourcemap|keepNames|legalComments|include|exclude|supported|minify\w*|decorator)$/,
  );
  return {
    resolve: carried.within(resolving, needlessToResolve),
    ssr: carried.within(
      { resolve: carried.within(resolving, needlessToResolve, 'ssr.') },
      /^(?:noExternal|external|target|optimizeDeps)$/,
    ),
    define: (value) => carryDefinitions(carried, value),
    esbuild: compiling,
    oxc: compiling,
  };
}

function carryEnvFiles(carried: Carried, { envDir = '.', envPrefix = 'VITE_' }: Told, mode: string): void {
  // Vitest's files get these unasked.
  if (
    envDir !== false &&
    resolve(carried.root, String(envDir)) === carried.root &&
    String(envPrefix) === 'VITE_' &&
    mode === 'test'
  )
    return;
  const isTaken = (name: string): boolean => textsOf(envPrefix).some((prefix) => name.startsWith(prefix));
  const namesIn = (path: string): string[] => Object.keys(variablesIn(path));
  const paths =
    envDir === false
      ? []
      : envFilesFor(mode, resolve(carried.root, String(envDir))).filter((path) => namesIn(path).some(isTaken));
  const files = paths.map((path) => carried.pathTo(path));
  carried.leave(files.join(', '), carried.add('envFile', files));
  if (!paths.flatMap(namesIn).every(isTaken))
    carried.remarks.push(
      `Vitest took only the ${textsOf(envPrefix).join(', ')} variables of ${files.join(', ')}. Here tests get them all.`,
    );
}

export async function carryViteOptions(carried: Carried, { plugins, ...told }: Told, mode: string): Promise<void> {
  carried.carry(told, carriersFor(carried), NEEDLESS);
  carryEnvFiles(carried, told, mode);
  if (mode !== 'test') carried.leave('mode', carried.set('env', { MODE: mode, ...toldIn(carried.options.env) }));
  await listPlugIns(carried, plugins);
}
