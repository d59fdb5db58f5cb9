import { join } from 'node:path';
import { isFile, readSource } from '../../system/files';
import { foldersAbove } from '../changes/tsconfig-chain';
import { parseCommentedJson } from '../options/commented-json';
import { importModule } from '../options/import-module';

/** Another tool's settings, by its own names. */
export type Told = Record<string, unknown>;

export function textsOf(value: unknown): string[] {
  return value === undefined || value === null || value === false ? [] : [value].flat().map(String);
}

export function toldIn(value: unknown): Told {
  return typeof value === 'object' ? { ...value } : {};
}

export function escapeExpression(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function firstFile(folder: string, names: readonly string[]): string | undefined {
  return names.map((name) => join(folder, name)).find(isFile);
}

export function nearestFile(start: string, names: readonly string[]): string | undefined {
  return foldersAbove(join(start, 'package.json'))
    .map((folder) => firstFile(folder, names))
    .find(Boolean);
}

/** Reads JSON, YAML, or a module that exports the settings or a function that gives them. */
export async function evaluate(path: string, onUse: (path: string) => void): Promise<unknown> {
  if (/\.jsonc?$/.test(path)) return parseCommentedJson(readSource(path));
  if (!/\.[cm]?[jt]s$/.test(path)) return (require('yaml') as typeof import('yaml')).parse(readSource(path)) ?? {};
  const exported = await importModule(path, { onUse });
  const value = exported.default ?? exported;
  return typeof value === 'function' ? value() : value;
}
