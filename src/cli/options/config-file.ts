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
}

export function isConfigName(name: string): boolean {
  return CONFIG_NAMES.includes(name);
}

function readJson(path: string): unknown {
  const text = readSource(path);
  if (!path.endsWith('package.json')) return parseCommentedJson(text);
  return (JSON.parse(text) as Record<string, unknown> | null)?.[MANIFEST_KEY];
}

/** The files that could hold the configuration, in the nearest folder that has one. */
function candidatesFrom(folder: string): string[] {
  const found = [...CONFIG_NAMES, 'package.json'].map((name) => join(folder, name)).filter(isFile);
  return found.length > 0 || dirname(folder) === folder ? found : candidatesFrom(dirname(folder));
}

export async function loadConfigFile(
  root: string,
  named: string | undefined,
  cacheFolder: string | undefined,
): Promise<ConfigFile | undefined> {
  const found: ConfigFile[] = [];
  for (const path of named === undefined ? candidatesFrom(root) : [resolve(root, named)]) {
    const shown = projectPath(root, path);
    if (!isFile(path)) throw new UsageError(`The configuration file ${shown} does not exist. Check its path.`);
    const sources = [path];
    let values: unknown;
    try {
      const onUse = (used: string): void => void sources.push(used);
      values = path.endsWith('.json') ? readJson(path) : (await importModule(path, { cacheFolder, onUse })).default;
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
    found.push({ path, values, sources });
  }
  if (found.length < 2) return found[0];
  const names = found.map(({ path }) => projectPath(root, path)).join(' and ');
  throw new UsageError(`${names} each hold a configuration. Keep one, or choose with --config.`);
}
