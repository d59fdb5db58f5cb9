// The `test` options that each of Vitest's projects has for itself.
import { join, resolve } from 'node:path';
import { statOf } from '../../../system/files';
import { environmentNamed } from '../../../worker/page/choose-environment';
import { DEFAULT_TEST_FILES } from '../../files/project-files';
import { isObject } from '../../options/rules';
import { alsoOff, without, type Carried, type Carrier, type Carriers, type OptionName } from '../carried';
import { allCodeIn, listPassedOver, matching } from '../test-files';
import { escapeExpression, textsOf, toldIn, type Told } from '../told';
import { variableBehind } from '../variables';
import { versionOf } from './config';
import { defaultExcludeOf } from './stand-ins';
import { carryAliases } from './vite-options';

/** What is read elsewhere, and what only concerns Vitest's own working or output. */
const NEEDLESS =
  /^(?:_|name|root|dir|include|exclude|globals|isolate|pool|vmMemoryLimit|deps|server|cache|threads|teardownTimeout|slowTestThreshold|logHeapUsage|disableConsoleIntercept|printConsoleTrace|expandSnapshotDiff|includeTaskLocation|diff|chaiConfig|attachmentsDir|experimental|inspect\w*|testTransformMode|transformMode)$/;

function carryFiles(carried: Carried, told: Told, filters: readonly string[]): void {
  const moved = (glob: string): string => carried.globFrom(resolve(carried.root, String(told.dir ?? '.')), glob);
  const include = textsOf(told.include ?? DEFAULT_TEST_FILES).map(moved);
  const usual = defaultExcludeOf(versionOf(carried.root)).filter((glob) =>
    statOf(join(carried.root, glob.split('/')[1]!)),
  );
  const exclude = textsOf(told.exclude ?? usual)
    .filter((glob) => !/^(?:\*\*\/)?(?:node_modules|\.git)(?:\/\*\*)?$/.test(glob))
    .map(moved);
  // Vitest looks for each in the file's path.
  const wanted = filters
    .map((text) => carried.pathTo(resolve(carried.context.project.root, text)))
    .map((path, index) => (path.startsWith('..') ? filters[index]! : path));
  if (wanted.length > 0 && !wanted.includes('.'))
    exclude.push(`iregex:^(?!.*(?:${wanted.map(escapeExpression).join('|')}))`);
  carried.set('include', include.length > 0 ? include : '!**');
  carried.set('exclude', exclude);
  listPassedOver(
    carried,
    matching(carried, [...include, ...exclude.map((glob) => `!${glob}`)], allCodeIn(carried.root)),
  );
}

function carriersFor(carried: Carried, told: Told): Carriers {
  const same: Carrier = (value, key) => carried.set(key as OptionName, value);
  const modules =
    (ours: OptionName): Carrier =>
    (value) =>
      carried.addModules(ours, textsOf(value), carried.root);
  return {
    setupFiles: modules('setup'),
    globalSetup: modules('globalSetup'),
    snapshotSerializers: modules('snapshotSerializers'),
    snapshotFormat: same,
    alias: (value) => carryAliases(carried, value),
    env: (value) =>
      carried.addVariables(
        Object.fromEntries(
          Object.entries(value as Told).flatMap(([name, text]) => (text === undefined ? [] : [[name, String(text)]])),
        ),
      ),
    provide(value) {
      const isKept = ([, given]: [string, unknown]): boolean => !variableBehind(given, carried.source, carried.root);
      const entries = Object.entries(value as Told);
      const others = entries
        .filter((entry) => !isKept(entry))
        .map(([name]) => name)
        .join(', ');
      const fault = carried.set('provide', Object.fromEntries(entries.filter(isKept)));
      return (
        fault ?? (others && `${others} comes from a variable, which may be a secret; provide it in a global set-up`)
      );
    },
    testTimeout: carried.as('timeout', (value) => (value === Infinity ? 0 : Number(value))),
    hookTimeout: carried.as('hookTimeout', (value) => (value === Infinity ? 0 : Number(value))),
    retry: (value, key) =>
      isObject(value)
        ? carried.within({ count: carried.as('retry', Number) })(value, key)
        : carried.set('retry', Number(value)),
    maxConcurrency: carried.as('maxConcurrency', Number),
    dom: carried.as('environment', () => 'happy-dom'),
    environment(value) {
      const name = environmentNamed(String(value));
      if (!name) return `${String(value)} is a custom environment; move what it prepares to a \`setup\` file`;
      if (name !== 'node') carried.set('environment', name);
    },
    environmentOptions: carried.within(
      { [told.environment === 'happy-dom' || told.dom ? 'happyDOM' : 'jsdom']: carried.as('environmentOptions') },
      /^(?:jsdom|happyDOM)$/,
    ),
    clearMocks: same,
    mockReset: carried.as('resetMocks'),
    restoreMocks: same,
    unstubGlobals: same,
    unstubEnvs: same,
    testNamePattern: carried.as('grep', (pattern) =>
      pattern instanceof RegExp ? String(pattern) : `/${String(pattern)}/`,
    ),
    dangerouslyIgnoreUnhandledErrors: carried.as('unhandledRejections', () => 'warn'),
    typecheck: (value, key) =>
      toldIn(value).enabled
        ? carried.within(
            {
              enabled: carried.as('typecheck'),
              checker: (name) => (name === 'tsc' ? undefined : 'types are checked by tsc'),
              ...without('only ignoreSourceErrors tsconfig', 'tsc checks all that tsconfig.json includes'),
            },
            /^(?:include|exclude|allowJs|spawnTimeout)$/,
          )(value, key)
        : undefined,
    browser: (value) =>
      toldIn(value).enabled || toldIn(value).name
        ? 'there is no browser mode; keep Vitest for these tests, or use the environment jsdom'
        : undefined,
    css: (value) =>
      isObject(value) && String(Object.keys(value)) === 'include' && textsOf(value.include).length === 0
        ? undefined
        : 'stylesheets are not processed',
    expect: carried.within(without('requireAssertions poll')),
    ...without('benchmark bench', 'benchmarks do not run; keep Vitest for them'),
    ...without('includeSource', 'tests within source files do not run; move them to test files'),
    ...without('environmentMatchGlobs poolMatchGlobs', 'make each group one of `projects`'),
    ...without('fakeTimers', 'give these to vi.useFakeTimers()'),
    allowOnly: alsoOff((value) => (value ? '`.only` fails the run on CI' : '`.only` fails the run on CI alone')),
  };
}

export function carryProjectOptions(carried: Carried, told: Told, filters: readonly string[]): void {
  carried.set('dialect', 'vitest');
  if (!told.globals) carried.set('globals', false);
  carryFiles(carried, told, filters);
  carried.carry(told, carriersFor(carried, told), NEEDLESS);
}
