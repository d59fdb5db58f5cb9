import { dirname, join, resolve } from 'node:path';
import { projectPath } from '../../system/paths';
import { isFile, readSource } from '../../system/files';
import { describeThrow, UsageError } from '../exit-codes';
import { checkOptions } from './check';
import { parseCommentedJson } from './commented-json';
import type { Config } from './config';
import { importModule } from './import-module';

const CONFIG_NAMES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json'].map((ending) => `annot-test.config.${ending}`);
const MANIFEST_KEY = 'annot-test';

export interface ConfigFile {
  readonly path: string;
  readonly values: Config;
  /** The file, and the project files that it imports. */
  readonly sources: readonly string[];
  /** The variables that it set as it loaded. */
  readonly env: Readonly<Record<string, string>>;
}

export function isConfigName(name: string): boolean {
  return CONFIG_NAMES.includes(name);
}

function readJson(path: string): unknown {
  const text = readSource(path);
  if (!path.endsWith('package.json')) return parseCommentedJson(text);
  return (JSON.parse(text) as Record<string, unknown> | null)?.[MANIFEST_KEY];
}

function candidatesIn(folder: string): string[] {
  return [...CONFIG_NAMES, 'package.json'].map((name) => join(folder, name)).filter(isFile);
}

/** The files that could hold the configuration, in the nearest folder that has one. */
function candidatesFrom(folder: string): string[] {
  const found = candidatesIn(folder);
  return found.length > 0 || dirname(folder) === folder ? found : candidatesFrom(dirname(folder));
}

async function readModule(
  path: string,
  cacheFolder: string | undefined,
  sources: string[],
): Promise<[unknown, ConfigFile['env']]> {
  const before = { ...process.env };
  const { default: values } = await importModule(path, { cacheFolder, onUse: (used) => void sources.push(used) });
  return [
    values,
    Object.fromEntries(
      Object.entries(process.env).filter(([name, value]) => before[name] !== value),
    ) as ConfigFile['env'],
  ];
}

async function loadOneOf(
  candidates: readonly string[],
  root: string,
  cacheFolder: string | undefined,
): Promise<ConfigFile | undefined> {
  const found: ConfigFile[] = [];
  for (const path of candidates) {
    const shown = projectPath(root, path);
    if (!isFile(path)) throw new UsageError(`The configuration file ${shown} does not exist. Check its path.`);
    const sources = [path];
    let values: unknown;
    let env: ConfigFile['env'];
    try {
      [values, env] = path.endsWith('.json') ? [readJson(path), {}] : await readModule(path, cacheFolder, sources);
    } catch (error) {
      throw new UsageError(`Cannot load ${shown}: ${describeThrow(error, root)}`);
    }
    const isManifest = path.endsWith('package.json');
    if (isManifest && values === undefined) continue;
    if (typeof values !== 'object' || values === null || Array.isArray(values)) {
      const remedy = isManifest
        ? `"${MANIFEST_KEY}" must be an object, as in { "timeout": 10000 }.`
        : 'Export the options as an object: export default defineConfig({ timeout: 10000 }).';
      throw new UsageError(`${shown} holds no configuration. ${remedy}`);
    }
    checkOptions(values, 'configuration', (key) => `${shown}: '${key}'${isManifest ? ` under "${MANIFEST_KEY}"` : ''}`);
    found.push({ path, values, sources, env });
  }
  if (found.length < 2) return found[0];
  const names = found.map(({ path }) => projectPath(root, path)).join(' and ');
  throw new UsageError(`${names} each hold a configuration. Keep one, or choose with --config.`);
}

export function loadConfigFile(
  root: string,
  named: string | undefined,
  cacheFolder: string | undefined,
): Promise<ConfigFile | undefined> {
  return loadOneOf(named === undefined ? candidatesFrom(root) : [resolve(root, named)], root, cacheFolder);
}

/** Loads the one at a path or in a folder, as a run in its own folder would. The variables that it sets stay its own. */
export async function loadProjectConfig(
  path: string,
  root: string,
  cacheFolder: string | undefined,
): Promise<ConfigFile | undefined> {
  const candidates = isFile(path) ? [path] : candidatesIn(path);
  if (candidates.every((candidate) => candidate.endsWith('.json'))) return loadOneOf(candidates, root, cacheFolder);
  const [folder, env] = [process.cwd(), { ...process.env }];
  const { isMainThread } = process.getBuiltinModule('node:worker_threads');
  // A thread has no working folder of its own.
  const enter = (to: string): void => void (isMainThread && process.chdir(to));
  enter(dirname(candidates[0]!));
  try {
    return await loadOneOf(candidates, root, cacheFolder);
  } finally {
    enter(folder);
    for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
    Object.assign(process.env, env);
  }
}
