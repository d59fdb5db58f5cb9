// The types of the options, each as a check of a value and as a TypeScript type.
import { inspect } from 'node:util';
import type { Reporter, ReporterContext, ReporterFactory } from '../../../reporters/reporter';
import type { ExtensionSource } from '../../api/extension';
import { parseGrep } from '../../engine/select/selector';
import { parseTagExpression } from '../../engine/select/tag-expression';
import type { Shard } from '../../events/events';
import type { SandboxPolicy } from '../../extensions/sandbox/policy';
import type { Transform } from '../../loader/transform';
import type { TextOutput } from '../environment';
import { messageOf } from '../exit-codes';
import { checkPattern } from '../files/path-expressions';
import { didYouMean } from '../nearest';

/** Says what is wrong with a value, as the rest of a sentence that starts with its key. */
type Check = (value: unknown) => string | undefined;

export interface Rule<Value = unknown> extends Check {
  /** How its flag is read: with no value, as a number, or any number of times. Otherwise as text. */
  readonly form?: 'switch' | 'number' | 'list';
  /** Never set. */
  readonly type?: Value;
}

export type OneOrMore<Value> = Value | readonly Value[];

/** `NAME`, `NAME=FILE`, a module's path in place of the name, or the reporter itself. */
export type ReporterChoice = string | Reporter | ReporterFactory | (new (context: ReporterContext) => Reporter);

/** For each measure, the least percentage. A negative number is the most items that may be uncovered. */
export interface CoverageLimits {
  lines?: number;
  statements?: number;
  functions?: number;
  branches?: number;
  /** Each file must meet the limits on its own. */
  perFile?: boolean;
}

/** Limits for all files, and under a glob or a path those for some. */
export interface CoverageThresholds extends CoverageLimits {
  [glob: string]: CoverageLimits | number | boolean | undefined;
}

const MAX_TIMER_MS = 2 ** 31 - 1;
export const COVERAGE_MEASURES = ['lines', 'statements', 'functions', 'branches'] as const;
const COVERAGE_REPORTERS =
  'text text-summary html html-spa lcov lcovonly text-lcov cobertura clover json json-summary teamcity none'.split(' ');

function show(value: unknown): string {
  return inspect(value, { depth: 1, maxStringLength: 80, maxArrayLength: 5, breakLength: Infinity });
}

function inForm<Value>(form: Rule['form'], check: Check): Rule<Value> {
  return Object.assign((value: unknown) => check(value), { form });
}

export function mustBe<Value>(wanted: string, holds: (value: unknown) => boolean): Rule<Value> {
  return (value) => (holds(value) ? undefined : `must be ${wanted}, but is ${show(value)}.`);
}

const isText = (value: unknown): value is string => typeof value === 'string' && value.trim() !== '';
const isPackagePattern = (value: unknown): boolean =>
  typeof value === 'string' && /^(?:@[\w.*~-]+\/)?[\w*~-][\w.*~-]*$/.test(value);
export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const toggle = inForm<boolean>(
  'switch',
  mustBe('true or false', (value) => typeof value === 'boolean'),
);
export const path = mustBe<string>('a path', isText);
export const paths = oneOrMore(path);
export const globs = oneOrMore<string | RegExp>((value) =>
  value instanceof RegExp
    ? undefined
    : (mustBe('a glob or a regular expression', isText)(value) ?? parsedBy('a glob', checkPattern)(value)),
);
export const anyObject = mustBe<Readonly<Record<string, unknown>>>('an object', isObject);
export const output = mustBe<TextOutput>(
  'an object with write()',
  (value) => isObject(value) && typeof value.write === 'function',
);
export const milliseconds = whole(0, MAX_TIMER_MS);
const percent = mustBe('a number from 0 to 100', (value) => typeof value === 'number' && value >= 0 && value <= 100);

export function whole(least: number, most: number): Rule<number> {
  const isInRange = (value: unknown): boolean => Number.isInteger(value) && +value! >= least && +value! <= most;
  return inForm('number', mustBe(`a whole number from ${least} to ${most}`, isInRange));
}

export function oneOf<const Name extends string>(names: readonly Name[]): Rule<Name> {
  const rule = mustBe(`one of ${names.join(', ')}`, (value) => names.includes(value as Name));
  return (value) => rule(value)?.concat(typeof value === 'string' ? didYouMean(value, names) : '');
}

export function oneOrMore<Value>(rule: Rule<Value>): Rule<OneOrMore<Value>> {
  return inForm('list', (value) => [value].flat().map(rule).find(Boolean));
}

export function listOnly<Value>(rule: Rule<Value>): Rule<readonly Value[]> {
  return (value) => mustBe('a list', Array.isArray)(value) ?? oneOrMore(rule)(value);
}

/** Adds a sentence to what the rule says. */
export function advising<Value>(rule: Rule<Value>, advice: string): Rule<Value> {
  return inForm(rule.form, (value) => rule(value)?.concat(' ', advice));
}

function parsedBy(wanted: string, parse: (text: string) => unknown): Rule<string> {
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
export const shards = inForm<OneOrMore<string>>('list', (value) => oneOrMore(shard)(value) ?? oneDivision(value));

export const percentage = inForm<number>('number', percent);

const limit = mustBe(
  'a number from 0 to 100, or a negative whole number',
  (value) => !percent(value) || (Number.isInteger(value) && +value! < 0),
);
const LIMIT_KEYS: readonly string[] = [...COVERAGE_MEASURES, 'perFile'];

function faultInLimit(key: string, value: unknown): string | undefined {
  if (!LIMIT_KEYS.includes(key)) return `has the unknown measure '${key}'.${didYouMean(key, LIMIT_KEYS)}`;
  return value === undefined
    ? undefined
    : (key === 'perFile' ? toggle : limit)(value)?.replace(/^/, `has '${key}', which `);
}

function faultInGlob(glob: string, limits: unknown): string | undefined {
  if (glob === 'global') return 'is no glob. Write its limits at the top, as in { lines: 80 }.';
  if (!isObject(limits)) return 'is no measure. A glob takes limits, as in { lines: 80 }.';
  const fault = Object.entries(limits)
    .map(([key, value]) => faultInLimit(key, value))
    .find(Boolean);
  return fault ?? (COVERAGE_MEASURES.some((measure) => limits[measure] !== undefined) ? undefined : 'sets no limit.');
}

export const thresholds = inForm<number | CoverageLimits | CoverageThresholds>('number', (value) => {
  if (!isObject(value)) return percent(value);
  const faults = Object.entries(value).map(([key, given]) =>
    LIMIT_KEYS.includes(key) || (!isObject(given) && /^\w*$/.test(key))
      ? faultInLimit(key, given)
      : faultInGlob(key, given)?.replace(/^/, `has '${key}', which `),
  );
  return faults.find(Boolean);
});

export const nameMappings: Rule<Readonly<Record<string, OneOrMore<string>>>> = (value) => {
  if (!isObject(value)) return mustBe("an object such as { '^@/(.*)$': '<rootDir>/src/$1' }", isObject)(value);
  const faults = Object.entries(value).map(
    ([pattern, targets]) =>
      parsedBy('a pattern', RegExp)(pattern) ?? oneOrMore(path)(targets)?.replace(/^/, `has '${pattern}', which `),
  );
  return faults.find(Boolean);
};

const globalName = mustBe("a name such as __VERSION__ or 'import.meta.env.STAGE'", (name) =>
  /^[\p{L}_$][\p{L}\d_$]*(?:\.[\p{L}\d_$]+)*$/u.test(name as string),
);
export const definitions: Rule<Readonly<Record<string, string>>> = (value) => {
  if (!isObject(value)) return mustBe(`an object such as { __VERSION__: '"1.2"' }`, isObject)(value);
  const code = parsedBy('the code of a value, as text', (text) => new Function(`return (${text}\n)`));
  const faults = Object.entries(value).map(
    ([name, text]) =>
      globalName(name)?.replace(/^/, 'has a key that ') ?? code(text)?.replace(/^/, `has '${name}', which `),
  );
  return faults.find(Boolean);
};

const FORMAT_OPTIONS =
  'callToJSON compareKeys escapeRegex escapeString indent maxDepth maxWidth min printBasicPrototype printFunctionName';
export const snapshotFormat: Rule<Readonly<Record<string, boolean | number | null>>> = (value) => {
  if (!isObject(value)) return mustBe('an object', isObject)(value);
  const plain = mustBe('true, false, null or a number', (it) => it === null || /^(?:boolean|number)$/.test(typeof it));
  const faults = Object.entries(value).map(
    ([key, setting]) =>
      oneOf(FORMAT_OPTIONS.split(' '))(key)?.replace(/^/, 'has a key that ') ??
      plain(setting)?.replace(/^/, `has '${key}', which `),
  );
  return faults.find(Boolean);
};

export const tagExpressions = oneOrMore(parsedBy('a tag expression', parseTagExpression));
const isCallableOr = (holds: (value: unknown) => boolean) => (value: unknown) =>
  isText(value) || typeof value === 'function' || holds(value);
export const extensions = listOnly(
  mustBe<ExtensionSource | string>("an extension or a module's path", isCallableOr(isObject)),
);
export const transform = mustBe<Transform | string>(
  "a function or a module's path",
  isCallableOr(() => false),
);
export const byPathOnly = mustBe<string>("a module's path, since tests run in other processes", isText);
export const reporters = oneOrMore(
  mustBe<ReporterChoice>(
    'NAME, NAME=FILE or a reporter',
    isCallableOr((value) => isObject(value) && 'onEvent' in value),
  ),
);
export const coverageReporters = oneOrMore(oneOf(COVERAGE_REPORTERS));
export const namePatterns = oneOrMore<string | RegExp>((value) =>
  value instanceof RegExp ? undefined : parsedBy('text or a pattern', parseGrep)(value),
);
export const packagePatterns = oneOrMore(
  mustBe<string>("a package's name, or a pattern such as '@scope/*'", isPackagePattern),
);
export const packageNames = oneOrMore(mustBe<string>("a package's name", isText));
export const gitReferences = oneOrMore(
  mustBe<string>('a git branch, tag or commit', (value) => isText(value) && !value.startsWith('-')),
);
export const names = oneOrMore(mustBe<string>('a name', isText));
export const projectName = mustBe<string>(
  "a name without '::' and '*'",
  (value) => isText(value) && !/::|\*/.test(value),
);
export const projects = listOnly(
  mustBe<string | object>(
    "a path, a glob, or an object with a name, as in { name: 'unit', include: 'test/unit' }",
    (value) =>
      isText(value) || (isObject(value) && isText(value.name) && (value.root === undefined || isText(value.root))),
  ),
);
export const variables = mustBe<Readonly<Record<string, string | number | boolean>>>(
  "variables and their values, as in { TZ: 'UTC' }",
  (value) => isObject(value) && Object.values(value).every((one) => /^(?:string|number|boolean)$/.test(typeof one)),
);
export const pathOrNone: Rule<string | false> = (value) => (value === false ? undefined : path(value));
export const abortSignal = mustBe<AbortSignal>('an AbortSignal', (value) => value instanceof AbortSignal);
/** The parser reads what follows its `=`. */
export const debuggerAddress = inForm<string>('switch', () => undefined);

export const policiesByTag: Rule<Record<string, SandboxPolicy>> = (value) => {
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
