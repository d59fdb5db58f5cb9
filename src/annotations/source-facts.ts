// What the compiler erases but a runner needs: lines, `abstract`, and declared names and types.
// Whoever loads a class records them here, so that readers need not know the loader.
import { lineageOf } from './records';
import type { MemberName } from './types';

/** A type as it is written. Each entry of `union` is one alternative. */
export interface WrittenType {
  readonly text: string;
  readonly union: readonly WrittenAlternative[];
}

export type WrittenAlternative =
  | { readonly kind: 'primitive'; readonly name: string }
  | { readonly kind: 'literal'; readonly value: string | number | boolean }
  | {
      readonly kind: 'reference';
      readonly name: string;
      readonly arguments: readonly WrittenType[];
      /** Those of a tuple, named by their positions. */
      readonly items?: readonly VariableFacts[];
    }
  /** `Owner[Key]`. An owner that is text is the `name` of `typeof name`. Without a key, it is any of them. */
  | { readonly kind: 'indexed'; readonly owner: WrittenType | string; readonly key?: WrittenType }
  /** The type of the value that has this name, or of what it returns. */
  | { readonly kind: 'value'; readonly name: string; readonly called?: boolean }
  /** `typeof import(from)`. */
  | { readonly kind: 'module'; readonly from: string }
  | ({ readonly kind: 'object' } & WrittenMembers)
  | { readonly kind: 'function'; readonly returns?: WrittenType }
  | { readonly kind: 'other' };

export interface WrittenMembers {
  readonly properties: readonly VariableFacts[];
  /** Each with the type that it returns. A call signature has the empty name. */
  readonly methods?: readonly VariableFacts[];
}

/** The declared return type of a method, or of the value itself for the empty name. */
export type ReturnTypes = (method: string) => DeclaredType | undefined;

/** A type with its aliases and imports followed. */
export interface DeclaredType {
  /** As it is written. */
  readonly text: string;
  /** One entry, or several for a union. */
  readonly union: readonly TypeAlternative[];
}

export type TypeAlternative =
  /** A keyword: `string`, `number`, `boolean`, `bigint`, `null`, `undefined`, `unknown`, `any` and so on. */
  | { readonly kind: 'primitive'; readonly name: string }
  | { readonly kind: 'literal'; readonly value: string | number | boolean }
  | { readonly kind: 'enum'; readonly name: string; readonly members: Readonly<Record<string, string | number>> }
  | NamedType
  | { readonly kind: 'object'; readonly properties: readonly DeclaredParameter[]; readonly returnOf?: ReturnTypes }
  | { readonly kind: 'function' | 'other'; readonly returnOf?: ReturnTypes };

/** A class, an interface, an alias of an object or function type, or a type from outside the project, such as `Date`. */
export interface NamedType {
  readonly kind: 'named';
  /** The name at its declaration, whatever it was imported as. */
  readonly name: string;
  /** The declaring file or package. Empty for a global type. */
  readonly origin: string;
  readonly arguments: readonly DeclaredType[];
  /** Absent where the declaration was not seen. */
  readonly callable?: boolean;
  /** What it extends or implements. */
  readonly supertypes: readonly NamedType[];
  readonly properties: readonly DeclaredParameter[];
  readonly returnOf?: ReturnTypes;
}

export interface DeclaredParameter {
  /** Empty for a destructured parameter. */
  readonly name: string;
  readonly type?: DeclaredType;
  readonly optional: boolean;
  readonly rest: boolean;
}

export interface VariableFacts {
  readonly name: string;
  readonly type?: WrittenType;
  readonly optional?: boolean;
  readonly rest?: boolean;
  /** It has no annotation, and `type` is that of its default. */
  readonly inferred?: boolean;
  /** The keys of a destructured `{ a, b }` parameter. */
  readonly keys?: readonly VariableFacts[];
}

export interface MemberFacts {
  readonly name: string;
  readonly kind: 'method' | 'field' | 'getter' | 'setter';
  readonly static: boolean;
  /** The line of its name. */
  readonly line: number;
  /** From its first decorator to its last brace. */
  readonly span: readonly [number, number];
  readonly type?: WrittenType;
  readonly optional?: boolean;
  readonly parameters?: readonly VariableFacts[];
  /** A public method without annotations that holds a check, and that nothing in its file uses. */
  readonly isUncalledCheck?: boolean;
}

export interface ClassFacts {
  readonly name: string;
  readonly abstract: boolean;
  /** Declared within a function, as a mixin is. */
  readonly local: boolean;
  /** Making an instance runs none of the user's code. */
  readonly inert: boolean;
  readonly line: number;
  readonly span: readonly [number, number];
  /** Where it starts and ends within the lines of `span`, counted from 1. */
  readonly columns: readonly [number, number];
  /** The methods of an instance, abstract ones too, each with the type that it returns. */
  readonly methods: readonly VariableFacts[];
  /** Absent when it declares no constructor. */
  readonly constructorParameters?: readonly VariableFacts[];
  readonly members: readonly MemberFacts[];
}

/** The module that declares a class. */
export interface SourceModule {
  readonly file: string;
  classFacts(index: number): ClassFacts;
  resolveType(type: WrittenType): DeclaredType;
  /** Loads the class that a type names. Rejects, saying what to change, when there is none at run time. */
  loadClass(type: WrittenType, followsTypeImports?: boolean): Promise<unknown>;
}

export interface SourcedMember {
  readonly facts: MemberFacts;
  readonly module: SourceModule;
}

const declarations = new WeakMap<object, { module: SourceModule; index: number }>();

export function recordDeclaration(type: object, module: SourceModule, index: number): void {
  declarations.set(type, { module, index });
}

export function moduleOf(type: object): SourceModule | undefined {
  return declarations.get(type)?.module;
}

export function factsOf(type: object): ClassFacts | undefined {
  const declaration = declarations.get(type);
  return declaration?.module.classFacts(declaration.index);
}

/** A member that is added to a class under `Symbol('save')` stands for the member `save` of the source. */
export function sourceNameOf(name: MemberName): string {
  return typeof name === 'symbol' ? (name.description ?? '') : name;
}

const membersByName = new WeakMap<ClassFacts, Map<string, MemberFacts[]>>();

/** A generated class can have thousands of members, and each is looked up. */
function membersNamed(name: string, facts: ClassFacts | undefined): MemberFacts[] | undefined {
  if (!facts) return undefined;
  let index = membersByName.get(facts);
  if (!index) {
    membersByName.set(facts, (index = new Map()));
    for (const member of facts.members) if (!index.get(member.name)?.push(member)) index.set(member.name, [member]);
  }
  return index.get(name);
}

export function findMemberFacts(type: object, name: MemberName, isStatic?: boolean): SourcedMember | undefined {
  const wanted = sourceNameOf(name);
  for (const candidate of lineageOf(type)) {
    const named = membersNamed(wanted, factsOf(candidate));
    const facts = named?.find((member) => isStatic === undefined || member.static === isStatic);
    if (facts) return { facts, module: moduleOf(candidate)! };
  }
  return undefined;
}

export function resolveVariable(module: Pick<SourceModule, 'resolveType'>, facts: VariableFacts): DeclaredParameter {
  const { name, type, optional = false, rest = false } = facts;
  let resolved: DeclaredType | undefined;
  return {
    name,
    optional,
    rest,
    // Lazy, because following a type can compile the files that declare it, and types can be recursive.
    get type() {
      return (resolved ??= type && module.resolveType(type));
    },
  };
}
