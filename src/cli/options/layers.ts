import { dirname, resolve } from 'node:path';
import { isFile } from '../../system/files';
import { projectPath } from '../../system/paths';
import type { ExportRef } from '../../worker/channel/messages';
import { UsageError } from '../exit-codes';
import { Globs } from '../files/globs';
import { flagOf } from './check';
import type { Flags, KeyIn } from './config';
import type { ConfigFile } from './config-file';
import { findModule } from './import-module';
import { OPTIONS, type Scope, type Table } from './table';

/** One place where options were given. */
export interface Layer {
  readonly values: Flags;
  /** The folder that its paths start from. */
  readonly base: string;
  /** For a configuration: how to find these values in it. */
  readonly source?: ExportRef;
}

type Given<Key extends keyof Table> = Key extends keyof Flags ? Flags[Key] : never;
type Read<Key extends keyof Table> = Table[Key] extends { default: unknown } ? NonNullable<Given<Key>> : Given<Key>;
type Item<Value> = Value extends readonly (infer One)[] ? One : Value;

export function listOf<Value>(value: Value): Item<NonNullable<Value>>[] {
  return (value === undefined ? [] : [value].flat()) as Item<NonNullable<Value>>[];
}

export function layerOf({ path, values }: ConfigFile): Layer {
  return { values: { ...values }, base: dirname(path), source: { path, keys: [] } };
}

/** Reads the options of one scope, each from the first layer that has it, or else its default. */
export class Options<Of extends Scope> {
  /** `root` is that of the run, from which paths are shown. */
  constructor(
    private readonly root: string,
    private readonly layers: readonly Layer[],
  ) {}

  /** Without the default. */
  given<Key extends KeyIn<Of>>(key: Key): Given<Key> {
    return this.layerWith(key)?.values[key] as Given<Key>;
  }

  get<Key extends KeyIn<Of>>(key: Key): Read<Key> {
    return (this.given(key) ?? OPTIONS[key]!.default) as Read<Key>;
  }

  baseOf(key: KeyIn<Of>): string {
    return this.layerWith(key)?.base ?? this.root;
  }

  paths(key: KeyIn<Of>): string[] {
    return this.texts(key).map((path) => resolve(this.baseOf(key), path));
  }

  existingFiles(key: KeyIn<Of>): string[] {
    const missing = this.paths(key).find((path) => !isFile(path));
    return missing === undefined ? this.paths(key) : this.refuse(key, projectPath(this.root, missing), 'is no file');
  }

  globs(key: KeyIn<Of>): Globs {
    return new Globs(this.baseOf(key), this.texts(key));
  }

  modules(key: KeyIn<Of>): string[] {
    return this.texts(key).map((name) => this.module(key, name));
  }

  exportRef(key: KeyIn<Of>, value: unknown, ...within: number[]): ExportRef {
    if (typeof value === 'string') return { path: this.module(key, value), keys: [] };
    const { path, keys } = this.layerWith(key)!.source!;
    return { path, keys: [...keys, key, ...within] };
  }

  refuse(key: KeyIn<Of>, value: string, fault: string): never {
    const { source } = this.layerWith(key)!;
    const where = source ? `${projectPath(this.root, source.path)}: '${key}'` : flagOf(key);
    throw new UsageError(`${where} names ${value}, which ${fault}. Check its path.`);
  }

  private texts(key: KeyIn<Of>): string[] {
    return listOf(this.get(key) as string | undefined);
  }

  private module(key: KeyIn<Of>, name: string): string {
    return findModule(name, this.baseOf(key)) ?? this.refuse(key, name, 'cannot be found');
  }

  private layerWith(key: keyof Table): Layer | undefined {
    return this.layers.find(({ values }) => values[key] !== undefined);
  }
}
