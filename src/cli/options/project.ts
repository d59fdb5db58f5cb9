import type { WorkerConfig } from '../../worker/channel/messages';
import type { Globs } from '../files/globs';
import type { ConfigFile } from './config-file';
import { listOf, type Options } from './layers';
import type { Run } from './run';

/** What a test file runs under. Paths are absolute. */
export interface Project {
  readonly root: string;
  readonly configFile?: ConfigFile;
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

function workerConfig(root: string, options: Options<'project'>, run: Run): WorkerConfig {
  const { invocation } = run;
  const [transform, sandbox] = [options.get('transform'), options.get('sandbox')];
  return {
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
      passWithNoTests: run.passWithNoTests,
      unstubGlobals: options.get('unstubGlobals'),
      unstubEnvs: options.get('unstubEnvs'),
      failsRejections: options.given('unhandledRejections') === 'fail',
      clearMocks: options.get('clearMocks'),
      resetMocks: options.get('resetMocks'),
      restoreMocks: options.get('restoreMocks'),
    },
    nameMappings: Object.entries(options.get('moduleNameMapper') ?? {}).map(([pattern, targets]) => [
      pattern,
      listOf(targets).map((target) => target.replace('<rootDir>', () => options.baseOf('moduleNameMapper'))),
    ]),
    tsconfig: options.existingFiles('tsconfig')[0],
    cacheFolder: options.get('cache') ? run.cacheFolder : undefined,
    coverage: run.coverage.isOn,
    traceLoad: options.get('traceLoad'),
    inspect: invocation.inspectBrk !== undefined,
    trackDependencies: invocation.watch ?? false,
    oneFileOnly: options.get('isolation') === 'process',
    memoryLimitMb: options.get('workerMemory'),
  };
}

export function resolveProject(
  root: string,
  options: Options<'project'>,
  configFile: ConfigFile | undefined,
  run: Run,
): Project {
  return {
    root,
    configFile,
    include: options.globs('include'),
    exclude: options.globs('exclude').with(run.root, run.invocation.alsoExclude),
    typecheck: options.get('typecheck'),
    coverage: { include: options.globs('coverageInclude'), exclude: options.globs('coverageExclude') },
    worker: workerConfig(root, options, run),
  };
}
