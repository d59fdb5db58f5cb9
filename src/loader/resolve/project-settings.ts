import { dirname, extname, join } from 'node:path';
import { isFile, isInPackage } from '../../system/files';
import { compileSettingsOf, viteSettingsOf, type CompileSettings } from './compile-settings';
import { Manifests } from './manifests';
import { Tsconfig } from './tsconfig';

export interface FileSettings {
  readonly compile: CompileSettings;
  /** `compile` as text. */
  readonly key: string;
  /** Whether Node would run it as an ES module, and so prefer a package's `import` condition. */
  readonly isModule: boolean;
  readonly tsconfig?: Tsconfig;
}

/** Finds the tsconfig and the package.json that govern each file. */
export class ProjectSettings {
  readonly manifests = new Manifests();
  private readonly tsconfigs = new Map<string, Tsconfig>();
  private readonly tsconfigsAbove = new Map<string, string[]>();
  private readonly byKind = new Map<string, FileSettings>();
  private readonly byFile = new Map<string, FileSettings>();

  constructor(
    private readonly forcedTsconfig?: string,
    private readonly followsVite = false,
  ) {}

  of(file: string): FileSettings {
    let settings = this.byFile.get(file);
    if (!settings) this.byFile.set(file, (settings = this.find(file)));
    return settings;
  }

  /** Whether Node would run it as an ES module without looking at its code. */
  isModule(file: string): boolean {
    if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
    return this.manifests.scopeOf(dirname(file))?.manifest.type === 'module';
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
    const isModule = this.followsVite || this.isModule(file);
    const options = tsconfig?.options;
    const compile = this.followsVite ? viteSettingsOf(file, options) : compileSettingsOf(file, options, isModule);
    return { compile, key: JSON.stringify(compile), isModule, tsconfig };
  }

  private governing(file: string): Tsconfig | undefined {
    if (this.forcedTsconfig) return this.read(this.forcedTsconfig);
    // A published package's tsconfig often extends files that were not published with it.
    const paths = this.above(dirname(file)).filter((path) => !isInPackage(path));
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
}
