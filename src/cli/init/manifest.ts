import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectPath } from '../../system/paths';
import { foldersAbove } from '../changes/tsconfig-chain';
import { messageOf, UsageError } from '../exit-codes';

export interface Manifest extends Record<string, unknown> {
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export interface ManifestFile {
  readonly text: string;
  readonly values: Manifest;
}

export function readManifest(root: string): ManifestFile {
  const path = join(root, 'package.json');
  try {
    const text = existsSync(path) ? readFileSync(path, 'utf8') : '{\n  "private": true\n}\n';
    const values: unknown = JSON.parse(text.replace(/^\ufeff/, ''));
    if (typeof values === 'object' && values !== null && !Array.isArray(values)) return { text, values: { ...values } };
    throw new Error('it is not an object');
  } catch (error) {
    throw new UsageError(
      `Cannot read ${projectPath(process.cwd(), path)}: ${messageOf(error)}. Mend it, and run init again.`,
    );
  }
}

export const manifestOf = (folder: string): Manifest => readManifest(folder).values;

export function scriptsIn(folder: string): Readonly<Record<string, string>> {
  const scripts = Object.entries(Object(manifestOf(folder).scripts) as object);
  return Object.fromEntries(scripts.filter(([, text]) => typeof text === 'string'));
}

/** The first number of the version that the folder's package or one above it asks for, or else has installed. */
export function majorVersionOf(name: string, start: string): number | undefined {
  const versions = foldersAbove(join(start, 'package.json')).flatMap((folder) => {
    const { dependencies, devDependencies } = manifestOf(folder);
    return [devDependencies?.[name] ?? dependencies?.[name], manifestOf(join(folder, 'node_modules', name)).version];
  });
  return versions.flatMap((version) => /^[\^~>=v]*(\d+)/.exec(String(version))?.[1] ?? []).map(Number)[0];
}

/** Keeps the file's indentation and line ends. */
export function withScripts({ text, values }: ManifestFile, scripts: Readonly<Record<string, string>>): string {
  const indentation = /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2;
  const json = JSON.stringify({ ...values, scripts: { ...values.scripts, ...scripts } }, null, indentation);
  return `${json}\n`.replaceAll('\n', text.includes('\r\n') ? '\r\n' : '\n');
}
