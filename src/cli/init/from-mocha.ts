import { posix, resolve } from 'node:path';
import { isFile, readSource, statOf } from '../../system/files';
import { projectPath } from '../../system/paths';
import type { Project } from '../options/project';
import { filesMatching } from '../files/find-files';
import { Globs } from '../files/globs';
import { ImportGraph } from '../changes/import-graph';
import { filesWithTests } from '../files/test-content';
import { COMPILERS, type Carried, type Carrier } from './carried';
import type { Manifest } from './manifest';
import { camelCase, readFlags, unquote, wordsOf } from './scripts';
import { firstFile, readTold, textsOf, type Told } from './told';

const CONFIG_NAMES = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map((ending) => `.mocharc.${ending}`);
const OPTS_FILE = 'test/mocha.opts';
const COVERAGE_NAMES = [
  '.nycrc',
  '.nycrc.json',
  '.nycrc.yml',
  '.nycrc.yaml',
  'nyc.config.js',
  'nyc.config.cjs',
  '.c8rc',
  '.c8rc.json',
];
const ALIASES = {
  r: 'require',
  t: 'timeout',
  timeouts: 'timeout',
  R: 'reporter',
  O: 'reporterOption',
  u: 'ui',
  b: 'bail',
  g: 'grep',
  f: 'fgrep',
  i: 'invert',
  j: 'jobs',
  s: 'slow',
  c: 'color',
  w: 'watch',
  n: 'nodeOption',
  p: 'project',
  exclude: 'ignore',
};
const TAKES_VALUE =
  /^(?:require|import|loader|file|timeout|reporter|reporterOptions?|ui|f?grep|jobs|slow|nodeOption|ignore|extension|spec|config|opts|package|retries|globals?|compilers|project|watch[A-Z]\w+)$/;
const LISTS = ['spec', 'require', 'import', 'file', 'ignore', 'extension'];
const NEEDLESS =
  /^(?:\$schema|config|opts|package|spec|extension|recursive|ignore|jobs|exit|colors?|diff|inlineDiffs|fullTrace|slow|sort|watch\w*|compilers|forbidOnly|enableSourceMaps|paths|typeCheck|ui)$/;

export function mochaFlags(args: readonly string[]): Told {
  // `-p` takes a value only for ts-mocha.
  const spelled = args.map((arg, index) => (arg === '-p' && !args[index + 1]?.endsWith('.json') ? '--parallel' : arg));
  const { _: operands, ...flags } = readFlags(spelled, ALIASES, TAKES_VALUE);
  return { ...flags, spec: [...textsOf(operands), ...textsOf(flags.spec)] };
}

export function hasMochaConfig(root: string, manifest: Manifest): boolean {
  return manifest.mocha !== undefined || firstFile(root, [...CONFIG_NAMES, OPTS_FILE]) !== undefined;
}

function inCamelCase(told: Told, aliases: Record<string, string> = {}): Told {
  return Object.fromEntries(Object.entries(told).map(([key, value]) => [aliases[key] ?? camelCase(key), value]));
}

/** Later ones win, but lists add up. */
async function readAll(carried: Carried, manifest: Manifest, flags: Told): Promise<Told> {
  const { root } = carried;
  const configPath = typeof flags.config === 'string' ? resolve(root, flags.config) : firstFile(root, CONFIG_NAMES);
  const optsPath = firstFile(root, [String(flags.opts ?? OPTS_FILE)]);
  if (manifest.mocha) carried.sources.push('package.json');
  for (const path of [configPath, optsPath]) if (path) carried.sources.push(projectPath(root, path));
  const layers = [
    inCamelCase({ ...(manifest.mocha as Told) }, ALIASES),
    configPath ? inCamelCase(await readTold(configPath, root), ALIASES) : {},
    optsPath ? mochaFlags(wordsOf(readSource(optsPath).replace(/^#.*/gm, '')).map(unquote)) : {},
    flags,
  ];
  const lists = LISTS.map((key) => [key, layers.toReversed().flatMap((layer) => textsOf(layer[key]))]);
  return Object.assign({}, ...layers, Object.fromEntries(lists)) as Told;
}

function includeOf(root: string, told: Told): string[] {
  const given = textsOf(told.extension).flatMap((list) => list.split(','));
  const endings = (given.length > 0 ? given : ['js', 'cjs', 'mjs']).map((ending) => ending.replace(/^\./, ''));
  const names = `${told.recursive ? '**/' : ''}*.${endings.length > 1 ? `{${endings.join(',')}}` : endings[0]}`;
  const specs = textsOf(told.spec);
  return (specs.length > 0 ? specs : ['test']).map((spec) => {
    if (statOf(resolve(root, spec))?.isDirectory()) return posix.join(spec, names);
    return posix.normalize(endings.map((end) => `${spec}.${end}`).find((file) => isFile(resolve(root, file))) ?? spec);
  });
}

/** A test class that is written later is TypeScript, and must not go unrun beside a suite of JavaScript. */
function withRoomForClasses(project: Project, include: string[]): string[] {
  const forClasses = include.flatMap((glob) => {
    const [, folders, endings] = /^(.*\/)\*\.([^/]+)$/.exec(glob) ?? [];
    return folders === undefined || /\bts\b/.test(endings!) ? [] : `${folders}*.test.ts`;
  });
  // What Mocha did not run is not to start running.
  return [
    ...include,
    ...forClasses.filter((glob) => filesMatching(project, new Globs(project.root, [glob])).length === 0),
  ];
}

/** Mocha loads all files into one process, where one without tests often prepares the others. */
function preparingFiles(project: Project, include: string[], exclude: string[]): string[] {
  const excluded = new Globs(project.root, exclude);
  const paths = filesMatching(project, new Globs(project.root, include)).filter((path) => !excluded.matches(path));
  const tests = filesWithTests(paths);
  const prepares = /^(?:(?:before|after)(?:Each)?\(|\(?global(?:This)?\b.*=|chai\.(?:use|should)\(|process\.env\..*=)/m;
  const candidates = paths.filter((path) => !tests.includes(path) && prepares.test(readSource(path)));
  if (candidates.length === 0) return [];
  const imported = new ImportGraph(project.worker).importedBy(tests);
  return candidates.filter((path) => !imported.has(path));
}

function millisecondsOf(value: unknown): number {
  const [, amount, unit = 'ms'] = /^([\d.]+) *(ms|s|m)?$/.exec(String(value)) ?? [];
  return Number(amount) * { ms: 1, s: 1000, m: 60_000 }[unit as 'ms'];
}

function carriersFor(carried: Carried, told: Told): Record<string, Carrier> {
  const others = (value: unknown): string[] => textsOf(value).filter((name) => !COMPILERS.test(name));
  const setup: Carrier = (value) => carried.addModules('setup', others(value), carried.root);
  const forNode: Carrier = (value) => {
    const flags = others(textsOf(value).map((flag) => flag.replace(/^(?:loader|import|require)=/, '')));
    if (flags.length > 0) return `give ${flags.join(', ')} to Node, in NODE_OPTIONS`;
  };
  const grep = (text: string): string | void => (told.invert ? 'it is inverted' : carried.set('grep', text));
  return {
    require: setup,
    import: setup,
    file: setup,
    loader: forNode,
    nodeOption: forNode,
    project: (value) => carried.set('tsconfig', value),
    timeout: (value) => carried.set('timeout', millisecondsOf(value)),
    retries: (value) => carried.set('retry', Number(value)),
    bail: (value) => carried.set('bail', value),
    parallel: () => carried.set('workers', told.jobs === undefined ? undefined : Number(told.jobs)),
    grep: (value) => grep(String(value).startsWith('/') ? String(value) : `/${String(value)}/`),
    fgrep: (value) => grep(String(value)),
    reporter: (value) => {
      if (value === 'dot' || value === 'tap') return carried.set('reporter', value);
      if (value !== 'spec') return 'choose among ours with `reporter`';
    },
  };
}

/** Mocha leaves coverage to nyc or c8. */
async function carryCoverage(carried: Carried, manifest: Manifest): Promise<void> {
  const path = firstFile(carried.root, COVERAGE_NAMES);
  if (path) carried.sources.push(projectPath(carried.root, path));
  const told = inCamelCase(path ? await readTold(path, carried.root) : { ...((manifest.nyc ?? manifest.c8) as Told) });
  const { lines, statements, functions, branches } = told;
  const folder: Carrier = (value) => carried.set('coverageDir', value);
  const carriers: Record<string, Carrier> = {
    include: (value) => carried.set('coverageInclude', value),
    exclude: (value) => carried.set('coverageExclude', value),
    reporter: (value) => carried.setCoverageReporters(textsOf(value)),
    reportDir: folder,
    reportsDir: folder,
    checkCoverage: () => carried.setThresholds({ lines: lines ?? 90, statements, functions, branches }),
  };
  carried.carry(
    told,
    carriers,
    /^(?:\$schema|lines|statements|functions|branches|all|extends|extension|require|sourceMap|instrument|cache|temp\w+)$/,
  );
}

export async function carryFromMocha(
  project: Project,
  carried: Carried,
  manifest: Manifest,
  flags: Told,
): Promise<void> {
  const told = await readAll(carried, manifest, flags);
  const [include, exclude] = [includeOf(carried.root, told), textsOf(told.ignore)];
  const preparing = preparingFiles(project, include, exclude).map((path) => projectPath(carried.root, path));
  carried.set('vintage', 'mocha');
  carried.set('include', withRoomForClasses(project, include));
  carried.set('exclude', [...exclude, ...preparing]);
  if (told.timeout === false) told.timeout = 0;
  if (told.ui !== undefined && !/^(?:bdd|tdd)$|testdeck|mocha-typescript/.test(String(told.ui)))
    carried.left.push(`ui: only bdd and tdd are supported, not ${String(told.ui)}`);
  carried.carry({ ...told, file: [...textsOf(told.file), ...preparing] }, carriersFor(carried, told), NEEDLESS);
  if (!told.parallel) {
    carried.set('workers', 1);
    carried.remarks.push(
      'Mocha ran one file at a time. If the files share no port or database, remove "workers" to use every core.',
    );
  }
  await carryCoverage(carried, manifest);
}
