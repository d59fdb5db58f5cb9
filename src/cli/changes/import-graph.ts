import { dirname } from 'node:path';
import { providedModules } from '../../system/provided';
import { isCode, packageHolding, readSource, statOf } from '../../system/files';
import { ModuleStore } from '../../loader/cache/module-store';
import { asProjectFile } from '../../loader/resolve/extensions';
import { createNameMapper } from '../../loader/resolve/name-mappings';
import { REQUEST_KINDS } from '../../loader/resolve/resolver';
import type { WorkerConfig } from '../../worker/channel/messages';
import { DEFAULT_TEST_NAME } from '../files/project-files';
import { realPathOf } from './links';
import { MockFiles } from './mock-files';
import { spelledIn } from './spelled-paths';

/** A file, or a folder that a file names. */
export interface GraphNode {
  readonly imports: readonly string[];
  /** What may be loaded for it, though no import says so. */
  readonly mayLoad: readonly string[];
  /** The paths that its strings may stand for, whether or not they exist. */
  readonly spells: readonly string[];
  readonly source: string;
  /** It may load any file: by a computed or unresolved import, through a package, or in another process. */
  readonly isOpenEnded: boolean;
  readonly readsFiles: boolean;
  readonly isFolder?: boolean;
}

const LEAF: GraphNode = { imports: [], mayLoad: [], spells: [], source: '', isOpenEnded: false, readsFiles: false };
const LOADS_ELSEWHERE = /^(?:node:)?(?:child_process|worker_threads|cluster|module|vm)$|^(?:execa|annot-test\/runner)$/;
const READS_FILES = /^(?:node:)?fs(?:\/promises)?$|^fs-extra$|glob/;
const COMPUTED_CSV_PATH = /CsvFileSource\(\s*(?!(['"])[^'"]*\1\s*[,)])/;
const LOADS_FOR_OTHERS =
  /\b(?:module\.parent|require\.(?:cache|extensions)|Module\._load)\b|(?<![.\w])(?:require|import)\(\s*[\w$][\w$.]*\s*[()+[]/;

const edgesOf = ({ imports, mayLoad }: GraphNode): string[] => [...imports, ...mayLoad];

const isProjectFile = (found: string | undefined): found is string =>
  found !== undefined && !found.startsWith('node:') && !packageHolding(found);

/** The project's imports as the loader compiles and resolves them. Nothing is evaluated, and each file is read once. */
export class ImportGraph {
  readonly nodes = new Map<string, GraphNode>();
  readonly mocks: MockFiles;
  private readonly store: ModuleStore;
  private readonly mapName: ReturnType<typeof createNameMapper>;
  private readonly loadingPackages = new Map<string, boolean>();
  private folders?: Map<string, Set<string>>;

  /** `projectFiles`: those among which to look for mocks, and for the modules of a folder. */
  constructor(
    private readonly config: WorkerConfig,
    private readonly projectFiles: ReadonlySet<string> = new Set(),
  ) {
    this.store = new ModuleStore({ cacheFolder: config.cacheFolder, tsconfig: config.tsconfig, bytecode: false });
    this.mapName = createNameMapper(config.nameMappings, () => this.store.resolver);
    this.mocks = new MockFiles(projectFiles, (specifier, importer) => this.tryToResolve(specifier, importer));
  }

  /** These files, and all that they import, however indirectly. */
  importedBy(entries: readonly string[]): Set<string> {
    return this.walk(entries, ({ imports }) => imports);
  }

  /** Reads these files, and all that may be loaded for them. */
  explore(entries: readonly string[]): void {
    this.walk(entries, edgesOf);
    this.store.save();
  }

  /** The nodes that pass the test, and all that lead to one. */
  leadingTo(test: (node: GraphNode, path: string) => boolean): Set<string> {
    const users = new Map<string, string[]>();
    const found = new Set<string>();
    for (const [path, node] of this.nodes) {
      if (test(node, path)) found.add(path);
      for (const next of edgesOf(node)) if (!users.get(next)?.push(path)) users.set(next, [path]);
    }
    for (const path of found) for (const user of users.get(path) ?? []) found.add(user);
    return found;
  }

  private walk(entries: readonly string[], nextOf: (node: GraphNode) => readonly string[]): Set<string> {
    const reached = new Set(entries.filter((path) => !packageHolding(path)));
    for (const path of reached) {
      if (!this.nodes.has(path)) this.nodes.set(path, this.read(path));
      for (const next of nextOf(this.nodes.get(path)!)) reached.add(next);
    }
    return reached;
  }

  private read(path: string): GraphNode {
    const real = realPathOf(path);
    if (real !== path) return { ...LEAF, imports: [real].filter(isProjectFile) };
    if (statOf(path)?.isDirectory()) return { ...LEAF, isFolder: true, spells: [path], mayLoad: this.codeIn(path) };
    if (!isCode(path)) {
      // What a transform hook makes of a file could import anything, and so could WebAssembly.
      const isOpenEnded = path.endsWith('.wasm') || (this.config.transform !== undefined && !path.endsWith('.json'));
      return { ...LEAF, isOpenEnded, mayLoad: this.mocks.beside(path) };
    }
    try {
      return this.readCode(path);
    } catch {
      return { ...LEAF, isOpenEnded: true };
    }
  }

  private readCode(path: string): GraphNode {
    const { source, facts, output } = this.store.get(path).module;
    const { specifiers, hasComputedSpecifier, dependencies } = output.summary;
    const resolveAll = (names: string[]): (string | undefined)[] =>
      [...new Set(names)]
        .filter((name) => !Object.hasOwn(providedModules, name) && name !== '@jest/globals' && name !== 'mocha')
        .flatMap((name) =>
          REQUEST_KINDS.map(
            (kind) => this.mapName?.(name, path, kind) ?? this.store.resolver.resolve(name, path, kind),
          ),
        );
    const loaded = resolveAll(specifiers);
    // Declared types steer injection and CSV conversion, so an import of types counts too.
    const typed = resolveAll([...facts.imports.map(([, { from }]) => from), ...facts.starExports]);
    const spelled = spelledIn(source, path, this.config.engine.root);
    const named = [
      ...spelled.paths.flatMap((one) => [asProjectFile(one), statOf(one)?.isDirectory() ? one : undefined]),
      ...spelled.specifiers.map((specifier) => this.tryToResolve(specifier, path)),
    ];
    return {
      imports: [...new Set([...loaded, ...typed, ...dependencies.map(([file]) => file)])].filter(isProjectFile),
      mayLoad: [...named.filter(isProjectFile), ...this.mocks.beside(path)],
      spells: spelled.paths,
      source,
      isOpenEnded:
        hasComputedSpecifier ||
        loaded.some((found) => found === undefined || this.loadsForOthers(found)) ||
        specifiers.some((name) => LOADS_ELSEWHERE.test(name)),
      readsFiles: specifiers.some((name) => READS_FILES.test(name)) || COMPUTED_CSV_PATH.test(source),
    };
  }

  /** Only a package's entry is read: deep inside, most large packages load an optional package by a computed name. */
  private loadsForOthers(entry: string): boolean {
    if (!packageHolding(entry) || !isCode(entry)) return false;
    if (!this.loadingPackages.has(entry)) this.loadingPackages.set(entry, LOADS_FOR_OTHERS.test(readSource(entry)));
    return this.loadingPackages.get(entry)!;
  }

  private tryToResolve(specifier: string, importer: string): string | undefined {
    try {
      return (
        this.mapName?.(specifier, importer, 'require') ?? this.store.resolver.resolve(specifier, importer, 'require')
      );
    } catch {
      return undefined;
    }
  }

  /** Its modules, and its folders that hold some. */
  private codeIn(folder: string): string[] {
    if (!this.folders) {
      this.folders = new Map();
      for (let path of this.projectFiles) {
        if (!isCode(path) || DEFAULT_TEST_NAME.test(path)) continue;
        for (let above = dirname(path); above !== path; path = above, above = dirname(path))
          this.folders.set(above, (this.folders.get(above) ?? new Set<string>()).add(path));
      }
    }
    return [...(this.folders.get(folder) ?? [])];
  }
}
