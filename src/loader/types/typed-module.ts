import type { ClassFacts, DeclaredType, SourceModule, WrittenType } from '../../annotations/source-facts';
import type { CompiledModule } from '../cache/compiled-module';
import { hasOwnDefault } from '../link/imports/interop';
import type { Exports, ModuleRecord } from '../link/module-record';
import { lookUp, TypeResolver } from './type-resolver';

/** The source facts of one module in one namespace. */
export class TypedModule implements SourceModule {
  /** The classes that it has defined so far, by the index of their facts. */
  readonly classes: object[] = [];
  private resolvedTypes?: Map<WrittenType, DeclaredType>;

  constructor(
    private readonly record: ModuleRecord,
    private readonly compiled: CompiledModule,
  ) {}

  get file(): string {
    return this.compiled.path;
  }

  classFacts(index: number): ClassFacts {
    return this.compiled.facts.classes[index]!;
  }

  resolveType(type: WrittenType): DeclaredType {
    let resolved = (this.resolvedTypes ??= new Map()).get(type);
    if (!resolved) {
      resolved = new TypeResolver(this.record.linker.store).resolve(this.compiled, type);
      this.resolvedTypes.set(type, resolved);
    }
    return resolved;
  }

  async loadClass(type: WrittenType, followsTypeImports = false): Promise<unknown> {
    const references = type.union.filter((alternative) => alternative.kind === 'reference');
    if (references.length !== 1) throw new TypeError(`The type ${type.text} does not name one class.`);
    const [head, ...rest] = references[0]!.name.split('.') as [string, ...string[]];

    const { declarations, classes } = this.compiled.facts;
    const declaration = lookUp(declarations, head);
    if (declaration?.kind === 'alias') return this.loadClass(declaration.type, followsTypeImports);
    const local = this.classes.findLast((found, index) => found && classes[index]!.name === (rest.at(-1) ?? head));
    const value = (await this.loadImported(head, rest, followsTypeImports)) ?? local;
    if (typeof value === 'function') return value;
    throw new TypeError(`${type.text} is not a class at run time: an interface or a type alias cannot be built.`);
  }

  /** The compiler drops an import that is used only as a type, so the module may not have been evaluated yet. */
  private async loadImported(local: string, members: readonly string[], followsTypeImports: boolean): Promise<unknown> {
    const imported = lookUp(this.compiled.facts.imports, local);
    if (!imported) return undefined;
    if (imported.typeOnly && !followsTypeImports) {
      throw new TypeError(
        `${local} is imported with \`import type\`, so the class is not there at run time. ` +
          `Remove \`type\` from its import of '${imported.from}'.`,
      );
    }
    const source = this.record.linker.link(imported.from, this.file, 'import');
    await source.linker.evaluate(source, this.record, 'import');
    const exports = source.standard?.namespace() ?? source.module.exports;
    const isOwn = source.standard ?? hasOwnDefault(source, exports, 'bundler');
    const start = imported.name === 'default' && isOwn ? (exports as Exports).default : exports;
    const path = imported.name === 'default' || imported.name === '*' ? members : [imported.name, ...members];
    return path.reduce((value, name) => (value as Record<string, unknown> | undefined)?.[name], start);
  }
}
