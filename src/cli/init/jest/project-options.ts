// The settings that each of Jest's projects has for itself.
import { isDeepStrictEqual } from 'node:util';
import { environmentNamed } from '../../../worker/page/choose-environment';
import { isWithin } from '../../../system/paths';
import { isAbsolute, resolve } from 'node:path';
import { without, type Carried, type Carrier, type Carriers, type OptionName } from '../carried';
import { majorVersionOf } from '../manifest';
import { textsOf, toldIn, type Told } from '../told';
import { carryCompilers } from './compiling';
import { JestFiles } from './files';

/** What `JestFiles` and `carryCompilers` read, and what only concerns Jest's own working or output. */
const NEEDLESS =
  /^(?:\$schema|_|rootDir|roots|preset|testMatch|testRegex|testPathPatterns?|runTestsByPath|(?:test|module)PathIgnorePatterns|transform|transformIgnorePatterns|extensionsToTreatAsEsm|cache\w*|watchPathIgnorePatterns|displayName|id|name|prettierPath|errorOnDeprecated|injectGlobals|slowTestThreshold|testLocationInResults|openHandlesTimeout|dependencyExtractor|sandboxInjectedGlobals|extraGlobals|waitForUnhandledRejections)$/;

function carriersFor(carried: Carried, files: JestFiles, rootDir: string): Carriers {
  const same: Carrier = (value, key) => carried.set(key as OptionName, value);
  const modules =
    (ours: OptionName): Carrier =>
    (value) =>
      carried.addModules(
        ours,
        textsOf(value).map((name) => name.replace('<rootDir>', rootDir)),
        rootDir,
      );
  const mapTarget = (target: string): string => {
    const path = target.replace('<rootDir>', rootDir);
    const isOwn = path !== target || (isAbsolute(path) && isWithin(path, process.cwd()));
    return isOwn ? `<rootDir>/${carried.pathTo(resolve(path))}` : target;
  };
  const byTsconfig = 'use `paths` or `baseUrl` in tsconfig.json';
  return {
    setupFiles: modules('setup'),
    setupFilesAfterEnv: modules('setup'),
    globalSetup: modules('globalSetup'),
    globalTeardown: modules('globalTeardown'),
    snapshotSerializers: modules('snapshotSerializers'),
    snapshotFormat: same,
    moduleNameMapper: carried.as('moduleNameMapper', (mappings) =>
      Object.fromEntries(
        Object.entries(mappings as Told).map(([pattern, to]) => [
          pattern,
          Array.isArray(to) ? textsOf(to).map(mapTarget) : mapTarget(String(to)),
        ]),
      ),
    ),
    moduleFileExtensions: () => files.differenceInEndings(),
    testTimeout: carried.as('timeout', Number),
    testEnvironment(value) {
      const name = environmentNamed(String(value).replace(/^.*node_modules[\\/](jest-environment-\w+)[\\/].*/, '$1'));
      if (!name) return `${String(value)} is a custom environment; move what it prepares to a \`setup\` file`;
      if (name !== 'node') carried.set('environment', name);
    },
    testEnvironmentOptions(value) {
      const { customExportConditions, ...options } = value as Told;
      if (Object.keys(options).length > 0) carried.set('environmentOptions', options);
      return carried.addConditions(textsOf(customExportConditions));
    },
    testURL: carried.as('environmentOptions', (url) => ({ ...toldIn(carried.options.environmentOptions), url })),
    clearMocks: same,
    resetMocks: same,
    restoreMocks: same,
    maxConcurrency: carried.as('maxConcurrency', Number),
    testNamePattern: carried.as('grep', (pattern) => `/${String(pattern)}/i`),
    collectCoverageFrom: carried.as('coverageInclude', (globs) => textsOf(globs).map((glob) => files.pathOf(glob))),
    coveragePathIgnorePatterns: (_, key) => carried.add('coverageExclude', files.patternsFor(key)),
    globals(value) {
      const given = Object.entries(value as Told).filter(([name]) => name !== 'ts-jest');
      const plain = given.filter(
        ([name, one]) => !name.includes('.') && isDeepStrictEqual(JSON.parse(JSON.stringify(one) ?? 'null'), one),
      );
      if (plain.length > 0)
        carried.set('define', Object.fromEntries(plain.map(([name, one]) => [name, JSON.stringify(one)])));
      const names = given.filter((entry) => !plain.includes(entry)).map(([name]) => name);
      if (names.length > 0) return `set ${names.join(', ')} on globalThis in a \`setup\` file`;
    },
    moduleDirectories: (value) => (String(value) === 'node_modules' ? undefined : byTsconfig),
    modulePaths: () => byTsconfig,
    testRunner: (value) => (/jest-circus/.test(String(value)) ? undefined : "tests follow jest-circus's rules"),
    timers: (value) => (value === 'real' ? undefined : 'call jest.useFakeTimers() in a `setup` file'),
    fakeTimers: (value) =>
      Object.values(value as Told).some(Boolean)
        ? 'give these to jest.useFakeTimers(), in a `setup` file for all tests'
        : undefined,
    ...without('automock', 'call jest.enableAutomock() in a `setup` file'),
    ...without('resetModules', 'call jest.resetModules() in the beforeEach of a `setup` file'),
    ...without('detectLeaks forceCoverageMatch unmockedModulePathPatterns haste skipFilter skipNodeResolution'),
  };
}

export function carryProjectOptions(carried: Carried, told: Told, rootDir: string): void {
  const files = new JestFiles(carried, rootDir, told);
  carried.set('dialect', 'jest');
  files.carryTestFiles();
  const isOldFormat = (majorVersionOf('jest', carried.root) ?? 30) < 29;
  const snapshotFormat = isOldFormat
    ? { escapeString: true, printBasicPrototype: true, ...toldIn(told.snapshotFormat) }
    : told.snapshotFormat;
  carried.carry({ ...told, snapshotFormat }, carriersFor(carried, files, rootDir), NEEDLESS);
  carryCompilers(carried, told, rootDir);
}
