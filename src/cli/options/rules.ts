import { inspect } from 'node:util';
import { parseGrep } from '../../engine/select/selector';
import { parseTagExpression } from '../../engine/select/tag-expression';
import type { Shard } from '../../events/events';
import { messageOf, UsageError } from '../exit-codes';
import { didYouMean, nearest } from '../nearest';
import type { Config, RunOptions } from './config';

/** Says what is wrong with a value, as the rest of a sentence that starts with its key. */
type Rule = (value: unknown) => string | undefined;

const MAX_TIMER_MS = 2 ** 31 - 1;
export const COVERAGE_MEASURES = ['lines', 'statements', 'functions', 'branches'] as const;
const COVERAGE_REPORTERS =
  'text text-summary html html-spa lcov lcovonly text-lcov cobertura clover json json-summary teamcity none'.split(' ');

function show(value: unknown): string {
  return inspect(value, { depth: 1, maxStringLength: 80, maxArrayLength: 5, breakLength: Infinity });
}

function mustBe(wanted: string, holds: (value: unknown) => boolean): Rule {
  return (value) => (holds(value) ? undefined : `must be ${wanted}, but is ${show(value)}.`);
}

const isText = (value: unknown): value is string => typeof value === 'string' && value.trim() !== '';
const isPackagePattern = (value: unknown): boolean =>
  typeof value === 'string' && /^(?:@[\w.*~-]+\/)?[\w*~-][\w.*~-]*$/.test(value);
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const toggle = mustBe('true or false', (value) => typeof value === 'boolean');
const path = mustBe('a path', isText);
const glob = mustBe('a glob', isText);
const percent = mustBe('a number from 0 to 100', (value) => typeof value === 'number' && value >= 0 && value <= 100);
const output = mustBe('an object with write()', (value) => isObject(value) && typeof value.write === 'function');

function whole(least: number, most: number): Rule {
  const isInRange = (value: unknown): boolean => Number.isInteger(value) && +value! >= least && +value! <= most;
  return mustBe(`a whole number from ${least} to ${most}`, isInRange);
}

function oneOf(names: readonly string[]): Rule {
  const rule = mustBe(`one of ${names.join(', ')}`, (value) => names.includes(value as string));
  return (value) => rule(value)?.concat(typeof value === 'string' ? didYouMean(value, names) : '');
}

function oneOrMore(rule: Rule): Rule {
  return (value) => [value].flat().map(rule).find(Boolean);
}

function parsedBy(wanted: string, parse: (text: string) => unknown): Rule {
  return (value) => {
    if (typeof value !== 'string') return mustBe(wanted, () => false)(value);
    try {
      return void parse(value);
    } catch (error) {
      return `cannot be used. ${messageOf(error)}`;
    }
  };
}

export function parseShard(text: unknown): Shard | undefined {
  const [, index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(String(text))?.map(Number) ?? [];
  return index >= 1 && index <= count ? { index, count } : undefined;
}

const shard = mustBe('I/N with I from 1 to N, as in 2/3', (value) => parseShard(value) !== undefined);
const oneDivision = mustBe(
  'parts of one division, as in 1/3 and 2/3',
  (value) => new Set([value].flat().map((text) => parseShard(text)!.count)).size <= 1,
);
const shards: Rule = (value) => oneOrMore(shard)(value) ?? oneDivision(value);

const thresholds: Rule = (value) => {
  if (!isObject(value)) return percent(value);
  const faults = Object.entries(value).map(([measure, least]) =>
    COVERAGE_MEASURES.some((known) => known === measure)
      ? percent(least ?? 0)?.replace(/^/, `has '${measure}', which `)
      : `has the unknown measure '${measure}'.${didYouMean(measure, COVERAGE_MEASURES)}`,
  );
  return faults.find(Boolean);
};

const nameMappings: Rule = (value) => {
  if (!isObject(value)) return mustBe("an object such as { '^@/(.*)$': '<rootDir>/src/$1' }", isObject)(value);
  const faults = Object.entries(value).map(
    ([pattern, targets]) =>
      parsedBy('a pattern', RegExp)(pattern) ?? oneOrMore(path)(targets)?.replace(/^/, `has '${pattern}', which `),
  );
  return faults.find(Boolean);
};

const environment: Rule = (value) =>
  oneOf(['node', 'jsdom', 'happy-dom'])(value)?.concat(' A custom environment is not supported.');

const FORMAT_OPTIONS =
  'callToJSON compareKeys escapeRegex escapeString indent maxDepth maxWidth min printBasicPrototype printFunctionName';
const snapshotFormat: Rule = (value) => {
  if (!isObject(value)) return mustBe('an object', isObject)(value);
  const plain = mustBe('true, false, null or a number', (it) => it === null || /^(?:boolean|number)$/.test(typeof it));
  const faults = Object.entries(value).map(
    ([key, setting]) =>
      oneOf(FORMAT_OPTIONS.split(' '))(key)?.replace(/^/, 'has a key that ') ??
      plain(setting)?.replace(/^/, `has '${key}', which `),
  );
  return faults.find(Boolean);
};

const tagExpressions = oneOrMore(parsedBy('a tag expression', parseTagExpression));
const isCallableOr = (holds: (value: unknown) => boolean) => (value: unknown) =>
  isText(value) || typeof value === 'function' || holds(value);
const extension = mustBe("an extension or a module's path", isCallableOr(isObject));
const byPathOnly = mustBe("a module's path, since tests run in other processes", isText);

const policiesByTag: Rule = (value) => {
  if (!isObject(value)) return mustBe("policies by tag, as in { unit: { connect: ['localhost'] } }", isObject)(value);
  const { readPolicy } = require('../../extensions/sandbox/policy') as typeof import('../../extensions/sandbox/policy');
  for (const [tag, policy] of Object.entries(value)) {
    try {
      readPolicy(policy as object);
    } catch (error) {
      return `has a policy for '${tag}' that ${messageOf(error)}`;
    }
  }
  return tagExpressions(Object.keys(value));
};

export const configRules: Record<keyof Config, Rule> = {
  include: oneOrMore(glob),
  exclude: oneOrMore(glob),
  // Jest's `-t` takes a name.
  tag: (value) => tagExpressions(value)?.concat(' To select by name, use --grep.'),
  excludeTag: tagExpressions,
  grep: oneOrMore((value) => (value instanceof RegExp ? undefined : parsedBy('text or a pattern', parseGrep)(value))),
  shard: shards,
  durations: oneOrMore(path),
  passWithNoTests: toggle,
  workers: whole(1, 1024),
  maxConcurrency: whole(1, 100_000),
  isolation: oneOf(['loader', 'process']),
  timeout: whole(0, MAX_TIMER_MS),
  retry: whole(0, 1000),
  unhandledRejections: oneOf(['fail', 'warn']),
  bail: toggle,
  shuffle: toggle,
  seed: whole(0, Number.MAX_SAFE_INTEGER),
  typecheck: toggle,
  strictStubs: toggle,
  mockAnswers: oneOf(['undefined', 'empty', 'deep', 'self']),
  sandbox: policiesByTag,
  workerMemory: whole(1, 2 ** 20),
  tsconfig: path,
  setup: oneOrMore(path),
  environment,
  environmentOptions: mustBe('an object', isObject),
  snapshotSerializers: oneOrMore(path),
  snapshotFormat,
  globalSetup: oneOrMore(path),
  globalTeardown: oneOrMore(path),
  extensions: (value) => mustBe('a list', Array.isArray)(value) ?? oneOrMore(extension)(value),
  transform: mustBe(
    "a function or a module's path",
    isCallableOr(() => false),
  ),
  share: oneOrMore(mustBe("a package's name, or a pattern such as '@scope/*'", isPackagePattern)),
  reload: oneOrMore(mustBe("a package's name", isText)),
  cache: toggle,
  traceLoad: toggle,
  vintage: oneOf(['jest', 'mocha']),
  clearMocks: toggle,
  resetMocks: toggle,
  restoreMocks: toggle,
  moduleNameMapper: nameMappings,
  reporter: oneOrMore(
    mustBe(
      'NAME, NAME=FILE or a reporter',
      isCallableOr((value) => isObject(value) && 'onEvent' in value),
    ),
  ),
  junit: oneOrMore(path),
  junitLocations: toggle,
  exceptionLog: oneOrMore(path),
  useCases: oneOrMore(path),
  coverage: toggle,
  coverageReporter: oneOrMore(oneOf(COVERAGE_REPORTERS)),
  coverageDir: path,
  coverageInclude: oneOrMore(glob),
  coverageExclude: oneOrMore(glob),
  minCoverage: thresholds,
};

export const runRules: Record<keyof RunOptions, Rule> = {
  ...configRules,
  root: path,
  files: oneOrMore(path),
  config: (value) => (value === false ? undefined : path(value)),
  updateSnapshots: toggle,
  failed: toggle,
  changed: toggle,
  since: oneOrMore(mustBe('a git branch, tag or commit', (value) => isText(value) && !value.startsWith('-'))),
  extensions: (value) => mustBe('a list', Array.isArray)(value) ?? oneOrMore(byPathOnly)(value),
  transform: byPathOnly,
  signal: mustBe('an AbortSignal', (value) => value instanceof AbortSignal),
  stdout: output,
  stderr: output,
};

/** What other runners call our options, where spelling alone would not lead to them. */
const FOREIGN_NAMES = new Map(
  Object.entries({
    include: ['files', 'spec', 'testMatch'],
    exclude: ['ignore', 'testPathIgnorePatterns'],
    setup: ['require', 'setupFiles', 'setupFilesAfterEnv'],
    environment: ['testEnvironment'],
    workers: ['jobs', 'parallel', 'concurrency'],
    minCoverage: ['coverageThreshold', 'coverageThresholds', 'thresholds'],
    coverageInclude: ['collectCoverageFrom'],
    root: ['cwd', 'rootDir'],
  }).flatMap(([ours, theirs]) => theirs.map((name) => [name, ours])),
);

/** Reports every fault at once. `describe` gives the start of a sentence about one key. */
export function checkOptions(options: object, rules: Record<string, Rule>, describe: (key: string) => string): void {
  const faults = Object.entries(options).flatMap(([key, value]) => {
    if (!Object.hasOwn(rules, key)) {
      const known = Object.keys(rules);
      const meant = known.find((name) => name === FOREIGN_NAMES.get(key)) ?? nearest(key, known);
      const remedy = meant ? `Did you mean '${meant}'?` : `The options are ${known.join(', ')}.`;
      return `${describe(key)} is not an option. ${remedy}`;
    }
    const fault = value === undefined ? undefined : rules[key]!(value);
    return fault === undefined ? [] : `${describe(key)} ${fault}`;
  });
  if (faults.length > 0) throw new UsageError(faults.join('\n'));
}
