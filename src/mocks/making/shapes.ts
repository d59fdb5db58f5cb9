import { lineageOf } from '../../annotations/records';
import {
  factsOf,
  moduleOf,
  type DeclaredType,
  type NamedType,
  type ReturnTypes,
  type TypeAlternative,
} from '../../annotations/source-facts';
import type { AnyClass, MemberName } from '../../annotations/types';
import type { Answer } from '../recording/calls';
import type { MockState } from '../recording/mock-state';

/** What is known of the type that a mock stands for. */
export interface MockShape {
  readonly type?: AnyClass;
  /** Absent where that is not known. */
  readonly callable?: boolean;
  /** Properties that are not methods. They read as `undefined` until they are given a value. */
  readonly plainProperties?: readonly MemberName[];
  /** Its own name, and those of what it extends or implements. */
  readonly typeNames?: readonly string[];
  readonly returnOf?: ReturnTypes;
  readonly typeOf?: (property: string) => DeclaredType | undefined;
  /** Says what a property holds, where that is not simply a method. */
  readonly memberFor?: (name: string, state: MockState) => unknown;
  /** The shape of what `new` gives for a member. */
  readonly instanceShape?: (name: MemberName) => MockShape | undefined;
  readonly realMethod?: (name: MemberName) => Answer;
  readonly checkMethod?: (name: MemberName) => void;
}

const WRAPPERS = new Set(['Partial', 'Required', 'Readonly', 'Pick', 'Omit', 'NonNullable', 'Mocked']);

/** The alternatives that describe an object: without `null` and `undefined`, and with `Partial<T>` and the like as `T`. */
export function essenceOf(type: DeclaredType | undefined): TypeAlternative[] {
  return (type?.union ?? []).flatMap((alternative) => {
    if (alternative.kind === 'primitive' && (alternative.name === 'null' || alternative.name === 'undefined'))
      return [];
    const isWrapper =
      alternative.kind === 'named' && WRAPPERS.has(alternative.name) && alternative.arguments.length > 0;
    return isWrapper ? essenceOf(alternative.arguments[0]) : [alternative];
  });
}

function isCallable(alternative: TypeAlternative): boolean | undefined {
  switch (alternative.kind) {
    case 'function':
      return true;
    case 'named':
      return alternative.origin === '' &&
        alternative.name !== 'Function' &&
        alternative.name.match(/^(?:Array|Date|Map|Set|Promise)$/)
        ? false
        : alternative.callable;
    case 'primitive':
      return alternative.name === 'any' || alternative.name === 'unknown' ? undefined : false;
    case 'other':
      return undefined;
    default:
      return false;
  }
}

function isPlain(type: DeclaredType | undefined): boolean {
  const essence = essenceOf(type);
  return essence.length > 0 && essence.every((alternative) => isCallable(alternative) === false);
}

function namesOf(type: NamedType): string[] {
  return [type.name, ...type.supertypes.flatMap(namesOf)];
}

/** A method can also be declared as a property that holds a function. */
function withFunctionProperties(returnOf: ReturnTypes | undefined, typeOf: ReturnTypes): ReturnTypes {
  const known = new Map<string, DeclaredType | undefined>();
  return (method) => {
    if (!known.has(method)) {
      const [held] = essenceOf(typeOf(method));
      known.set(method, returnOf?.(method) ?? (held && 'returnOf' in held ? held.returnOf?.('') : undefined));
    }
    return known.get(method);
  };
}

export function shapeOfType(type: DeclaredType | undefined): MockShape {
  const [only, ...others] = essenceOf(type);
  if (!only || others.length > 0) return {};
  const properties = 'properties' in only ? only.properties : [];
  const typeOf: ReturnTypes = (name) => properties.find((property) => property.name === name)?.type;
  return {
    callable: isCallable(only),
    plainProperties: properties.filter((property) => isPlain(property.type)).map(({ name }) => name),
    typeNames: only.kind === 'named' ? namesOf(only) : [],
    returnOf: withFunctionProperties('returnOf' in only ? only.returnOf : undefined, typeOf),
    typeOf,
  };
}

/** `declared` is the shape of the field's type, which also knows the arguments of a generic class. */
export function shapeOfClass(type: AnyClass, declared: MockShape = {}): MockShape {
  const levels = lineageOf(type).map((level) => {
    const { members = [], constructorParameters = [], methods = [] } = factsOf(level) ?? {};
    const fields = [...members.filter((member) => member.kind === 'field' && !member.static), ...constructorParameters];
    return { module: moduleOf(level)!, fields, methods };
  });
  const lookUp = (among: 'fields' | 'methods', name: string): DeclaredType | undefined => {
    for (const level of levels) {
      const written = level[among].find((member) => member.name === name)?.type;
      if (written) return level.module.resolveType(written);
    }
    return undefined;
  };
  const plainProperties = levels.flatMap(({ module, fields }) => {
    const plain = fields.filter((field) => field.type && isPlain(module.resolveType(field.type)));
    return plain.map(({ name }) => name).filter((name) => !(name in (type.prototype as object)));
  });
  const typeOf: ReturnTypes = (name) => declared.typeOf?.(name) ?? lookUp('fields', name);
  const returnOf = withFunctionProperties((name) => declared.returnOf?.(name) ?? lookUp('methods', name), typeOf);
  const typeNames = [...lineageOf(type).map(({ name }) => name), ...(declared.typeNames ?? [])];
  return { type, plainProperties, typeNames, returnOf, typeOf };
}
