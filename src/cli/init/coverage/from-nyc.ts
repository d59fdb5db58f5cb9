// nyc and c8, which have the same settings.
import { dirname, join, resolve } from 'node:path';
import { findModule } from '../../options/import-module';
import { alsoOff, without, type Carried, type Carriers } from '../carried';
import { COMPILERS } from '../compilers';
import { majorVersionOf, manifestOf } from '../manifest';
import type { CoverageTool } from '../script/calls';
import { inCamelCase, readFlags, type Grammar } from '../script/flags';
import { firstFile, nearestFile, textsOf, toldIn, type Told } from '../told';
import { addGate, addReporters, ALL_COVERED, limitsIn, remarkOnUnloadedFiles } from './options';

const C8_NAMES = ['.c8rc', '.c8rc.json'];
const CONFIG_NAMES = {
  c8: [...C8_NAMES, '.nycrc', '.nycrc.json'],
  nyc: ['.nycrc', '.nycrc.json', '.nycrc.yml', '.nycrc.yaml', 'nyc.config.js', 'nyc.config.cjs', 'nyc.config.mjs'],
};
const ALIASES = {
  r: 'reporter',
  n: 'include',
  x: 'exclude',
  e: 'extension',
  'reports-dir': 'reportDir',
  reportsDir: 'reportDir',
};
const takesValue =
  /^(?:reporter|include|exclude|extension|reportDir|config|nycrcPath|require|src|cwd|temp\w+|cacheDir|lines|statements|functions|branches)$/;
const GRAMMARS: Record<CoverageTool, Grammar> = {
  c8: { takesValue, aliases: { ...ALIASES, o: 'reportDir', c: 'config', a: 'excludeAfterRemap' } },
  nyc: { takesValue, aliases: { ...ALIASES, i: 'require', a: 'all', s: 'silent', c: 'cache', t: 'tempDir' } },
};

/** What the gate reads, and what concerns only how the tool counts or prints. */
const NEEDLESS =
  /^(?:\$schema|config|nycrcPath|extends|checkCoverage|100|perFile|lines|statements|functions|branches|all|(?:produceS|s)ourceMap|instrument|cache\w*|babelCache|temp\w+|clean|silent|eager|esModules|compact|preserveComments|autoWrap|parserPlugins|hook\w+|useSpawnWrap|showProcessTree|excludeAfterRemap|mergeAsync|omitRelative|wrapperLength|watermarks|skipFull|skipEmpty)$/;

/** The tool whose settings a project has, although the script does not start it. */
export function configuredTool(root: string): CoverageTool | undefined {
  const manifest = manifestOf(root);
  if (manifest.c8 || firstFile(root, C8_NAMES)) return 'c8';
  if (!manifest.nyc && !firstFile(root, CONFIG_NAMES.nyc)) return undefined;
  return majorVersionOf('nyc', root) === undefined && majorVersionOf('c8', root) !== undefined ? 'c8' : 'nyc';
}

async function withBases(carried: Carried, written: Told, folder: string, grammar: Grammar): Promise<Told> {
  const bases: Told[] = [];
  for (const name of textsOf(written.extends).filter((one) => !one.startsWith('@istanbuljs/nyc-config-'))) {
    const path = firstFile(folder, [name]) ?? findModule(name, folder);
    if (path) bases.push(await withBases(carried, await carried.read(path), dirname(path), grammar));
    else carried.leave('extends', `${name} cannot be found`);
  }
  return Object.assign({}, ...bases, inCamelCase(written, grammar)) as Told;
}

async function readAll(carried: Carried, tool: CoverageTool, args: readonly string[]): Promise<Told> {
  const [{ root }, grammar] = [carried, GRAMMARS[tool]];
  const flags = readFlags(args, grammar);
  const named = textsOf(flags.config ?? flags.nycrcPath).at(-1);
  const path = named === undefined ? nearestFile(root, CONFIG_NAMES[tool]) : resolve(root, named);
  const inManifest = manifestOf(root)[tool];
  if (inManifest) carried.sources.push(join(root, 'package.json'));
  const layers = [
    await withBases(carried, toldIn(inManifest), root, grammar),
    path ? await withBases(carried, await carried.read(path), dirname(path), grammar) : {},
  ];
  const { lines, statements, functions, branches } = flags;
  const lastLimits = Object.entries({ lines, statements, functions, branches }).flatMap(([key, value]) =>
    textsOf(value).map((one) => [key, one]),
  );
  return Object.assign(
    {},
    ...(tool === 'c8' ? layers.reverse() : layers),
    flags,
    Object.fromEntries(lastLimits),
  ) as Told;
}

function carriersFor(carried: Carried, told: Told): Carriers {
  return {
    include: carried.as('coverageInclude'),
    src: (value) => (told.include ? undefined : carried.set('coverageInclude', value)),
    exclude: (value) =>
      carried.add(
        'coverageExclude',
        textsOf(value).filter((glob) => !/^(?:\*\*\/)?node_modules\b/.test(glob)),
      ),
    extension(value) {
      const endings = textsOf(value).map((ending) => ending.replace(/^\./, ''));
      if (!endings.includes('js')) return carried.add('coverageExclude', [`regex:(?<!\\.(?:${endings.join('|')}))$`]);
    },
    reporter: (value) => addReporters(carried, value),
    reportDir: carried.as('coverageDir'),
    require: (value) =>
      carried.addModules(
        'setup',
        textsOf(value).filter((name) => !COMPILERS.test(name)),
        carried.root,
      ),
    excludeNodeModules: alsoOff((value) => (value ? undefined : 'packages are never counted')),
    ...without('allowExternal experimentalMonocart ignoreClassMethods'),
  };
}

export async function carryFromCoverageTool(
  carried: Carried,
  tool: CoverageTool,
  args: readonly string[],
): Promise<void> {
  const told = await readAll(carried, tool, args);
  delete carried.options.coverageProvider;
  if (tool === 'c8') carried.set('coverageProvider', 'v8');
  carried.carry(told, carriersFor(carried, told), NEEDLESS, `${tool}'s `);
  if (!told.checkCoverage && !told[100]) return;
  const limits = Object.entries(told[100] ? ALL_COVERED : { lines: 90, ...limitsIn(told) }).filter(
    ([, least]) => least !== 0,
  );
  const gate = { ...Object.fromEntries(limits), ...(told.perFile === true && limits.length > 0 && { perFile: true }) };
  carried.leave(`${tool}'s check-coverage`, addGate(carried, gate));
  if (!told.all) remarkOnUnloadedFiles(carried, tool);
}
