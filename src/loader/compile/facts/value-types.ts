// The type of a value that has no annotation, where its syntax alone shows it.
import type { Node } from 'oxc-parser';
import type { WrittenType } from '../../../annotations/source-facts';
import { dottedName, nameOf } from '../syntax';

/** What has parameters and a return type: a function, or the signature of one. */
export interface Signature {
  readonly returnType?: { typeAnnotation: Node } | null;
  readonly typeParameters?: { params: { name: { name: string } }[] } | null;
  readonly async?: boolean;
  readonly generator?: boolean;
}

/** Reads the annotations within a value, such as that of `x as T`. */
interface Annotations {
  type(node: Node): WrittenType;
  named(name: Node, typeArguments?: { params: Node[] } | null): WrittenType;
  returnTypeOf(signature: Signature): WrittenType | undefined;
}

export function literalValueOf(node: Node | null): string | number | boolean | undefined {
  if (node?.type === 'UnaryExpression' && node.operator === '-') {
    const value = literalValueOf(node.argument);
    return typeof value === 'number' ? -value : undefined;
  }
  const value = node?.type === 'Literal' ? node.value : undefined;
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? value : undefined;
}

export function primitive(name: string): WrittenType {
  return { text: name, union: [{ kind: 'primitive', name }] };
}

export function global(name: string, ...typeArguments: WrittenType[]): WrittenType {
  return { text: name, union: [{ kind: 'reference', name, arguments: typeArguments }] };
}

function isConstAssertion(type: Node): boolean {
  return type.type === 'TSTypeReference' && nameOf(type.typeName) === 'const';
}

function typeOfFrozen(value: Node | null): WrittenType {
  const literal = literalValueOf(value);
  if (literal === undefined) return { text: 'unknown', union: [{ kind: 'other' }] };
  return { text: JSON.stringify(literal), union: [{ kind: 'literal', value: literal }] };
}

/** The type of an array or an object that is marked `as const`, one level deep. */
export function typeOfConstant(value: Node | null): WrittenType | undefined {
  if (value?.type === 'TSSatisfiesExpression') return typeOfConstant(value.expression);
  if (value?.type !== 'TSAsExpression' || !isConstAssertion(value.typeAnnotation)) return undefined;
  const { expression } = value;
  if (expression.type === 'ArrayExpression') {
    const items = expression.elements.map((item, index) => ({ name: String(index), type: typeOfFrozen(item) }));
    return { text: 'Array', union: [{ kind: 'reference', name: 'Array', arguments: [], items }] };
  }
  if (expression.type !== 'ObjectExpression') return undefined;
  const properties = expression.properties.map((part) =>
    part.type === 'Property'
      ? { name: nameOf(part.key, part.computed) ?? '', type: typeOfFrozen(part.value) }
      : { name: '', type: typeOfFrozen(part) },
  );
  return { text: 'object', union: [{ kind: 'object', properties }] };
}

export function typeOfValue(value: Node | null, types: Annotations): WrittenType | undefined {
  const literal = literalValueOf(value);
  if (literal !== undefined) return primitive(typeof literal);
  switch (value?.type) {
    case 'Literal':
      return 'bigint' in value ? primitive('bigint') : undefined;
    case 'TemplateLiteral':
      return primitive('string');
    case 'UnaryExpression':
      if (value.operator === '!') return primitive('boolean');
      return value.operator === '-' ? typeOfValue(value.argument, types) : undefined;
    case 'BinaryExpression':
      return typeOfOperation(value.operator, [value.left, value.right], types);
    case 'ParenthesizedExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
      return typeOfValue(value.expression, types);
    case 'TSAsExpression':
    case 'TSTypeAssertion':
      return isConstAssertion(value.typeAnnotation)
        ? typeOfValue(value.expression, types)
        : types.type(value.typeAnnotation);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
    case 'TSDeclareFunction':
      return { text: 'function', union: [{ kind: 'function', returns: types.returnTypeOf(value) }] };
    case 'ObjectExpression':
      return { text: 'object', union: [{ kind: 'object', properties: [] }] };
    case 'ArrayExpression':
      return global('Array');
    case 'NewExpression':
      return types.named(value.callee, value.typeArguments);
    default:
      return undefined;
  }
}

/** Also follows a name, as in `retries = DEFAULT_RETRIES` or `clock = systemClock()`. */
export function typeOfDefault(value: Node, types: Annotations): WrittenType | undefined {
  const called = value.type === 'CallExpression' || undefined;
  const name = dottedName(value.type === 'CallExpression' ? value.callee : value);
  if (name === undefined || name === 'undefined') return typeOfValue(value, types);
  if (/^(?:Infinity|NaN|Number\.[A-Z_]+|Math\.[A-Z\d_]+)$/.test(name)) return primitive('number');
  return { text: called ? `ReturnType<typeof ${name}>` : `typeof ${name}`, union: [{ kind: 'value', name, called }] };
}

function typeOfOperation(operator: string, operands: readonly Node[], types: Annotations): WrittenType | undefined {
  if (/^(?:[!=]==?|[<>]=?|in|instanceof)$/.test(operator)) return primitive('boolean');
  const known = operands.map((operand) => typeOfValue(operand, types)?.text);
  if (known.includes('bigint')) return primitive('bigint');
  if (operator !== '+' || known.every((name) => name === 'number')) return primitive('number');
  return known.includes('string') ? primitive('string') : undefined;
}
