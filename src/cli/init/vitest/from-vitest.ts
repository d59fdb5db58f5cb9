import { basename, dirname, resolve } from 'node:path';
import { isFile, statOf } from '../../../system/files';
import { UsageError } from '../../exit-codes';
import { expand, packageNameOf } from '../../projects/workspace';
import { Carried } from '../carried';
import { carryLaunch } from '../from-launch';
import { firstFile, nearestFile, textsOf, toldIn, type Told } from '../told';
import { CONFIG_NAMES, loadWithStandIns, readConfig, settled, versionOf, vitestFlags, WORKSPACE_NAMES } from './config';
import { mergeConfig } from './merge';
import { carryProjectOptions } from './project-options';
import { byScope, carryRunOptions } from './run-options';
import { carryViteOptions } from './vite-options';

/** Vitest has these for the run, and reads them from the top alone. */
const TOP_ALONE = /^(?:coverage|reporters|passWithNoTests|bail|projects|workspace)$/;
/** Every project has the top's, though it does not extend it. */
const FROM_TOP = ['env', 'provide', 'globalSetup', 'testNamePattern', 'dangerouslyIgnoreUnhandledErrors'];
/** The flags that reach a project. */
const FROM_FLAGS = /^(?:testTimeout|globals|retry|testNamePattern|allowOnly|typecheck|browser|bench)$/;

interface Top {
  readonly config: Told;
  readonly path?: string;
  readonly root: string;
  readonly mode: string;
  readonly flags: Told;
}

interface Declared {
  readonly config: Told;
  readonly folder: string;
  readonly name: string;
  readonly extendsTop?: boolean;
}

const rootOf = (config: Told, folder: string): string =>
  resolve(folder, String(toldIn(config.test).root ?? config.root ?? '.'));

/** A flag's list takes the place of the configuration's, except that of `--exclude`. */
function withFlags(test: Told, flags: Told): Told {
  const entries = Object.entries(flags).map(([key, value]): [string, unknown] => {
    if (key === 'exclude') return [key, [...textsOf(test.exclude), ...textsOf(value)]];
    return [
      key,
      typeof value === 'object' && !Array.isArray(value) ? withFlags(toldIn(test[key]), toldIn(value)) : value,
    ];
  });
  return { ...test, ...Object.fromEntries(entries) };
}

async function entriesOf(carried: Carried, { config, root, mode, flags }: Top): Promise<unknown[] | undefined> {
  const { projects, workspace } = { ...toldIn(config.test), ...flags };
  const listed = projects ?? workspace ?? (versionOf(root) < 4 ? firstFile(root, WORKSPACE_NAMES) : undefined);
  const entries = typeof listed === 'string' ? await loadWithStandIns(carried, resolve(root, listed), mode) : listed;
  if (!Array.isArray(entries)) return undefined;
  const patterns = entries.filter((entry) => typeof entry === 'string').map((entry) => entry.replace('<rootDir>', '.'));
  const refused = patterns.flatMap((pattern) => (pattern[0] === '!' ? expand(root, pattern.slice(1)) : []));
  const paths = patterns.flatMap((pattern) => {
    const found = pattern[0] === '!' ? [] : expand(root, pattern);
    if (found.length === 0 && !/[!*{]/.test(pattern))
      throw new UsageError(`Vitest's projects name ${pattern}, which does not exist. Mend that, and run init again.`);
    return found.filter((path) => !refused.includes(path) && (!isFile(path) || /\.[cm]?[jt]s$/.test(path)));
  });
  return [
    ...entries.filter((entry) => typeof entry !== 'string'),
    ...new Set(paths.map((path) => (isFile(path) ? path : (firstFile(path, CONFIG_NAMES) ?? path)))),
  ];
}

async function declaredBy(reader: Carried, entry: unknown, index: number, top: Top): Promise<Declared> {
  if (typeof entry === 'string') {
    const folder = isFile(entry) ? dirname(entry) : entry;
    const config = await readConfig(reader, isFile(entry) ? entry : undefined, top.mode);
    return { config, folder, name: packageNameOf(folder), extendsTop: entry === top.path };
  }
  const own = toldIn(await settled(await entry, top.mode));
  const base =
    own.extends === true
      ? top.config
      : await readConfig(reader, own.extends ? resolve(top.root, String(own.extends)) : undefined, top.mode);
  const inherited = { ...base, test: { ...byScope(reader, toldIn(base.test))[1], name: undefined } };
  return {
    config: mergeConfig(inherited, own),
    folder: top.root,
    name: String(index),
    extendsTop: own.extends === true,
  };
}

async function carryProject(carried: Carried, config: Told, test: Told, { mode, flags }: Top): Promise<void> {
  carryLaunch(carried);
  carryProjectOptions(carried, test, textsOf(flags._));
  await carryViteOptions(carried, config, mode);
}

async function carryProjects(carried: Carried, entries: readonly unknown[], top: Top): Promise<Told> {
  const [, ofTop] = byScope(carried, toldIn(top.config.test));
  const globalSetup = textsOf(ofTop.globalSetup).map((path) => resolve(top.root, path));
  const shared = { ...Object.fromEntries(FROM_TOP.map((key) => [key, ofTop[key]])), globalSetup };
  const flags = Object.entries(byScope(carried, top.flags)[1]).filter(([key]) => key !== '_' && key !== 'root');
  let [forRun, isExtended] = [{} as Told, false];
  for (const [index, entry] of entries.entries()) {
    const reader = new Carried(carried.context);
    const { config, folder, name, extendsTop = false } = await declaredBy(reader, entry, index, top);
    const part = reader.movedTo(rootOf(config, folder));
    const [ofRun, own] = byScope(part, toldIn(config.test));
    const label = String(toldIn(own.name).label ?? own.name ?? name);
    isExtended ||= extendsTop;
    if (top.path) part.sources.push(top.path);
    await carryProject(
      part,
      config,
      withFlags(mergeConfig(shared, own), Object.fromEntries(flags.filter(([key]) => FROM_FLAGS.test(key)))),
      top,
    );
    const ignored =
      extendsTop && typeof entry === 'string' ? [] : Object.keys(ofRun).filter((key) => TOP_ALONE.test(key));
    if (ignored.length > 0)
      carried.remarks.push(`Vitest takes ${ignored.join(', ')} from the top alone, and so does init.`);
    // Such as one file at a time, which here holds for the whole run.
    forRun = mergeConfig(forRun, Object.fromEntries(Object.entries(ofRun).filter(([key]) => !TOP_ALONE.test(key))));
    carried.addProject(label, part);
  }
  const unused = [
    ...(isExtended ? [] : [...Object.keys(ofTop), ...Object.keys(top.config)]),
    ...flags.map(([key]) => key).filter((key) => !FROM_FLAGS.test(key)),
  ];
  const named = unused.filter((key) => !FROM_TOP.includes(key) && !/^(?:test|name|root|build|server)$/.test(key));
  if (named.length > 0)
    carried.remarks.push(`Vitest's projects take nothing from the top's ${named.join(', ')}, and neither do these.`);
  return forRun;
}

export async function carryFromVitest(carried: Carried, args: readonly string[]): Promise<void> {
  const flags = vitestFlags(args);
  // It belongs to the one script, and would slow every other run if it stood in the configuration.
  if (toldIn(flags.coverage).enabled === true && delete (flags.coverage as Told).enabled)
    carried.flags.push('--coverage');
  const [start, mode] = [resolve(carried.root, String(flags.root ?? '.')), String(flags.mode ?? 'test')];
  const path =
    flags.config === false
      ? undefined
      : flags.config
        ? resolve(start, String(flags.config))
        : nearestFile(start, CONFIG_NAMES);
  const config = await readConfig(carried, path, mode);
  const root = flags.root ? start : rootOf(config, start);
  if (!statOf(root)) throw new UsageError(`Vitest's root ${root} does not exist. Mend that, and run init again.`);
  const top: Top = { config, path, root, mode, flags };
  const [ofRun, ofProject] = byScope(carried, withFlags(toldIn(config.test), flags));
  // A root of its own is that of one project.
  const entries = (await entriesOf(carried, top)) ?? (root === carried.root ? undefined : []);
  let fromProjects: Told = {};
  if (entries === undefined) await carryProject(carried, config, ofProject, top);
  else if (entries.length > 0) fromProjects = await carryProjects(carried, entries, top);
  else {
    const part = new Carried(carried.context, root);
    part.sources.push(...carried.sources);
    await carryProject(part, config, ofProject, top);
    carried.addProject(String(toldIn(ofProject.name).label ?? ofProject.name ?? basename(root)), part);
  }
  carryRunOptions(carried, { coverage: {}, ...mergeConfig(fromProjects, ofRun) }, root);
}
