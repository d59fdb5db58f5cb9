import { dirname, join, resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import { environmentNamed } from '../../worker/page/choose-environment';
import type { Config } from '../options/config';
import { findModule } from '../options/import-module';
import type { Project } from '../options/project';
import { COMPILERS, type Carried, type Carrier } from './carried';
import { JestFiles } from './jest-files';
import { declaredVersion, type Manifest } from './manifest';
import { readFlags } from './scripts';
import { firstFile, readTold, textsOf, type Told } from './told';

const CONFIG_NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'json'].map((ending) => `jest.config.${ending}`);
const ALIASES = {
  c: 'config',
  i: 'runInBand',
  w: 'maxWorkers',
  b: 'bail',
  t: 'testNamePattern',
  env: 'testEnvironment',
  coverage: 'collectCoverage',
};
const TAKES_VALUE =
  /^(?:config|maxWorkers|maxConcurrency|rootDir|roots|preset|reporters|selectProjects|test[A-Z]\w+|setupFiles\w*|collectCoverageFrom|coverage[A-Z]\w+|global(?:Setup|Teardown)|outputFile)$/;

/** What `JestFiles` reads, and what only concerns Jest's own working or output. */
const NEEDLESS =
  /^(?:\$schema|config|rootDir|roots|preset|testMatch|testRegex|(?:test|module)PathIgnorePatterns|moduleFileExtensions|transformIgnorePatterns|extensionsToTreatAsEsm|coverageProvider|cache\w*|watch\w*|verbose|colors?|ci|displayName|notify\w*|forceExit|detectOpenHandles|logHeapUsage|prettierPath|errorOnDeprecated|injectGlobals|slowTestThreshold|workerIdleMemoryLimit)$/;

export function jestFlags(args: readonly string[]): Told {
  return readFlags(args, ALIASES, TAKES_VALUE);
}

export function hasJestConfig(root: string, manifest: Manifest): boolean {
  return manifest.jest !== undefined || firstFile(root, CONFIG_NAMES) !== undefined;
}

async function readConfig(
  carried: Carried,
  manifest: Manifest,
  named: unknown,
): Promise<{ told: Told; folder: string }> {
  const { root } = carried;
  if (typeof named === 'string' && named.startsWith('{')) return { told: JSON.parse(named) as Told, folder: root };
  const given = [named, manifest.jest].find((value) => typeof value === 'string');
  const path = given === undefined ? firstFile(root, CONFIG_NAMES) : resolve(root, given);
  if (path === undefined || path === join(root, 'package.json')) {
    if (manifest.jest) carried.sources.push('package.json');
    return { told: { ...(manifest.jest as Told) }, folder: root };
  }
  carried.sources.push(projectPath(root, path));
  return { told: await readTold(path, root), folder: dirname(path) };
}

async function withPreset(carried: Carried, told: Told, rootDir: string): Promise<Told> {
  if (typeof told.preset !== 'string' || COMPILERS.test(told.preset)) return told;
  const name = told.preset.replace('<rootDir>', rootDir);
  const path = [`${name}/jest-preset`, `${name}/jest-preset.json`, name]
    .map((it) => findModule(it, rootDir))
    .find(Boolean);
  if (!path) return (carried.left.push(`preset: ${told.preset} cannot be found`), told);
  const preset = await readTold(path, carried.root);
  const merged = { ...preset, ...told };
  for (const key of ['setupFiles', 'setupFilesAfterEnv'])
    merged[key] = [...textsOf(preset[key]), ...textsOf(told[key])];
  for (const key of ['moduleNameMapper', 'transform'])
    merged[key] = { ...(told[key] as Told), ...(preset[key] as Told), ...(told[key] as Told) };
  return merged;
}

function carriersFor(carried: Carried, files: JestFiles, rootDir: string): Record<string, Carrier> {
  const as =
    (ours: keyof Config, convert = (value: unknown) => value): Carrier =>
    (value) =>
      carried.set(ours, convert(value));
  const same: Carrier = (value, key) => carried.set(key as keyof Config, value);
  const modules =
    (ours: keyof Config): Carrier =>
    (value) =>
      carried.addModules(
        ours,
        textsOf(value).map((name) => name.replace('<rootDir>', rootDir)),
        rootDir,
      );
  const mapTarget = (target: string): string => {
    const path = target.replace('<rootDir>', rootDir);
    return path.startsWith(carried.root) || path !== target ? `<rootDir>/${projectPath(carried.root, path)}` : target;
  };
  const compilerOptions = (options: unknown): string | void => {
    const { tsconfig, tsConfig = tsconfig, astTransformers } = Object(options) as Told;
    if (typeof tsConfig === 'string')
      carried.set('tsconfig', tsConfig.includes('<rootDir>') ? files.pathOf(tsConfig) : tsConfig);
    else if (tsConfig) return "ts-jest's compiler options belong in a tsconfig file, which `tsconfig` can name";
    if (astTransformers) return "ts-jest's astTransformers do not run";
  };
  return {
    setupFiles: modules('setup'),
    setupFilesAfterEnv: modules('setup'),
    globalSetup: modules('globalSetup'),
    globalTeardown: modules('globalTeardown'),
    snapshotSerializers: modules('snapshotSerializers'),
    snapshotFormat: same,
    moduleNameMapper: as('moduleNameMapper', (mappings) =>
      Object.fromEntries(
        Object.entries(mappings as Told).map(([pattern, to]) => [
          pattern,
          Array.isArray(to) ? textsOf(to).map(mapTarget) : mapTarget(String(to)),
        ]),
      ),
    ),
    testTimeout: as('timeout', Number),
    testEnvironment(value) {
      const name = environmentNamed(String(value));
      if (!name) return `${String(value)} is a custom environment; move what it prepares to a \`setup\` file`;
      if (name !== 'node') carried.set('environment', name);
    },
    testEnvironmentOptions(value) {
      const { customExportConditions, ...options } = value as Told;
      if (Object.keys(options).length > 0) carried.set('environmentOptions', options);
      if (textsOf(customExportConditions).some(Boolean))
        return 'give customExportConditions to Node, as NODE_OPTIONS=--conditions=NAME';
    },
    testURL: as('environmentOptions', (url) => ({ url })),
    clearMocks: same,
    resetMocks: same,
    restoreMocks: same,
    passWithNoTests: same,
    maxConcurrency: as('maxConcurrency', Number),
    maxWorkers: (value) => (String(value).endsWith('%') ? undefined : carried.set('workers', Number(value))),
    runInBand: as('workers', () => 1),
    bail: as('bail', (value) => Boolean(Number(value))),
    randomize: as('shuffle'),
    testNamePattern: as('grep', (pattern) => `/${String(pattern)}/i`),
    collectCoverage: as('coverage'),
    collectCoverageFrom: as('coverageInclude', (globs) => textsOf(globs).map((glob) => files.pathOf(glob))),
    coveragePathIgnorePatterns: (value, key) =>
      carried.set(
        'coverageExclude',
        files.globsFor(key, value).filter((glob) => !glob.includes('node_modules')),
      ),
    coverageDirectory: as('coverageDir', (folder) => files.pathOf(String(folder))),
    coverageReporters: (value) =>
      carried.setCoverageReporters([value].flat().map((entry) => String([entry].flat()[0]))),
    coverageThreshold(value) {
      const { global, ...byPath } = value as Record<string, Told>;
      const paths = Object.keys(byPath).join(', ');
      return (
        carried.setThresholds(global ?? {}) ?? (paths && `there is one threshold for all files, and none for ${paths}`)
      );
    },
    transform(value) {
      const entries = Object.values(value as Told).map((entry) => [entry].flat());
      const faults = entries.map(([name, options]) =>
        COMPILERS.test(String(name))
          ? compilerOptions(options)
          : `${String(name)} does not run; see the \`transform\` option`,
      );
      return faults.filter(Boolean).join('; ');
    },
    globals(value) {
      const { 'ts-jest': options, ...others } = value as Told;
      const names = Object.keys(others).join(', ');
      return [compilerOptions(options), names && `set ${names} on globalThis in a \`setup\` file`]
        .filter(Boolean)
        .join('; ');
    },
    reporters: (value) => (String(value) === 'default' ? undefined : 'choose among ours with `reporter` or `junit`'),
    moduleDirectories: (value) =>
      String(value) === 'node_modules' ? undefined : 'use `paths` or `baseUrl` in tsconfig.json',
    modulePaths: () => 'use `paths` or `baseUrl` in tsconfig.json',
    projects: () => 'run init in the folder of each project',
    _: (value) => `the script's arguments ${textsOf(value).join(' ')} filter by path; give ours a folder or a glob`,
  };
}

export async function carryFromJest(
  project: Project,
  carried: Carried,
  manifest: Manifest,
  flags: Told,
): Promise<void> {
  const config = await readConfig(carried, manifest, flags.config);
  const rootDir = resolve(config.folder, String(flags.rootDir ?? config.told.rootDir ?? '.'));
  const told = await withPreset(carried, { ...config.told, ...flags }, rootDir);
  const files = new JestFiles(project, carried, rootDir);
  carried.set('vintage', 'jest');
  files.carryTestFiles(told);
  if (Number(/\d+/.exec(declaredVersion(manifest, 'jest') ?? '')?.[0]) < 29)
    told.snapshotFormat = { escapeString: true, printBasicPrototype: true, ...(told.snapshotFormat as Told) };
  carried.carry(told, carriersFor(carried, files, rootDir), NEEDLESS);
}
