import { join } from 'node:path';
import { isFile, readSource } from '../../system/files';
import { projectPath } from '../../system/paths';
import { describeThrow, UsageError } from '../exit-codes';
import { parseCommentedJson } from '../options/commented-json';
import { importModule } from '../options/import-module';

/** Another tool's settings, by its own names. */
export type Told = Record<string, unknown>;

export function textsOf(value: unknown): string[] {
  return value === undefined || value === null || value === false ? [] : [value].flat().map(String);
}

export function firstFile(root: string, names: readonly string[]): string | undefined {
  return names.map((name) => join(root, name)).find(isFile);
}

async function evaluate(path: string): Promise<unknown> {
  if (/\.jsonc?$/.test(path)) return parseCommentedJson(readSource(path));
  if (!/\.[cm]?[jt]s$/.test(path)) return (require('yaml') as typeof import('yaml')).parse(readSource(path)) ?? {};
  const exported = await importModule(path);
  const value = exported.default ?? exported;
  return typeof value === 'function' ? value() : value;
}

/** Reads JSON, YAML, or a module that exports the settings or a function that gives them. */
export async function readTold(path: string, root: string): Promise<Told> {
  try {
    const told = await evaluate(path);
    if (typeof told === 'object' && told !== null && !Array.isArray(told)) return { ...told };
    throw new Error('It holds no object.');
  } catch (error) {
    const remedy = 'Mend it, or install what it imports, and run init again.';
    throw new UsageError(`Cannot load ${projectPath(root, path)}: ${describeThrow(error, root)}\n${remedy}`);
  }
}
