import type { ClassElement, Node, TSSignature } from 'oxc-parser';
import type { VariableFacts, WrittenAlternative, WrittenType } from '../../../annotations/source-facts';
import { nameOf } from '../syntax';

function dottedName(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'TSQualifiedName') return `${dottedName(node.left)}.${node.right.name}`;
  if (node.type === 'MemberExpression' && !node.computed) return `${dottedName(node.object)}.${nameOf(node.property)}`;
  return undefined;
}

export function literalValueOf(node: Node | null): string | number | boolean | undefined {
  if (node?.type === 'UnaryExpression' && node.operator === '-') {
    const value = literalValueOf(node.argument);
    return typeof value === 'number' ? -value : undefined;
  }
  const value = node?.type === 'Literal' ? node.value : undefined;
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? value : undefined;
}

export function hasCallSignature(members: readonly TSSignature[]): boolean {
  return members.some(
    ({ type }) => type === 'TSCallSignatureDeclaration' || type === 'TSConstructSignatureDeclaration',
  );
}

function primitive(name: string): WrittenType {
  return { text: name, union: [{ kind: 'primitive', name }] };
}

/** The type of a field without an annotation, where its initial value shows it. */
export function typeOfValue(value: Node | null): WrittenType | undefined {
  const literal = literalValueOf(value);
  if (literal !== undefined) return primitive(typeof literal);
  if (value?.type.endsWith('FunctionExpression')) return { text: 'function', union: [{ kind: 'function' }] };
  if (value?.type === 'ObjectExpression') return { text: 'object', union: [{ kind: 'object', properties: [] }] };
  if (value?.type !== 'ArrayExpression') return undefined;
  return { text: 'Array', union: [{ kind: 'reference', name: 'Array', arguments: [] }] };
}

function typeOfFrozen(value: Node | null): WrittenType {
  const literal = literalValueOf(value);
  if (literal === undefined) return { text: 'unknown', union: [{ kind: 'other' }] };
  return { text: JSON.stringify(literal), union: [{ kind: 'literal', value: literal }] };
}

/** The type of an array or an object that is marked `as const`, one level deep. */
export function typeOfConstant(value: Node | null): WrittenType | undefined {
  if (value?.type === 'TSSatisfiesExpression') return typeOfConstant(value.expression);
  if (value?.type !== 'TSAsExpression' || value.typeAnnotation.type !== 'TSTypeReference') return undefined;
  if (nameOf(value.typeAnnotation.typeName) !== 'const') return undefined;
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

/** Reads type annotations and parameters into plain data. */
export class TypeReader {
  /** `typeParameters` are names that stand for any type here, such as the `T` of `class Box<T>`. */
  constructor(
    private readonly source: string,
    private readonly typeParameters: readonly string[] = [],
  ) {}

  annotationOf(node: Node): WrittenType | undefined {
    const annotation = (node as { typeAnnotation?: { typeAnnotation: Node } | null }).typeAnnotation;
    return annotation ? this.type(annotation.typeAnnotation) : undefined;
  }

  type(node: Node): WrittenType {
    return { text: this.source.slice(node.start, node.end).replace(/\s+/g, ' '), union: this.alternatives(node) };
  }

  /** The type that an expression such as `Base` or `ns.Base` names, as after `extends` or `new`. */
  named(name: Node, typeArguments?: { params: Node[] } | null): WrittenType {
    return { text: this.source.slice(name.start, name.end), union: [this.reference(name, typeArguments)] };
  }

  properties(members: readonly TSSignature[]): VariableFacts[] {
    return members.flatMap((member) => {
      if (member.type === 'TSMethodSignature' && member.kind === 'get') return this.getter(member, member.returnType);
      const name = member.type === 'TSPropertySignature' ? nameOf(member.key, member.computed) : undefined;
      const optional = 'optional' in member && member.optional;
      return name === undefined ? [] : [{ name, type: this.annotationOf(member), optional: optional || undefined }];
    });
  }

  /** What an instance has besides methods: fields, parameter properties and getters. */
  classProperties(members: readonly ClassElement[]): VariableFacts[] {
    return members.flatMap((member): VariableFacts[] => {
      if (!('key' in member) || member.static || member.key.type === 'PrivateIdentifier') return [];
      if ('kind' in member) {
        if (member.kind === 'get') return this.getter(member, member.value.returnType);
        return this.parameters(member.value.params.filter(({ type }) => type === 'TSParameterProperty'));
      }
      const name = nameOf(member.key, member.computed);
      const type = this.annotationOf(member) ?? typeOfValue(member.value);
      return name === undefined ? [] : [{ name, type, optional: member.optional || undefined }];
    });
  }

  private getter(
    member: { key: Node; computed: boolean },
    returned?: { typeAnnotation: Node } | null,
  ): VariableFacts[] {
    const name = nameOf(member.key, member.computed);
    return name === undefined
      ? []
      : [{ name, type: returned ? this.type(returned.typeAnnotation) : primitive('object') }];
  }

  parameters(nodes: readonly Node[]): VariableFacts[] {
    return nodes.map((node) => this.variable(node)).filter(({ name }) => name !== 'this');
  }

  private variable(node: Node): VariableFacts {
    if (node.type === 'TSParameterProperty') return this.variable(node.parameter);
    if (node.type === 'AssignmentPattern') return { ...this.variable(node.left), optional: true };
    const type = this.annotationOf(node);
    if (node.type === 'RestElement') return { name: nameOf(node.argument) ?? '', type, rest: true };
    const optional = ('optional' in node && node.optional === true) || undefined;
    if (node.type !== 'ObjectPattern') return { name: nameOf(node) ?? '', type, optional };
    const keys = node.properties.flatMap((property): VariableFacts[] => {
      if (property.type !== 'Property') return [];
      return [{ name: nameOf(property.key) ?? '', optional: property.value.type === 'AssignmentPattern' || undefined }];
    });
    return { name: '', type, optional, keys };
  }

  private tupleItem(node: Node, name: string): VariableFacts {
    if (node.type === 'TSRestType') return { ...this.tupleItem(node.typeAnnotation, name), rest: true };
    if (node.type === 'TSOptionalType') return { name, type: this.type(node.typeAnnotation), optional: true };
    if (node.type !== 'TSNamedTupleMember') return { name, type: this.type(node) };
    return { optional: node.optional, ...this.tupleItem(node.elementType, name) };
  }

  private reference(nameNode: Node, typeArguments?: { params: Node[] } | null): WrittenAlternative {
    const name = dottedName(nameNode);
    if (name === undefined) return { kind: 'other' };
    if (this.typeParameters.includes(name)) return { kind: 'primitive', name: 'unknown' };
    return { kind: 'reference', name, arguments: typeArguments?.params.map((argument) => this.type(argument)) ?? [] };
  }

  private alternatives(node: Node): WrittenAlternative[] {
    switch (node.type) {
      case 'TSUnionType':
        return node.types.flatMap((type) => this.alternatives(type));
      case 'TSParenthesizedType':
        return this.alternatives(node.typeAnnotation);
      case 'TSIntersectionType':
        // `string & Brand` and `Repository & Extras` are both, above all, their first part.
        return this.alternatives(node.types[0]!);
      case 'TSTypeReference':
        return [this.reference(node.typeName, node.typeArguments)];
      case 'TSArrayType':
        return [{ kind: 'reference', name: 'Array', arguments: [this.type(node.elementType)] }];
      case 'TSTupleType':
        return [
          {
            kind: 'reference',
            name: 'Array',
            arguments: [],
            items: node.elementTypes.map((item, index) => this.tupleItem(item, String(index))),
          },
        ];
      case 'TSIndexedAccessType': {
        const { objectType, indexType } = node;
        const constant = objectType.type === 'TSTypeQuery' ? dottedName(objectType.exprName) : undefined;
        const isAnyKey = indexType.type === 'TSTypeOperator' && indexType.operator === 'keyof';
        return [
          {
            kind: 'indexed',
            owner: constant ?? this.type(objectType),
            key: isAnyKey ? undefined : this.type(indexType),
          },
        ];
      }
      case 'TSTypeOperator':
        return node.operator === 'readonly' ? this.alternatives(node.typeAnnotation) : [{ kind: 'other' }];
      case 'TSTemplateLiteralType':
        return [{ kind: 'primitive', name: 'string' }];
      case 'TSFunctionType':
      case 'TSConstructorType':
        return [{ kind: 'function' }];
      case 'TSTypeLiteral':
        if (hasCallSignature(node.members)) return [{ kind: 'function' }];
        return [{ kind: 'object', properties: this.properties(node.members) }];
      case 'TSLiteralType': {
        const value = literalValueOf(node.literal);
        return [value === undefined ? { kind: 'other' } : { kind: 'literal', value }];
      }
      default: {
        const keyword = /^TS(\w+)Keyword$/.exec(node.type)?.[1];
        return [keyword ? { kind: 'primitive', name: keyword.toLowerCase() } : { kind: 'other' }];
      }
    }
  }
}
