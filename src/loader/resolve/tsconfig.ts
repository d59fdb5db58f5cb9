import { dirname, join, resolve } from 'node:path';
import type { FileMatcher, PathsMatcher, TsConfigJson, TsConfigResult } from 'get-tsconfig';
import { withRealFs } from '../../system/real-fs';
import { isFile, readSource } from '../../system/files';
import { errorAt } from '../load-error';
import { placesOf } from './installed';
import { readManifest } from './manifests';

const library = (): typeof import('get-tsconfig') => require('get-tsconfig') as typeof import('get-tsconfig');

/** get-tsconfig reads UTF-8 only. It asks its cache first, so this one answers with the decoded text. */
class DecodingCache extends Map<string, string> {
  override get(key: string): string | undefined {
    const path = /^readFileSync:(.*):utf8$/s.exec(key)?.[1];
    return path !== undefined && isFile(path) ? readSource(path) : super.get(key);
  }
}

/** TypeScript 6 changed some defaults. They hold where the project has installed that version or a later one. */
function defaultsFor(tsconfig: string): TsConfigJson.CompilerOptions {
  const version = [...placesOf('typescript', tsconfig)].map(readManifest).find(Boolean)?.version;
  return parseInt(String(version)) >= 6
    ? { strict: true, alwaysStrict: true, target: 'esnext', esModuleInterop: true }
    : {};
}

export class Tsconfig {
  readonly options: TsConfigJson.CompilerOptions;
  readonly mapPaths: PathsMatcher | null;
  private readonly parsed: TsConfigResult;
  private matcher?: FileMatcher;

  constructor(readonly path: string) {
    try {
      this.parsed = { path, config: withRealFs(() => library().parseTsconfig(path, new DecodingCache())) };
      this.mapPaths = library().createPathsMatcher(this.parsed);
    } catch (error) {
      const message = `Cannot use ${path}: ${(error as Error).message}\nMend it, or name another with --tsconfig.`;
      throw errorAt(new Error(message), { path, line: 1, column: 1 });
    }
    this.options = { ...defaultsFor(path), ...this.parsed.config.compilerOptions };
  }

  get references(): string[] {
    return (this.parsed.config.references ?? [])
      .map((reference) => resolve(dirname(this.path), reference.path))
      .map((path) => (isFile(path) ? path : join(path, 'tsconfig.json')))
      .filter(isFile);
  }

  get fileLists(): Pick<TsConfigJson, 'files' | 'include' | 'exclude'> {
    return this.parsed.config;
  }

  /** One that only lists other projects. */
  get isSolution(): boolean {
    const { files, include } = this.parsed.config;
    return (files ?? include) !== undefined && !files?.length && !include?.length;
  }

  includes(file: string): boolean {
    this.matcher ??= library().createFilesMatcher(this.parsed, process.platform === 'linux');
    return this.matcher(file) !== undefined;
  }
}
