import { lineageOf } from '../../annotations/records';
import { factsOf, moduleOf, type DeclaredType, type TypeAlternative } from '../../annotations/source-facts';
import type { AnyClass } from '../../annotations/types';
import type { MockShape } from './mock-object';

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

export function shapeOfType(type: DeclaredType | undefined): MockShape {
  const [only, ...others] = essenceOf(type);
  if (!only || others.length > 0) return {};
  const properties = 'properties' in only ? only.properties : [];
  const plainProperties = properties.filter((property) => isPlain(property.type)).map(({ name }) => name);
  return { callable: isCallable(only), plainProperties };
}

export function shapeOfClass(type: AnyClass): MockShape {
  const plainProperties = lineageOf(type).flatMap((level) => {
    const { members = [], constructorParameters = [] } = factsOf(level) ?? {};
    const fields = [...members.filter((member) => member.kind === 'field' && !member.static), ...constructorParameters];
    const plain = fields.filter((field) => field.type && isPlain(moduleOf(level)!.resolveType(field.type)));
    return plain.map(({ name }) => name).filter((name) => !(name in (type.prototype as object)));
  });
  return { type, plainProperties };
}
