// Finds and reads what Jest would.
import { dirname, join, resolve } from 'node:path';
import { isFile, statOf } from '../../../system/files';
import { foldersAbove } from '../../changes/tsconfig-chain';
import { UsageError } from '../../exit-codes';
import { findModule } from '../../options/import-module';
import { manifestOf } from '../manifest';
import type { Carried } from '../carried';
import { COMPILERS } from '../compilers';
import { readFlags, type Grammar } from '../script/flags';
import { evaluate, firstFile, textsOf, toldIn, type Told } from '../told';

export const CONFIG_NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'json'].map((ending) => `jest.config.${ending}`);

const GRAMMAR: Grammar = {
  aliases: {
    c: 'config',
    i: 'runInBand',
    w: 'maxWorkers',
    b: 'bail',
    t: 'testNamePattern',
    u: 'updateSnapshot',
    o: 'onlyChanged',
    f: 'onlyFailures',
    e: 'expand',
    env: 'testEnvironment',
    coverage: 'collectCoverage',
  },
  takesValue:
    /^(?:config|max\w+|rootDir|preset|test(?!LocationInResults)[A-Z]\w+|collectCoverageFrom|coverage[A-Z]\w+|global\w+|outputFile|cacheDirectory|changedSince|filter|haste|moduleNameMapper|notifyMode|prettierPath|resolver|runner|shard|seed|transform|openHandlesTimeout|workerIdleMemoryLimit)$/,
  takesList:
    /^(?:roots|reporters|\w*[pP]rojects|setupFiles\w*|snapshotSerializers|test(?:Match|Regex|PathPatterns?)|\w+(?:Ignore|ModulePath)Patterns|coverageReporters|module(?:Directories|FileExtensions|Paths))$/,
};

export interface JestConfig {
  readonly told: Told;
  readonly rootDir: string;
  /** Absent for an object among the projects, or JSON in a flag. */
  readonly path?: string;
}

export function jestFlags(args: readonly string[]): Told {
  const spelled = args.flatMap((arg, index) =>
    /^(?:--bail|-b)$/.test(args[index - 1] ?? '') && /^\d+$/.test(arg) ? `--bail=${arg}` : arg,
  );
  const parsed = (key: string, value: unknown): unknown =>
    typeof value === 'string' && /^(?:\{"|\["|\{\s)/.test(value) && key !== '_' ? JSON.parse(value) : value;
  return Object.fromEntries(
    Object.entries(readFlags(spelled, GRAMMAR)).map(([key, value]) => [key, parsed(key, value)]),
  );
}

/** `named` is a file, or the folder from which Jest looks for one. */
export function configPathFor(named: string): string {
  if (!statOf(named))
    throw new UsageError(`Jest is told to use ${named}, which does not exist. Mend that, and run init again.`);
  if (isFile(named)) return named;
  const found = foldersAbove(join(named, 'package.json')).map((folder) =>
    firstFile(folder, [...CONFIG_NAMES, 'package.json']),
  );
  const path = found.find(Boolean) ?? join(named, 'package.json');
  const { jest } = path.endsWith('package.json') ? manifestOf(dirname(path)) : {};
  return typeof jest === 'string' ? resolve(dirname(path), jest) : path;
}

export function configOf(told: Told, folder: string, path?: string): JestConfig {
  return { told, path, rootDir: resolve(folder, String(told.rootDir ?? '.').replace('<rootDir>', '.')) };
}

export async function readConfig(carried: Carried, path: string): Promise<JestConfig> {
  if (!path.endsWith('package.json'))
    return configOf(await carried.read(path, evaluate, { NODE_ENV: 'test' }), dirname(path), path);
  const { jest } = manifestOf(dirname(path));
  if (jest) carried.sources.push(path);
  return configOf(toldIn(jest), dirname(path), path);
}

export async function withPreset(carried: Carried, told: Told, rootDir: string): Promise<Told> {
  if (typeof told.preset !== 'string' || COMPILERS.test(told.preset)) return told;
  const name = told.preset.replace('<rootDir>', rootDir);
  const path = [`${name}/jest-preset`, `${name}/jest-preset.json`, name]
    .map((it) => findModule(it, rootDir))
    .find(Boolean);
  if (!path) return (carried.leave('preset', `${told.preset} cannot be found`), told);
  const preset = await carried.read(path);
  const merged = { ...preset, ...told };
  for (const key of ['setupFiles', 'setupFilesAfterEnv', 'modulePathIgnorePatterns'])
    merged[key] = [...textsOf(preset[key]), ...textsOf(told[key])];
  for (const key of ['moduleNameMapper', 'transform', 'globals'])
    merged[key] = { ...toldIn(told[key]), ...toldIn(preset[key]), ...toldIn(told[key]) };
  return merged;
}
