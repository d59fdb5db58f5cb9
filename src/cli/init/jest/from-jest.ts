import { basename, dirname, resolve } from 'node:path';
import { isFile, statOf } from '../../../system/files';
import { disk } from '../../../system/real-fs';
import { isObject } from '../../options/rules';
import { expand, packageNameOf } from '../../projects/workspace';
import { manifestOf } from '../manifest';
import { Carried } from '../carried';
import { carryLaunch } from '../from-launch';
import { firstFile, textsOf, toldIn, type Told } from '../told';
import { CONFIG_NAMES, configOf, configPathFor, jestFlags, readConfig, withPreset, type JestConfig } from './config';
import { carryProjectOptions } from './project-options';
import { byScope, carryRunOptions } from './run-options';

/** Jest reads these from the top for every project. */
const FROM_TOP = ['testTimeout', 'maxConcurrency', 'testNamePattern', 'collectCoverageFrom'];
const ONCE = ['globalSetup', 'globalTeardown'] as const;

export function hasJestConfig(root: string): boolean {
  return manifestOf(root).jest !== undefined || firstFile(root, CONFIG_NAMES) !== undefined;
}

/** Objects, and the paths of configurations. */
function projectsIn(entries: readonly unknown[], rootDir: string): (string | Told)[] {
  const projects = entries.flatMap((entry): (string | Told)[] => {
    if (isObject(entry)) return [{ ...entry }];
    const pattern = String(entry).replace('<rootDir>', rootDir);
    const paths = expand(rootDir, pattern.replaceAll('\\', '/'));
    const usable = paths.filter((path) => !isFile(path) || /\.(?:[cm]?[jt]s|json)$/.test(path));
    return (paths.length > 0 ? usable : [resolve(rootDir, pattern)]).map(configPathFor);
  });
  return [...new Set(projects)];
}

function displayNameOf({ displayName }: Told): string | undefined {
  return (isObject(displayName) ? displayName.name : displayName) as string | undefined;
}

function nameOf({ told, path, rootDir }: JestConfig): string {
  const fromFile = basename(path ?? '')
    .replace(/\.\w+$/, '')
    .replace(/\b(?:jest|config|package)\b/g, '')
    .replace(/^\W+|\W+$/g, '');
  return displayNameOf(told) ?? (fromFile || packageNameOf(rootDir));
}

function isSelected({ told }: JestConfig, { selectProjects, ignoreProjects }: Told): boolean {
  const name = displayNameOf(told) ?? '';
  return (
    (selectProjects === undefined || textsOf(selectProjects).includes(name)) && !textsOf(ignoreProjects).includes(name)
  );
}

/** Jest 30 reads these globs from the top's folder, and earlier ones from each project's. */
function coveredIn(globs: unknown, topDir: string, rootDir: string): string[] {
  return textsOf(globs).flatMap((glob) => {
    const [, not, rest] = /^(!?)(?:<rootDir>\/)?(.*)$/s.exec(glob)!;
    const fromTop = resolve(topDir, rest!).replaceAll('\\', '/');
    const namesFolder =
      statOf(resolve(topDir, rest!.split('/')[0]!)) && !statOf(resolve(rootDir, rest!.split('/')[0]!));
    return not + (namesFolder ? fromTop : rest!);
  });
}

async function carryProjects(
  carried: Carried,
  top: JestConfig,
  entries: readonly (string | Told)[],
  flags: Told,
): Promise<boolean> {
  const [, fromFlags] = byScope(carried, flags);
  const selected: string[] = [];
  let countsAll = true;
  for (const entry of entries) {
    const reader = new Carried(carried.context, carried.root);
    const config =
      typeof entry !== 'string'
        ? configOf(entry, dirname(top.path ?? resolve(carried.root, 'any')))
        : await readConfig(reader, entry);
    const part = reader.movedTo(statOf(config.rootDir) ? disk.realpathSync(config.rootDir) : carried.root);
    const [ofRun, own] = byScope(part, await withPreset(part, config.told, config.rootDir));
    const ignored = config.path === top.path && config.path ? [] : Object.keys(ofRun);
    if (ignored.length > 0) part.remarks.push(`Jest takes ${ignored.join(', ')} from the top alone, and so does init.`);
    const inherited = Object.fromEntries(
      FROM_TOP.flatMap((key) => (top.told[key] === undefined ? [] : [[key, top.told[key]]])),
    );
    if (inherited.collectCoverageFrom)
      inherited.collectCoverageFrom = coveredIn(inherited.collectCoverageFrom, top.rootDir, config.rootDir);
    const told = { ...own, ...inherited, ...fromFlags };
    countsAll &&= told.collectCoverageFrom !== undefined;
    carryLaunch(part);
    for (const key of ONCE)
      part.leave(
        key,
        part.addModules(
          key,
          textsOf(top.told[key]).map((name) => name.replace('<rootDir>', top.rootDir)),
          top.rootDir,
        ),
      );
    carryProjectOptions(part, told, config.rootDir);
    const name = carried.addProject(nameOf(config), part);
    if (isSelected(config, flags)) selected.push(name);
  }
  if (selected.length < entries.length) carried.flags.push(...selected.flatMap((name) => ['--project', name]));
  const isOwnProject = top.path !== undefined && entries.includes(top.path);
  const unused = Object.keys(byScope(carried, top.told)[1]).filter(
    (key) => !/^(?:rootDir|\$schema)$/.test(key) && ![...FROM_TOP, ...ONCE].includes(key) && !(key in flags),
  );
  if (!isOwnProject && unused.length > 0)
    carried.remarks.push(`Jest's projects take nothing from the top's ${unused.join(', ')}, and neither do these.`);
  return countsAll;
}

async function topConfig(carried: Carried, { config, projects, rootDir }: Told): Promise<JestConfig> {
  const { root } = carried;
  // With projects on the command line, the first of them speaks for the run.
  const named = config === undefined && projects ? projectsIn(textsOf(projects), root)[0] : config;
  const found = isObject(named)
    ? configOf(named, root)
    : await readConfig(carried, configPathFor(resolve(root, String(named ?? '.'))));
  return rootDir === undefined
    ? found
    : { ...found, rootDir: resolve(dirname(found.path ?? resolve(root, 'any')), String(rootDir)) };
}

export async function carryFromJest(carried: Carried, args: readonly string[]): Promise<void> {
  const flags = jestFlags(args);
  // It belongs to the one script, and would slow every other run if it stood in the configuration.
  if (flags.collectCoverage === true && delete flags.collectCoverage) carried.flags.push('--coverage');
  const config = await topConfig(carried, flags);
  const { rootDir } = config;
  const told = await withPreset(carried, { ...config.told, ...flags }, rootDir);
  const [ofRun, ofProject] = byScope(carried, told);
  const projects = projectsIn([told.projects ?? []].flat(), flags.projects ? carried.root : rootDir);
  let countsAll = told.collectCoverageFrom !== undefined;
  if (projects.length > 0)
    countsAll = await carryProjects(
      carried,
      { ...config, told: { ...config.told, ...pick(told, [...FROM_TOP, ...ONCE]) } },
      projects,
      flags,
    );
  else {
    carryLaunch(carried);
    carryProjectOptions(carried, ofProject, rootDir);
  }
  carryRunOptions(carried, ofRun, rootDir, countsAll);
}

function pick(told: Told, keys: readonly string[]): Told {
  return toldIn(Object.fromEntries(Object.entries(told).filter(([key]) => keys.includes(key))));
}
