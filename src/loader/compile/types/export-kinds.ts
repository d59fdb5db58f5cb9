import { isInPackage, stampOf } from '../../../system/files';
import type { TypeInputs } from '../output';
import { readExportTable, type ExportKind, type ExportTable, type Reference } from './export-table';
import type { TypeSources } from './type-sources';

const tables = new Map<string, { stamp: string; table: ExportTable }>();

const VALUE: ExportKind = { isValue: true };

function asType({ constEnum, asMetadata }: Partial<ExportKind> = {}): ExportKind {
  return {
    isValue: false,
    constEnum: constEnum && 'declared',
    asMetadata: asMetadata === 'itself' ? 'Function' : asMetadata,
  };
}

/** Tells what an imported name is without TypeScript's checker, and keeps a list of what the answers rest on. */
export class ExportKinds {
  readonly dependencies: TypeInputs['dependencies'] = [];
  readonly resolutions: TypeInputs['resolutions'] = [];

  constructor(private readonly types: TypeSources) {}

  /** `members` lead on into a namespace. Gives nothing where the types are not found. */
  of(reference: Reference, importer: string, members: readonly string[] = []): ExportKind | undefined {
    const kind = this.follow(reference, importer, members, new Set());
    const { from = '' } = reference;
    const hasOnlyTypes = !kind && !this.types.resolveImport(from, importer) && this.types.findTypes(from, importer);
    return hasOnlyTypes ? { isValue: false } : kind;
  }

  private follow(to: Reference, file: string, members: readonly string[], seen: Set<string>): ExportKind | undefined {
    const names = to.name === '*' ? members : [to.name, ...members];
    const kind = to.from === undefined ? this.local(file, names, seen) : this.imported(to.from, file, names, seen);
    return to.isType ? asType(kind) : kind;
  }

  private local(file: string, [name, ...members]: readonly string[], seen: Set<string>): ExportKind | undefined {
    const { locals, imports } = tables.get(file)!.table;
    const [own, imported] = [locals.get(name!), imports.get(name!)];
    if (own?.isValue || !imported) return own ?? VALUE;
    return this.follow(imported, file, members, seen);
  }

  private imported(
    from: string,
    importer: string,
    names: readonly string[],
    seen: Set<string>,
  ): ExportKind | undefined {
    if (names.length === 0) return VALUE;
    if (!isInPackage(importer)) this.resolutions.push([from, importer, this.types.resolveImport(from, importer) ?? '']);
    const file = this.types.findTypes(from, importer);
    if (!file || seen.size === seen.add(`${file}\0${names.join()}`).size) return undefined;

    const { exports, stars, opaque } = this.read(file);
    if (opaque) return opaque.hasConstEnum ? { isValue: true, constEnum: 'declared' } : undefined;
    const exported = exports.get(names[0]!);
    if (exported) return this.follow(exported, file, names.slice(1), seen);

    const lists = [this.dependencies, this.resolutions];
    const start = lists.map(({ length }) => length);
    for (const star of stars) {
      const before = lists.map(({ length }) => length);
      const kind = this.imported(star.from!, file, names, seen);
      if (!kind) continue;
      // The name could not also come from one of the others, so they have no say.
      lists.forEach((list, index) => list.splice(start[index]!, before[index]! - start[index]!));
      return star.isType ? asType(kind) : kind;
    }
    return undefined;
  }

  private read(file: string): ExportTable {
    const stamp = stampOf(file);
    if (tables.get(file)?.stamp !== stamp) tables.set(file, { stamp, table: readExportTable(file) });
    this.dependencies.push([file, stamp]);
    return tables.get(file)!.table;
  }
}
