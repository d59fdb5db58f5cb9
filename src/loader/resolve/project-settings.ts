import { dirname, extname, join, resolve } from 'node:path';
import type { FileMatcher, PathsMatcher, TsConfigJson, TsConfigResult } from 'get-tsconfig';
import { isFile, isTypeScript, packageHolding, readSource } from '../files';
import { errorAt } from '../load-error';
import type { Interop } from '../link/module-record';

/** Everything about a file's surroundings that changes its compiled code. */
export interface CompileSettings {
  readonly compilerOptions: EmitOptions;
  /** ES modules evaluate all imports first; tsc's CommonJS output evaluates each where it stands. */
  readonly hoistsImports: boolean;
  /** What the default import of CommonJS is. */
  readonly interop: Interop;
}

export interface FileSettings {
  readonly compile: CompileSettings;
  /** `compile` as text. */
  readonly key: string;
  /** Whether Node would run it as an ES module, and so prefer a package's `import` condition. */
  readonly isModule: boolean;
  readonly tsconfig?: Tsconfig;
}

const EMIT_OPTIONS = [
  'experimentalDecorators',
  'emitDecoratorMetadata',
  'verbatimModuleSyntax',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
] as const;

export type EmitOptions = Pick<
  TsConfigJson.CompilerOptions,
  (typeof EMIT_OPTIONS)[number] | 'useDefineForClassFields' | 'alwaysStrict' | 'strictNullChecks'
>;

const tsconfigLibrary = (): typeof import('get-tsconfig') => require('get-tsconfig') as typeof import('get-tsconfig');

/** TypeScript 6 changed some defaults. They hold where the project has installed that version or a later one. */
function defaultsIn(folder: string): TsConfigJson.CompilerOptions {
  const manifest = readManifest(join(folder, 'node_modules', 'typescript'));
  if (!manifest) return dirname(folder) === folder ? {} : defaultsIn(dirname(folder));
  return parseInt(String(manifest.version)) >= 6 ? { strict: true, target: 'esnext', esModuleInterop: true } : {};
}

export class Tsconfig {
  readonly options: TsConfigJson.CompilerOptions;
  readonly mapPaths: PathsMatcher | null;
  private readonly parsed: TsConfigResult;
  private matcher?: FileMatcher;

  constructor(readonly path: string) {
    try {
      this.parsed = { path, config: tsconfigLibrary().parseTsconfig(path) };
      this.mapPaths = tsconfigLibrary().createPathsMatcher(this.parsed);
    } catch (error) {
      const message = `Cannot use ${path}: ${(error as Error).message}\nMend it, or name another with --tsconfig.`;
      throw errorAt(new Error(message), { path, line: 1, column: 1 });
    }
    this.options = { ...defaultsIn(dirname(path)), ...this.parsed.config.compilerOptions };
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
    this.matcher ??= tsconfigLibrary().createFilesMatcher(this.parsed, process.platform === 'linux');
    return this.matcher(file) !== undefined;
  }
}

function emitOptionsOf(file: string, options: TsConfigJson.CompilerOptions | undefined): EmitOptions {
  if (!options) return { useDefineForClassFields: true };
  const isModernTarget = /^es(?:202[2-9]|20[3-9]\d|next)$/i.test(options.target ?? '');
  return {
    ...Object.fromEntries(EMIT_OPTIONS.map((name) => [name, options[name]])),
    useDefineForClassFields: options.useDefineForClassFields ?? isModernTarget,
    alwaysStrict: isTypeScript(file) && (options.alwaysStrict ?? options.strict),
    strictNullChecks: options.strictNullChecks ?? options.strict ?? false,
  };
}

/** Finds the tsconfig and the package.json that govern each file. */
export class ProjectSettings {
  private readonly tsconfigs = new Map<string, Tsconfig>();
  private readonly tsconfigsAbove = new Map<string, string[]>();
  private readonly packageTypes = new Map<string, unknown>();
  private readonly byKind = new Map<string, FileSettings>();
  private readonly byFile = new Map<string, FileSettings>();

  constructor(private readonly forcedTsconfig?: string) {}

  of(file: string): FileSettings {
    let settings = this.byFile.get(file);
    if (!settings) this.byFile.set(file, (settings = this.find(file)));
    return settings;
  }

  private find(file: string): FileSettings {
    const tsconfig = this.governing(file);
    const kind = `${tsconfig?.path}\0${dirname(file)}\0${extname(file)}`;
    let settings = this.byKind.get(kind);
    if (!settings) this.byKind.set(kind, (settings = this.derive(file, tsconfig)));
    return settings;
  }

  /** The same for all files with one folder, ending and tsconfig. */
  private derive(file: string, tsconfig: Tsconfig | undefined): FileSettings {
    const format = tsconfig?.options.module?.toLowerCase() ?? 'node';
    const isFixed = /\.[cm][jt]s$/.test(file);
    const isModule = isFixed ? /\.m[jt]s$/.test(file) : this.packageType(dirname(file)) === 'module';
    const followsNode = isFixed || format.startsWith('node');
    const isBundled = format === 'preserve' || tsconfig?.options.moduleResolution?.toLowerCase() === 'bundler';
    const hasNoInterop = format === 'commonjs' && !tsconfig?.options.esModuleInterop;
    const compile: CompileSettings = {
      compilerOptions: emitOptionsOf(file, tsconfig?.options),
      hoistsImports: followsNode ? isModule : format !== 'commonjs',
      interop: isModule && followsNode && !isBundled ? 'node' : hasNoInterop ? 'none' : 'bundler',
    };
    return { compile, key: JSON.stringify(compile), isModule, tsconfig };
  }

  private governing(file: string): Tsconfig | undefined {
    if (this.forcedTsconfig) return this.read(this.forcedTsconfig);
    // A published package's tsconfig often extends files that were not published with it.
    const paths = this.above(dirname(file)).filter((path) => !packageHolding(path));
    if (paths.length === 0) return undefined;

    const nearest = this.read(paths[0]!);
    if (paths.length === 1 && nearest.references.length === 0) return nearest;
    const family = this.withReferences(nearest, new Set());
    // A file that no project includes, as tests often are not, is compiled like its neighbours.
    return (
      family.find((tsconfig) => tsconfig.includes(file)) ??
      this.referencedFromAbove(paths.slice(1), file) ??
      (nearest.isSolution ? family[0] : nearest)
    );
  }

  private referencedFromAbove(paths: readonly string[], file: string): Tsconfig | undefined {
    try {
      const outer = paths.flatMap((path) => this.withReferences(this.read(path), new Set()).slice(0, -1));
      return outer.find((tsconfig) => tsconfig.includes(file));
    } catch {
      // A broken tsconfig further up, perhaps outside the project, is no reason to refuse the nearest one.
      return undefined;
    }
  }

  /** Referenced projects come first: they own their files even where the referrer's `include` matches too. */
  private withReferences(tsconfig: Tsconfig, seen: Set<Tsconfig>): Tsconfig[] {
    if (seen.has(tsconfig)) return [];
    seen.add(tsconfig);
    return [...tsconfig.references.flatMap((path) => this.withReferences(this.read(path), seen)), tsconfig];
  }

  private read(path: string): Tsconfig {
    let tsconfig = this.tsconfigs.get(path);
    if (!tsconfig) this.tsconfigs.set(path, (tsconfig = new Tsconfig(path)));
    return tsconfig;
  }

  private above(folder: string): string[] {
    let paths = this.tsconfigsAbove.get(folder);
    if (!paths) {
      const outer = dirname(folder) === folder ? [] : this.above(dirname(folder));
      const own = join(folder, 'tsconfig.json');
      this.tsconfigsAbove.set(folder, (paths = isFile(own) ? [own, ...outer] : outer));
    }
    return paths;
  }

  private packageType(folder: string): unknown {
    if (!this.packageTypes.has(folder)) {
      const manifest = readManifest(folder);
      const isLast = manifest !== undefined || dirname(folder) === folder;
      this.packageTypes.set(folder, isLast ? manifest?.type : this.packageType(dirname(folder)));
    }
    return this.packageTypes.get(folder);
  }
}

export function readManifest(folder: string): Record<string, unknown> | undefined {
  const path = join(folder, 'package.json');
  if (!isFile(path)) return undefined;
  try {
    return JSON.parse(readSource(path)) as Record<string, unknown>;
  } catch (error) {
    throw errorAt(new SyntaxError(`${path} is not JSON: ${(error as Error).message}`), { path, line: 1, column: 1 });
  }
}
