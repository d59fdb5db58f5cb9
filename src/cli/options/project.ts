import { statOf } from '../../system/files';
import { projectPath } from '../../system/paths';
import type { WorkerConfig } from '../../worker/channel/messages';
import type { Globs } from '../files/globs';
import type { ConfigFile } from './config-file';
import { readEnvFiles } from './env-files';
import { listOf, Options, type Layer } from './layers';
import type { Run } from './run';

/** A project as it was written. */
export interface Declaration {
  /** Absent in a run without projects. */
  readonly name?: string;
  /** `alone`: there are no projects. `rest`: the files of a workspace that are in no other project. */
  readonly kind: 'alone' | 'folder' | 'object' | 'rest';
  readonly root: string;
  readonly configFile?: ConfigFile;
  /** Its options, the nearest first. */
  readonly layers: readonly Layer[];
  /** Whether `include` may take files outside its root. */
  readonly reachesOut: boolean;
  /** The configurations below the top's that lead to it, its own included. */
  readonly holders: readonly { name: string; configFile: ConfigFile }[];
}

/** What a test file runs under. Paths are absolute. */
export interface Project extends Pick<Declaration, 'name' | 'kind' | 'root' | 'configFile' | 'reachesOut'> {
  /** The way from the run's root to its own, which may be empty. */
  readonly folder: string;
  /** The folders in its root that are other projects'. */
  readonly leftToOthers: readonly string[];
  /** Whether another project could take one of its files. Its name is then part of each id. */
  readonly sharesFiles: boolean;
  /** The configurations that lead to it. The top's is among them only if it has none of its own. */
  readonly configPaths: readonly string[];
  /** The files that its options come from. */
  readonly settingFiles: readonly string[];
  readonly mayBeEmpty: boolean;
  readonly include: Globs;
  readonly exclude: Globs;
  readonly typecheck: boolean;
  readonly coverage: { readonly include: Globs; readonly exclude: Globs };
  readonly worker: WorkerConfig;
}

function engineSettings(root: string, options: Options<'project'>, run: Run): WorkerConfig['engine'] {
  const { invocation, bail, shuffle, seed } = run;
  return {
    root,
    strictStubs: options.get('strictStubs'),
    mockAnswers: options.get('mockAnswers'),
    timeout: options.get('timeout'),
    timeoutsOff: invocation.inspectBrk !== undefined,
    retry: options.get('retry'),
    repeat: options.get('repeat'),
    maxConcurrency: options.get('maxConcurrency'),
    bail,
    shuffle,
    seed,
    forbidOnly: run.isOnCi,
    unhandledRejections: options.get('unhandledRejections'),
    listOnly: false,
    editor: invocation.editor,
    tags: listOf(options.get('tag')),
    excludeTags: listOf(options.get('excludeTag')),
    grep: listOf(options.get('grep')).map(String),
  };
}

function variablesOf(
  { holders }: Declaration,
  options: Options<'project'>,
  workingFolder: string,
  run: Run,
): WorkerConfig['env'] {
  const setAsLoaded = [run, ...holders].map(({ configFile }) => configFile?.env);
  const fromFiles = readEnvFiles(options.existingFiles('envFile'));
  return {
    ...(workingFolder !== run.root && { PWD: workingFolder }),
    ...fromFiles,
    ...(Object.assign({}, ...setAsLoaded) as object),
    ...Object.fromEntries(Object.entries(options.get('env') ?? {}).map(([name, value]) => [name, String(value)])),
    // A flag wins over every project.
    ...(run.invocation.flags.envFile && !run.invocation.flags.env && fromFiles),
  };
}

function allowsNoTests({ layers }: Declaration, { invocation }: Run): boolean {
  return invocation.flags.passWithNoTests ?? layers.some(({ values }) => values.passWithNoTests);
}

function workerConfig(declared: Declaration, options: Options<'project'>, run: Run): WorkerConfig {
  const [{ name, root }, { invocation }] = [declared, run];
  const workingFolder = options.paths('workingFolder')[0] ?? root;
  if (!statOf(workingFolder)?.isDirectory())
    options.refuse('workingFolder', options.get('workingFolder')!, 'is no folder');
  const [transform, sandbox] = [options.get('transform'), options.get('sandbox')];
  return {
    project: name ?? '',
    workingFolder,
    env: variablesOf(declared, options, workingFolder, run),
    engine: engineSettings(root, options, run),
    setup: options.modules('setup'),
    globalSetup: options.modules('globalSetup'),
    globalTeardown: options.modules('globalTeardown'),
    extensions: (options.get('extensions') ?? []).map((value, index) => options.exportRef('extensions', value, index)),
    transform: transform === undefined ? undefined : options.exportRef('transform', transform),
    environment: { name: options.get('environment'), options: options.get('environmentOptions') ?? {} },
    snapshots: {
      mode: run.snapshotMode,
      serializers: options.modules('snapshotSerializers'),
      format: options.get('snapshotFormat') ?? {},
    },
    sandbox: sandbox && { byTag: sandbox, base: options.baseOf('sandbox') },
    share: listOf(options.get('share')),
    reload: listOf(options.get('reload')),
    dialects: {
      dialect: options.get('dialect') ?? options.get('vintage'),
      globals: options.get('globals'),
      hookTimeout: options.get('hookTimeout'),
      define: options.get('define'),
      provide: options.get('provide'),
      passWithNoTests: run.passWithNoTests || allowsNoTests(declared, run),
      unstubGlobals: options.get('unstubGlobals'),
      unstubEnvs: options.get('unstubEnvs'),
      failsRejections: options.given('unhandledRejections') === 'fail',
      clearMocks: options.get('clearMocks'),
      resetMocks: options.get('resetMocks'),
      restoreMocks: options.get('restoreMocks'),
      mockFolders: options.paths('mockFolders'),
    },
    nameMappings: Object.entries(options.get('moduleNameMapper') ?? {}).map(([pattern, targets]) => [
      pattern,
      listOf(targets).map((target) => target.replace('<rootDir>', () => options.baseOf('moduleNameMapper'))),
    ]),
    tsconfig: options.existingFiles('tsconfig')[0],
    cacheFolder: options.get('cache') ? run.cacheFolder : undefined,
    traceLoad: options.get('traceLoad'),
    inspect: invocation.inspectBrk !== undefined,
    trackDependencies: invocation.watch ?? false,
    oneFileOnly: options.get('isolation') === 'process',
    memoryLimitMb: options.get('workerMemory'),
  };
}

export function resolveProject(declared: Declaration, leftToOthers: readonly string[], run: Run): Project {
  const { name, kind, root, configFile, reachesOut, layers, holders } = declared;
  // To an object that `run()` was given, the other options of that call are the top's, and so only defaults.
  const ofCall = layers.filter(({ source }) => !source);
  const flags = { values: run.invocation.flags, base: run.root };
  const options = new Options<'project'>(run.root, [...ofCall, flags, ...layers.filter(({ source }) => source)]);
  return {
    ...{ name, kind, root, configFile, reachesOut, leftToOthers },
    folder: projectPath(run.root, root),
    sharesFiles: false,
    configPaths: (holders.length > 0 ? holders : [declared]).flatMap((holder) => holder.configFile?.path ?? []),
    settingFiles: [
      ...[run, ...holders].flatMap((holder) => holder.configFile?.sources ?? []),
      ...options.paths('envFile'),
    ],
    mayBeEmpty: kind === 'rest' || allowsNoTests(declared, run),
    include: options.globs('include'),
    exclude: options.globs('exclude').with(run.root, run.invocation.alsoExclude),
    typecheck: options.get('typecheck'),
    coverage: { include: options.globs('coverageInclude'), exclude: options.globs('coverageExclude') },
    worker: workerConfig(declared, options, run),
  };
}
