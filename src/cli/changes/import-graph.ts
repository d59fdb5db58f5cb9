import { providedModules } from '../../system/provided';
import { isCode, packageHolding } from '../../system/files';
import { ModuleStore } from '../../loader/cache/module-store';
import { createNameMapper } from '../../loader/resolve/name-mappings';
import { REQUEST_KINDS } from '../../loader/resolve/resolver';
import type { WorkerConfig } from '../../worker/channel/messages';

interface Node {
  readonly imports: readonly string[];
  readonly source: string;
  /** It may load any file: by a computed or unresolved import, or in another process. */
  readonly isOpenEnded: boolean;
  readonly readsFiles: boolean;
}

/** All that some files import, however indirectly. */
export interface Reach extends Pick<Node, 'isOpenEnded' | 'readsFiles'> {
  readonly files: ReadonlySet<string>;
  mentions(text: string): boolean;
}

const LOADS_ELSEWHERE = /^(?:node:)?(?:child_process|worker_threads|cluster|module|vm)$|^(?:execa|annot-test\/runner)$/;
const READS_FILES = /^(?:node:)?fs(?:\/promises)?$|^fs-extra$|glob/;
const COMPUTED_CSV_PATH = /CsvFileSource\(\s*(?!(['"])[^'"]*\1\s*[,)])/;

/** The project's imports as the loader compiles and resolves them. Nothing is evaluated. */
export class ImportGraph {
  private readonly store: ModuleStore;
  private readonly nodes = new Map<string, Node>();
  private readonly hasTransform: boolean;
  private readonly mapName: ReturnType<typeof createNameMapper>;

  constructor({ cacheFolder, tsconfig, transform, nameMappings }: WorkerConfig) {
    this.store = new ModuleStore({ cacheFolder, tsconfig, bytecode: false });
    this.mapName = createNameMapper(nameMappings, () => this.store.resolver);
    this.hasTransform = transform !== undefined;
  }

  get files(): string[] {
    return [...this.nodes.keys()];
  }

  knows(path: string): boolean {
    return this.nodes.has(path);
  }

  reachOf(entries: readonly string[]): Reach {
    const files = new Set(entries.filter((path) => !packageHolding(path)));
    const nodes: Node[] = [];
    for (const path of files) {
      if (!this.nodes.has(path)) this.nodes.set(path, this.read(path));
      nodes.push(this.nodes.get(path)!);
      for (const imported of nodes.at(-1)!.imports) files.add(imported);
    }
    return {
      files,
      isOpenEnded: nodes.some((node) => node.isOpenEnded),
      readsFiles: nodes.some((node) => node.readsFiles),
      mentions: (text) => nodes.some(({ source }) => source.includes(text)),
    };
  }

  save(): void {
    this.store.save();
  }

  private read(path: string): Node {
    const leaf = { imports: [], source: '', isOpenEnded: false, readsFiles: false };
    // What a transform hook makes of a file could import anything.
    if (!isCode(path)) return { ...leaf, isOpenEnded: this.hasTransform && !path.endsWith('.json') };
    try {
      const { source, facts, output } = this.store.get(path).module;
      const { specifiers, hasComputedSpecifier, dependencies } = output.summary;
      const resolveAll = (names: string[]): (string | undefined)[] =>
        names
          .filter((name) => !Object.hasOwn(providedModules, name) && name !== '@jest/globals' && name !== 'mocha')
          .flatMap((name) =>
            REQUEST_KINDS.map(
              (kind) => this.mapName?.(name, path, kind) ?? this.store.resolver.resolve(name, path, kind),
            ),
          );
      const loaded = resolveAll(specifiers);
      // Declared types steer injection and CSV conversion, so an import of types counts too.
      const typed = resolveAll([...facts.imports.map(([, { from }]) => from), ...facts.starExports]);
      const isProjectFile = (found: string | undefined): found is string =>
        found !== undefined && !found.startsWith('node:') && !packageHolding(found);
      return {
        imports: [...loaded, ...typed, ...dependencies.map(([dependency]) => dependency)].filter(isProjectFile),
        source,
        isOpenEnded:
          hasComputedSpecifier || loaded.includes(undefined) || specifiers.some((name) => LOADS_ELSEWHERE.test(name)),
        readsFiles: specifiers.some((name) => READS_FILES.test(name)) || COMPUTED_CSV_PATH.test(source),
      };
    } catch {
      return { ...leaf, isOpenEnded: true };
    }
  }
}
