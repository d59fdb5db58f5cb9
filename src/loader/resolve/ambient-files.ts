import { dirname, resolve } from 'node:path';
import { readSource } from '../files';
import type { Tsconfig } from './tsconfig';

const found = new WeakMap<Tsconfig, Map<string, string>>();

function declaresGlobals(text: string): boolean {
  return /^declare global\b/m.test(text) || !/^(?:import|export)\b/m.test(text);
}

/** The declaration files of a project that add global names, each with its text. */
export function ambientFilesOf(tsconfig: Tsconfig | undefined): Map<string, string> {
  if (!tsconfig) return new Map();
  let files = found.get(tsconfig);
  if (!files) {
    const glob = require('fast-glob') as typeof import('fast-glob');
    const options = { cwd: dirname(tsconfig.path), followSymbolicLinks: false, suppressErrors: true };
    const paths = glob
      .sync('**/*.d.ts', { ...options, ignore: ['**/node_modules/**', '**/.*/**'] })
      .map((path) => resolve(options.cwd, path))
      .filter((path) => tsconfig.includes(path));
    files = new Map(paths.map((path) => [path, readSource(path)] as const).filter(([, text]) => declaresGlobals(text)));
    found.set(tsconfig, files);
  }
  return files;
}
