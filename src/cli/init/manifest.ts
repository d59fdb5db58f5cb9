import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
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
    throw new UsageError(`Cannot read package.json: ${messageOf(error)}. Mend it, and run init again.`);
  }
}

export function declaredVersion({ dependencies, devDependencies }: Manifest, name: string): string | undefined {
  return devDependencies?.[name] ?? dependencies?.[name];
}
