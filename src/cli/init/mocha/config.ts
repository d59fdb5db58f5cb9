// Finds and reads what Mocha would.
import { dirname, join, resolve } from 'node:path';
import { readSource } from '../../../system/files';
import { findModule } from '../../options/import-module';
import { manifestOf } from '../manifest';
import type { Carried } from '../carried';
import { camelCase, inCamelCase, readFlags, type Grammar } from '../script/flags';
import { unquote, wordsOf } from '../script/shell';
import { firstFile, nearestFile, textsOf, toldIn, type Told } from '../told';

const CONFIG_NAMES = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map((ending) => `.mocharc.${ending}`);
const OPTS_FILE = 'test/mocha.opts';
const GRAMMAR: Grammar = {
  aliases: {
    r: 'require',
    t: 'timeout',
    timeouts: 'timeout',
    R: 'reporter',
    O: 'reporterOption',
    'reporter-options': 'reporterOption',
    reporterOptions: 'reporterOption',
    u: 'ui',
    b: 'bail',
    g: 'grep',
    f: 'fgrep',
    i: 'invert',
    j: 'jobs',
    s: 'slow',
    S: 'sort',
    c: 'color',
    C: 'color',
    w: 'watch',
    n: 'nodeOption',
    p: 'parallel',
    A: 'asyncOnly',
    exclude: 'ignore',
  },
  takesValue:
    /^(?:require|import|loader|experimentalLoader|file|timeout|reporter|reporterOption|ui|f?grep|jobs|slow|nodeOption|ignore|extension|spec|config|opts|package|retries|globals?|compilers|project|conditions|envFile|watch[A-Z]\w+)$/,
};
const LISTS = ['spec', 'require', 'import', 'file', 'ignore', 'extension', 'nodeOption', 'reporterOption'];

function mochaFlags(args: readonly string[]): Told {
  const { _: operands, ...flags } = readFlags(args, GRAMMAR);
  // Of a flag that takes one value, the last counts.
  const last = Object.entries(flags).map(([key, value]) => [
    key,
    Array.isArray(value) && !LISTS.includes(key) ? value.at(-1) : value,
  ]);
  return { ...Object.fromEntries(last), spec: [...textsOf(operands), ...textsOf(flags.spec)] };
}

export function hasMochaConfig(root: string): boolean {
  return manifestOf(root).mocha !== undefined || firstFile(root, [...CONFIG_NAMES, OPTS_FILE]) !== undefined;
}

async function withBase(carried: Carried, { extends: base, ...told }: Told, folder: string): Promise<Told[]> {
  const path = base === undefined ? undefined : findModule(String(base), folder);
  if (base !== undefined && !path) carried.leave('extends', `${String(base)} cannot be found`);
  return [
    ...(path ? await withBase(carried, await carried.read(path), dirname(path)) : []),
    inCamelCase(told, GRAMMAR),
  ];
}

/** Later ones win, but lists add up. */
export async function readSettings(carried: Carried, args: readonly string[]): Promise<Told> {
  const { root } = carried;
  const flags = mochaFlags(args);
  const fileFor = (named: unknown, usual?: string): string | undefined =>
    named === false ? undefined : typeof named === 'string' ? resolve(root, named) : usual;
  const manifestPath = fileFor(flags.package, join(root, 'package.json'));
  const configPath = fileFor(flags.config, nearestFile(root, CONFIG_NAMES));
  const optsPath = fileFor(flags.opts, firstFile(root, [OPTS_FILE]));
  const inManifest =
    manifestPath && (typeof flags.package === 'string' ? await carried.read(manifestPath) : manifestOf(root)).mocha;
  if (inManifest) carried.sources.push(manifestPath);
  if (optsPath) carried.sources.push(optsPath);
  const flagsIn = (text = ''): Told =>
    mochaFlags(
      wordsOf(text)
        .filter((word) => word !== '\n')
        .map(unquote),
    );
  const layers = [
    ...(await withBase(carried, toldIn(inManifest), root)),
    ...(configPath ? await withBase(carried, await carried.read(configPath), dirname(configPath)) : []),
    flagsIn(optsPath && readSource(optsPath).replace(/^#.*/gm, '')),
    flagsIn(carried.context.launch.variables.MOCHA_OPTIONS),
    flags,
  ];
  const valuesIn = (layer: Told, key: string): unknown[] =>
    [layer[key] ?? []]
      .flat()
      .flatMap((value) =>
        key === 'reporterOption' && typeof value === 'object'
          ? Object.entries(value!).map((pair) => pair.join('='))
          : textsOf(value),
      );
  const lists = LISTS.map((key) => [key, layers.toReversed().flatMap((layer) => valuesIn(layer, key))]);
  return Object.assign({}, ...layers, Object.fromEntries(lists)) as Told;
}

/** Parts the flags that Mocha hands on to Node from its own settings. */
export function withoutNodeFlags({ nodeOption, ...told }: Told): [Told, string[]] {
  const nodeFlags = textsOf(nodeOption).map((flag) => `--${flag}`);
  const own = Object.entries(told).filter(([key, value]) => {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replaceAll('_', '-')}`;
    const isForNode =
      !/^(?:require|import|watch|inspect)/.test(camelCase(key)) &&
      (process.allowedNodeEnvironmentFlags.has(flag) || /^--(?:expose-|harmony|env-file|stack-)/.test(flag));
    if (isForNode)
      nodeFlags.push(
        value === true ? flag : value === false ? flag.replace('--', '--no-') : `${flag}=${String(value)}`,
      );
    return !isForNode;
  });
  return [Object.fromEntries(own), nodeFlags];
}
