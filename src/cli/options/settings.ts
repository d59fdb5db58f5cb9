import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import type { Shard } from '../../events/events';
import { isFile, statOf } from '../../system/files';
import { disk } from '../../system/real-fs';
import type { ExportRef, WorkerConfig } from '../../worker/channel/messages';
import { isOnCi, isSet, type TextOutput } from '../environment';
import { messageOf, UsageError } from '../exit-codes';
import { Globs } from '../files/globs';
import type { Config, CoverageThresholds, Flags, ReporterChoice } from './config';
import { flagOf } from './command-line';
import { loadConfigFile, type ConfigFile } from './config-file';
import { findModule } from './import-module';
import { parseShard } from './rules';

const DEFAULT_TIMEOUT_MS = 5000;
const DEFAULT_MAX_CONCURRENCY = 20;
const DEFAULT_WORKER_MEMORY_MB = 512;
const IMPLY_COVERAGE = [
  'coverageReporter',
  'coverageDir',
  'coverageInclude',
  'coverageExclude',
  'minCoverage',
] as const;

export interface CoverageSettings {
  readonly reporters: readonly string[];
  readonly folder: string;
  readonly include: Globs;
  readonly exclude: Globs;
  readonly thresholds: CoverageThresholds;
}

/** Flags, configuration and defaults as one. Paths are absolute. */
export interface Settings {
  readonly root: string;
  readonly stateFolder: string;
  readonly flags: Flags;
  readonly configFile?: ConfigFile;
  readonly include: Globs;
  readonly exclude: Globs;
  readonly shard?: Shard;
  /** The git references of `--since`. */
  readonly since: readonly string[];
  readonly durations: readonly string[];
  readonly passWithNoTests: boolean;
  readonly workers: number;
  readonly typecheck: boolean;
  readonly worker: WorkerConfig;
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

type PathKey = 'durations' | 'tsconfig' | 'junit' | 'exceptionLog' | 'useCases' | 'coverageDir';
type GlobKey = 'include' | 'exclude' | 'coverageInclude' | 'coverageExclude';

function listOf<Value>(value: Value | readonly Value[] | undefined): Value[] {
  return (value === undefined ? [] : [value].flat()) as Value[];
}

/** Reads each option from the flags or else the configuration, and knows which folder its paths start from. */
class Options {
  constructor(
    private readonly root: string,
    private readonly flags: Flags,
    private readonly file: ConfigFile | undefined,
  ) {}

  get<Key extends keyof Config>(key: Key): Config[Key] {
    return (this.flags as Config)[key] ?? this.file?.values[key];
  }

  baseOf(key: keyof Config): string {
    return this.flags[key] === undefined && this.file ? dirname(this.file.path) : this.root;
  }

  paths(key: PathKey): string[] {
    return listOf(this.get(key)).map((path) => resolve(this.baseOf(key), path));
  }

  existingFiles(key: PathKey): string[] {
    const missing = this.paths(key).find((path) => !isFile(path));
    return missing === undefined ? this.paths(key) : this.refuse(key, projectPath(this.root, missing), 'is no file');
  }

  globs(key: GlobKey): Globs {
    return new Globs(this.baseOf(key), listOf(this.get(key)));
  }

  module(key: keyof Config, name: string): string {
    return findModule(name, this.baseOf(key)) ?? this.refuse(key, name, 'cannot be found');
  }

  exportRef(key: keyof Config, value: unknown, ...within: number[]): ExportRef {
    if (typeof value === 'string') return { path: this.module(key, value), keys: [] };
    return { path: this.file!.path, keys: [key, ...within] };
  }

  private refuse(key: keyof Config, value: string, fault: string): never {
    const where = this.flags[key] === undefined ? `${projectPath(this.root, this.file!.path)}: '${key}'` : flagOf(key);
    throw new UsageError(`${where} names ${value}, which ${fault}. Check its path.`);
  }
}

function workerConfig(root: string, options: Options, flags: Flags, cacheFolder: string): WorkerConfig {
  const [transform, seed] = [options.get('transform'), options.get('seed')];
  const hasCoverageFlag = IMPLY_COVERAGE.some((key) => flags[key] !== undefined) || undefined;
  return {
    engine: {
      root,
      strictStubs: options.get('strictStubs') ?? true,
      mockAnswers: options.get('mockAnswers') ?? 'undefined',
      timeout: options.get('timeout') ?? DEFAULT_TIMEOUT_MS,
      timeoutsOff: flags.inspectBrk !== undefined,
      retry: options.get('retry') ?? 0,
      maxConcurrency: options.get('maxConcurrency') ?? DEFAULT_MAX_CONCURRENCY,
      bail: options.get('bail') ?? false,
      shuffle: flags.shuffle ?? (seed !== undefined || options.get('shuffle') === true),
      seed: seed ?? Math.floor(Math.random() * 1e9),
      forbidOnly: isOnCi(),
      unhandledRejections: options.get('unhandledRejections') ?? 'fail',
      listOnly: false,
      editor: flags.editor,
      tags: listOf(options.get('tag')),
      excludeTags: listOf(options.get('excludeTag')),
      grep: listOf(options.get('grep')).map(String),
    },
    setup: listOf(options.get('setup')).map((specifier) => options.module('setup', specifier)),
    globalSetup: listOf(options.get('globalSetup')).map((name) => options.module('globalSetup', name)),
    globalTeardown: listOf(options.get('globalTeardown')).map((name) => options.module('globalTeardown', name)),
    extensions: (options.get('extensions') ?? []).map((value, index) => options.exportRef('extensions', value, index)),
    transform: transform === undefined ? undefined : options.exportRef('transform', transform),
    environment: { name: options.get('environment') ?? 'node', options: options.get('environmentOptions') ?? {} },
    snapshots: {
      mode: isOnCi() ? 'none' : flags.updateSnapshots ? 'all' : 'new',
      serializers: listOf(options.get('snapshotSerializers')).map((name) =>
        options.module('snapshotSerializers', name),
      ),
      format: options.get('snapshotFormat') ?? {},
    },
    sandbox: options.get('sandbox') && { byTag: options.get('sandbox')!, base: options.baseOf('sandbox') },
    share: listOf(options.get('share')),
    reload: listOf(options.get('reload')),
    vintage: {
      dialect: options.get('vintage'),
      failsRejections: options.get('unhandledRejections') === 'fail',
      clearMocks: options.get('clearMocks'),
      resetMocks: options.get('resetMocks'),
      restoreMocks: options.get('restoreMocks'),
    },
    nameMappings: Object.entries(options.get('moduleNameMapper') ?? {}).map(([pattern, targets]) => [
      pattern,
      listOf(targets).map((target) => target.replace('<rootDir>', () => options.baseOf('moduleNameMapper'))),
    ]),
    tsconfig: options.existingFiles('tsconfig')[0],
    cacheFolder: options.get('cache') === false ? undefined : cacheFolder,
    coverage: flags.coverage ?? hasCoverageFlag ?? options.get('coverage') ?? false,
    traceLoad: options.get('traceLoad') ?? false,
    inspect: flags.inspectBrk !== undefined,
    trackDependencies: flags.watch ?? false,
    oneFileOnly: options.get('isolation') === 'process',
    memoryLimitMb: options.get('workerMemory') ?? DEFAULT_WORKER_MEMORY_MB,
  };
}

function coverageSettings(root: string, options: Options, minimums: Config['minCoverage'][]): CoverageSettings {
  const byMeasure = minimums.map((least) => (typeof least === 'number' ? { lines: least } : least));
  return {
    reporters: [...new Set(listOf(options.get('coverageReporter') ?? ['text', 'lcov']))],
    folder: options.paths('coverageDir')[0] ?? join(root, 'coverage'),
    include: options.globs('coverageInclude'),
    exclude: options.globs('coverageExclude'),
    thresholds: Object.assign({}, ...byMeasure) as CoverageThresholds,
  };
}

/** Repeats the flags that change how a test runs, and those that override a filter of the configuration. */
function rerunCommand(flags: Flags, config: Config = {}): string[] {
  const filters = (['tag', 'excludeTag', 'grep'] as const).filter((key) => config[key] !== undefined);
  const ofIntegration = ['globalSetup', 'globalTeardown', 'maxConcurrency'] as const;
  const words = (
    [
      'config',
      'tsconfig',
      'setup',
      'environment',
      'timeout',
      'isolation',
      'unhandledRejections',
      ...ofIntegration,
      ...filters,
    ] as const
  ).flatMap((key) =>
    listOf<unknown>(flags[key] === false ? undefined : flags[key]).flatMap((value) => [flagOf(key), String(value)]),
  );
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

export async function resolveSettings(flags: Flags): Promise<Settings> {
  const root = realRoot(flags.root);
  const stateFolder = join(root, '.annot-test');
  const cacheFolder = join(stateFolder, 'cache');
  const configFile =
    flags.config === false
      ? undefined
      : await loadConfigFile(root, flags.config, flags.cache === false ? undefined : cacheFolder);
  const options = new Options(root, flags, configFile);
  return {
    root,
    stateFolder,
    flags,
    configFile,
    include: options.globs('include'),
    exclude: options.globs('exclude').with(root, listOf(flags.alsoExclude)),
    shard: joinShards(listOf(options.get('shard'))),
    since: listOf(flags.since),
    durations: options.paths('durations'),
    passWithNoTests: options.get('passWithNoTests') ?? false,
    workers: flags.inspectBrk === undefined ? (options.get('workers') ?? availableParallelism()) : 1,
    typecheck: options.get('typecheck') ?? false,
    worker: workerConfig(root, options, flags, cacheFolder),
    reporters: listOf(options.get('reporter')).map((choice) => ({ choice, base: options.baseOf('reporter') })),
    junit: options.paths('junit'),
    junitLocations: options.get('junitLocations') ?? isSet('GITLAB_CI'),
    exceptionLog: options.paths('exceptionLog'),
    useCases: options.existingFiles('useCases'),
    coverage: coverageSettings(root, options, [configFile?.values.minCoverage, flags.minCoverage]),
    rerunCommand: rerunCommand(flags, configFile?.values),
    stdout: flags.stdout ?? process.stdout,
    stderr: flags.stderr ?? process.stderr,
  };
}
