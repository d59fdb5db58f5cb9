import {
  resolveVariable,
  type DeclaredType,
  type NamedType,
  type ReturnTypes,
  type TypeAlternative,
  type WrittenAlternative,
  type WrittenMembers,
  type WrittenType,
} from '../../annotations/source-facts';
import type { Declaration, Imported, ModuleFacts } from '../compile/facts/module-facts';
import type { CompiledModule } from '../cache/compiled-module';
import { isCode, packageHolding } from '../../system/files';
import type { ModuleStore } from '../cache/module-store';

/** What a name leads to. Without `module`, its declaration is outside the project. */
interface Found {
  name: string;
  origin: string;
  module?: CompiledModule;
  declaration?: Declaration;
}

/** The arguments of the generic type that is being followed, by the names of its parameters. */
type Bound = ReadonlyMap<string, DeclaredType | undefined>;

interface Search {
  readonly among: 'declarations' | 'constants';
  readonly visited: Set<string>;
}

/** What `owner[key]` may be. No key stands for all of them. */
function typeAtKey(owner: TypeAlternative, key: TypeAlternative | undefined): readonly TypeAlternative[] {
  if (owner.kind !== 'named' && owner.kind !== 'object') return [];
  const isArray = owner.kind === 'named' && /^(?:Readonly)?Array$/.test(owner.name);
  const name = key?.kind === 'literal' ? String(key.value) : undefined;
  if (key && name === undefined && !isArray) return [];
  if (isArray && owner.arguments[0] && name !== 'length') return owner.arguments[0].union;
  const { properties } = owner;
  // The first of a name is the type's own, and hides those that it inherits.
  const chosen = name === undefined ? properties : properties.filter((one) => one.name === name).slice(0, 1);
  return chosen.flatMap(({ type, optional }): TypeAlternative[] => [
    ...(type?.union ?? [{ kind: 'other' }]),
    ...(optional ? [{ kind: 'primitive', name: 'undefined' } as const] : []),
  ]);
}

function returnedBy([type]: readonly TypeAlternative[]): DeclaredType | undefined {
  return type && 'returnOf' in type ? type.returnOf?.('') : undefined;
}

export function lookUp<Value>(pairs: readonly [string, Value][], name: string): Value | undefined {
  return pairs.find(([key]) => key === name)?.[1];
}

/** Follows type names through aliases, imports and re-exports. It reads compiled facts and evaluates nothing. */
export class TypeResolver {
  constructor(private readonly store: ModuleStore) {}

  resolve(module: CompiledModule, type: WrittenType, seen: readonly Declaration[] = [], bound?: Bound): DeclaredType {
    return {
      text: type.text,
      union: type.union.flatMap((written) => this.resolveAlternative(module, written, seen, bound)),
    };
  }

  private resolveAlternative(
    module: CompiledModule,
    written: WrittenAlternative,
    seen: readonly Declaration[],
    bound: Bound | undefined,
  ): TypeAlternative[] {
    if (written.kind === 'object')
      return [
        {
          kind: 'object',
          properties: this.propertiesOf(module, written, bound),
          returnOf: this.returnsOf(module, written, bound),
        },
      ];
    if (written.kind === 'function') {
      const methods = [{ name: '', type: written.returns }];
      return [{ kind: 'function', returnOf: this.returnsOf(module, { methods }, bound) }];
    }
    if (written.kind === 'value') return this.resolveValue(module, written);
    if (written.kind === 'module') return [{ kind: 'other', returnOf: this.returnsOfExports(module, written.from) }];
    if (written.kind === 'indexed') return this.resolveIndexed(module, written, seen, bound);
    if (written.kind !== 'reference') return [written];
    if (bound?.has(written.name))
      return [...(bound.get(written.name)?.union ?? [{ kind: 'primitive', name: 'unknown' }])];

    const found = this.findLocal(module, written.name.split('.'), { among: 'declarations', visited: new Set() });
    const { declaration, name, origin } = found;
    const typeArguments = written.arguments.map((argument) => this.resolve(module, argument, seen, bound));
    const named: NamedType = { kind: 'named', name, origin, arguments: typeArguments, supertypes: [], properties: [] };
    if (written.items)
      return [{ ...named, properties: this.propertiesOf(module, { properties: written.items }, bound) }];
    if (!declaration || seen.includes(declaration)) return [named];
    if (declaration.kind === 'enum') return [{ kind: 'enum', name, members: declaration.members }];

    const given = new Map(declaration.parameters.map((parameter, index) => [parameter, typeArguments[index]]));
    const follow = (type: WrittenType): readonly TypeAlternative[] =>
      this.resolve(found.module!, type, [...seen, declaration], given).union;
    if (declaration.kind === 'alias') {
      const union = follow(declaration.type);
      const only = union.length === 1 ? union[0]! : undefined;
      // An alias is the only name that an object or function type has, so it is kept.
      if (only?.kind === 'object')
        return [{ ...named, callable: false, properties: only.properties, returnOf: only.returnOf }];
      if (only?.kind === 'function') return [{ ...named, callable: true, returnOf: only.returnOf }];
      return only?.kind === 'other' ? [{ ...named, returnOf: only.returnOf }] : [...union];
    }
    const supertypes = declaration.supertypes.flatMap(follow).filter((type) => type.kind === 'named');
    const inheritsCall = declaration.kind === 'interface' && supertypes.some((type) => type.callable !== false);
    const properties = [
      ...this.propertiesOf(found.module!, declaration, given),
      ...supertypes.flatMap((type) => type.properties),
    ];
    const own = this.returnsOf(found.module!, declaration, given);
    const returnOf: ReturnTypes = (method) =>
      own(method) ?? supertypes.map((type) => type.returnOf?.(method)).find(Boolean);
    return [{ ...named, supertypes, callable: declaration.callable || inheritsCall, properties, returnOf }];
  }

  private resolveValue(
    module: CompiledModule,
    { name, called }: WrittenAlternative & { kind: 'value' },
  ): TypeAlternative[] {
    const path = name.split('.');
    const owner =
      path.length > 1 && this.findLocal(module, path.slice(0, -1), { among: 'declarations', visited: new Set() });
    if (owner && owner.declaration?.kind === 'enum')
      return [{ kind: 'enum', name: owner.name, members: owner.declaration.members }];
    const value = this.resolveConstant(module, name);
    const union = called ? (returnedBy(value)?.union ?? []) : value;
    return union.length > 0 ? [...union] : [{ kind: 'primitive', name: 'unknown' }];
  }

  /** Of overloads, the first counts. */
  private returnsOf(module: CompiledModule, { methods }: Pick<WrittenMembers, 'methods'>, bound?: Bound): ReturnTypes {
    return (method) => {
      const type = methods?.find(({ name }) => name === method)?.type;
      return type && this.resolve(module, type, [], bound);
    };
  }

  private returnsOfExports(importer: CompiledModule, from: string): ReturnTypes {
    return (name) =>
      returnedBy(
        this.typeOfFound(
          this.findImported(importer, { from, name }, [name], { among: 'constants', visited: new Set() }),
        ),
      );
  }

  private resolveIndexed(
    module: CompiledModule,
    { owner, key }: WrittenAlternative & { kind: 'indexed' },
    seen: readonly Declaration[],
    bound: Bound | undefined,
  ): TypeAlternative[] {
    const owners =
      typeof owner === 'string' ? this.resolveConstant(module, owner) : this.resolve(module, owner, seen, bound).union;
    const keys = key ? this.resolve(module, key, seen, bound).union : [undefined];
    const union = owners.flatMap((one) => keys.flatMap((each) => typeAtKey(one, each)));
    return union.length > 0 ? union : [{ kind: 'other' }];
  }

  private resolveConstant(module: CompiledModule, name: string): readonly TypeAlternative[] {
    return this.typeOfFound(this.findLocal(module, name.split('.'), { among: 'constants', visited: new Set() }));
  }

  private typeOfFound({ module, declaration }: Found): readonly TypeAlternative[] {
    return declaration?.kind === 'alias' ? this.resolve(module!, declaration.type).union : [];
  }

  private propertiesOf(module: CompiledModule, { properties }: WrittenMembers, bound?: Bound): NamedType['properties'] {
    return properties.map((property) =>
      resolveVariable({ resolveType: (type) => this.resolve(module, type, [], bound) }, property),
    );
  }

  private findLocal(module: CompiledModule, path: readonly string[], search: Search): Found {
    const [head, ...rest] = path as [string, ...string[]];
    const declaration = lookUp(module.facts[search.among], head);
    if (declaration && rest.length === 0) return { name: head, origin: module.path, module, declaration };
    const imported = lookUp(module.facts.imports, head);
    return (imported && this.findImported(module, imported, path, search)) ?? { name: path.at(-1)!, origin: '' };
  }

  /** `path` starts with the local name of what is imported. */
  private findImported(
    module: CompiledModule,
    { from, name }: Imported,
    path: readonly string[],
    search: Search,
  ): Found {
    const exportPath = name === '*' ? path.slice(1) : [name, ...path.slice(1)];
    const source = this.projectModule(from, module);
    const found = source && exportPath.length > 0 ? this.findExport(source, exportPath, search) : undefined;
    const outerName = exportPath.at(-1) ?? 'default';
    return (
      found ?? {
        name: outerName === 'default' ? path[0]! : outerName,
        origin: source?.path ?? from.replace(/^node:/, ''),
      }
    );
  }

  private findExport(module: CompiledModule, path: readonly string[], search: Search): Found | undefined {
    const key = `${module.path}\0${path.join('.')}`;
    if (search.visited.has(key)) return undefined;
    search.visited.add(key);

    const { exports, starExports }: ModuleFacts = module.facts;
    const target = lookUp(exports, path[0]!);
    if (typeof target === 'string') return this.findLocal(module, [target, ...path.slice(1)], search);
    if (target) return this.findImported(module, target, path, search);
    for (const from of starExports) {
      const source = this.projectModule(from, module);
      const found = source && this.findExport(source, path, search);
      if (found) return found;
    }
    return undefined;
  }

  private projectModule(specifier: string, importer: CompiledModule): CompiledModule | undefined {
    if (specifier.startsWith('annot-test')) return undefined;
    const path = this.store.resolver.resolve(specifier, importer.path, 'import');
    return path && isCode(path) && !packageHolding(path) ? this.store.get(path).module : undefined;
  }
}
