import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Shard } from '../../events/events';
import type { SnapshotSettings } from '../../snapshots/records';
import { statOf } from '../../system/files';
import { disk } from '../../system/real-fs';
import { isOnCi, isSet, type TextOutput } from '../environment';
import { messageOf, UsageError } from '../exit-codes';
import type { Globs } from '../files/globs';
import { flagOf } from './check';
import type { Config, Flags, ReporterChoice, Values } from './config';
import { loadConfigFile, type ConfigFile } from './config-file';
import { readGates, type Gate } from './gates';
import { layerOf, listOf, Options, type Layer } from './layers';
import { parseShard } from './rules';
import { OPTIONS } from './table';

/** What was typed, or given to `run()`. */
export interface Invocation extends Readonly<Values<'invocation'>> {
  readonly files: readonly string[];
  readonly since: readonly string[];
  readonly alsoExclude: readonly string[];
  /** All of it, with the flags that override the run's and the projects' options. */
  readonly flags: Flags;
}

export interface CoverageSettings {
  readonly isOn: boolean;
  readonly provider: NonNullable<Config['coverageProvider']>;
  readonly diff?: { readonly least: number; readonly base?: string };
  readonly reporters: readonly string[];
  readonly folder: string;
  /** These three are the top's, and concern the whole report. */
  readonly include: Globs;
  readonly exclude: Globs;
  readonly gates: readonly Gate[];
}

/** What there is one of in a run. Paths are absolute. */
export interface Run {
  readonly invocation: Invocation;
  readonly root: string;
  readonly stateFolder: string;
  readonly cacheFolder: string;
  readonly configFile?: ConfigFile;
  readonly isOnCi: boolean;
  readonly shard?: Shard;
  readonly durations: readonly string[];
  readonly passWithNoTests: boolean;
  readonly workers: number;
  readonly bail: boolean;
  readonly failOnFlaky: boolean;
  readonly slowest: number;
  readonly shuffle: boolean;
  readonly seed: number;
  readonly snapshotMode: SnapshotSettings['mode'];
  /** `base` is the folder that the paths in `choice` are relative to. */
  readonly reporters: readonly { choice: ReporterChoice; base: string }[];
  readonly junit: readonly string[];
  readonly junitLocations: boolean;
  readonly exceptionLog: readonly string[];
  readonly useCases: readonly string[];
  readonly coverage: CoverageSettings;
  readonly rerunCommand: readonly string[];
  readonly stdout: TextOutput;
  readonly stderr: TextOutput;
}

const typedOptions = (flags: Flags): (keyof Flags)[] =>
  (Object.keys(OPTIONS) as (keyof Flags)[]).filter((key) => flags[key] !== undefined);

function coverageSettings(root: string, layers: readonly Layer[], flags: Flags): CoverageSettings {
  const options = new Options<'run' | 'project'>(root, layers);
  const least = options.get('minDiffCoverage');
  if (least === undefined && flags.diffBase !== undefined)
    throw new UsageError('--diff-base needs --min-diff-coverage. To run only what has changed, use --since.');
  const isImplied = typedOptions(flags).some((key) => OPTIONS[key]!.impliesCoverage);
  return {
    isOn: flags.coverage ?? (isImplied || options.get('coverage')),
    reporters: [...new Set(listOf(options.get('coverageReporter')))],
    folder: options.paths('coverageDir')[0]!,
    include: options.globs('coverageInclude'),
    exclude: options.globs('coverageExclude'),
    provider: options.get('coverageProvider'),
    gates: readGates(layers),
    diff: least === undefined ? undefined : { least, base: options.get('diffBase') },
  };
}

/** Repeats the flags that change how a test runs, and those that override a filter of the configuration. */
function rerunCommand(flags: Flags, config: Config = {}): string[] {
  const filters: string[] = (['tag', 'excludeTag', 'grep'] as const).filter((key) => config[key] !== undefined);
  const words = typedOptions(flags)
    .filter((key) => (OPTIONS[key]!.isRepeated || filters.includes(key)) && flags[key] !== false)
    .flatMap((key) => listOf(flags[key]).flatMap((value) => [flagOf(key), String(value)]));
  return ['npx', 'annot-test', ...words];
}

function joinShards(texts: readonly string[]): Shard | undefined {
  const [first, ...more] = [...new Set(texts.map((text) => parseShard(text)!.index))].sort((a, b) => a - b);
  if (first === undefined) return undefined;
  return { index: first, count: parseShard(texts[0])!.count, ...(more.length > 0 && { also: more }) };
}

function realRoot(root = '.'): string {
  try {
    if (statOf(root)?.isDirectory()) return disk.realpathSync(root);
  } catch (error) {
    throw new UsageError(`Cannot use the folder ${root}: ${messageOf(error)}`);
  }
  throw new UsageError(`The root ${root} is no folder. Check its path.`);
}

export async function resolveRun(flags: Flags): Promise<Run> {
  const root = realRoot(flags.root);
  const stateFolder = join(root, '.annot-test');
  const cacheFolder = join(stateFolder, 'cache');
  const configFile =
    flags.config === false
      ? undefined
      : await loadConfigFile(root, flags.config, flags.cache === false ? undefined : cacheFolder);
  const layers = [{ values: flags, base: root }, ...(configFile ? [layerOf(configFile)] : [])];
  const options = new Options<'run'>(root, layers);
  const [seed, isCi] = [options.get('seed'), isOnCi()];
  return {
    invocation: {
      ...flags,
      files: listOf(flags.files),
      since: listOf(flags.since),
      alsoExclude: listOf(flags.alsoExclude),
      flags,
    },
    root,
    stateFolder,
    cacheFolder,
    configFile,
    isOnCi: isCi,
    shard: joinShards(listOf(options.get('shard'))),
    durations: options.paths('durations'),
    passWithNoTests: options.get('passWithNoTests'),
    workers: flags.inspectBrk === undefined ? (options.get('workers') ?? availableParallelism()) : 1,
    bail: options.get('bail'),
    failOnFlaky: options.get('failOnFlaky'),
    slowest: options.get('slowest'),
    shuffle: flags.shuffle ?? (seed !== undefined || options.get('shuffle')),
    seed: seed ?? Math.floor(Math.random() * 1e9),
    snapshotMode: isCi ? 'none' : flags.updateSnapshots ? 'all' : 'new',
    reporters: listOf(options.get('reporter')).map((choice) => ({ choice, base: options.baseOf('reporter') })),
    junit: options.paths('junit'),
    junitLocations: options.get('junitLocations') ?? isSet('GITLAB_CI'),
    exceptionLog: options.paths('exceptionLog'),
    useCases: options.existingFiles('useCases'),
    coverage: coverageSettings(root, layers, flags),
    rerunCommand: rerunCommand(flags, configFile?.values),
    stdout: flags.stdout ?? process.stdout,
    stderr: flags.stderr ?? process.stderr,
  };
}
