import type { ClassElement, Node, TSSignature } from 'oxc-parser';
import type { VariableFacts, WrittenAlternative, WrittenType } from '../../../annotations/source-facts';
import { dottedName, nameOf } from '../syntax';
import { global, literalValueOf, primitive, typeOfDefault, typeOfValue, type Signature } from './value-types';

export function hasCallSignature(members: readonly TSSignature[]): boolean {
  return members.some(
    ({ type }) => type === 'TSCallSignatureDeclaration' || type === 'TSConstructSignatureDeclaration',
  );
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

  returnTypeOf({ returnType, typeParameters, async, generator }: Signature): WrittenType | undefined {
    const own = typeParameters?.params.map(({ name }) => name.name) ?? [];
    if (returnType)
      return new TypeReader(this.source, [...this.typeParameters, ...own]).type(returnType.typeAnnotation);
    if (generator) return global(async ? 'AsyncGenerator' : 'Generator');
    return async ? global('Promise') : undefined;
  }

  /** The methods whose return type is known, each with that type. */
  methods(members: readonly (TSSignature | ClassElement)[]): VariableFacts[] {
    return members.flatMap((member) => {
      if (member.type === 'TSCallSignatureDeclaration') return { name: '', type: this.returnTypeOf(member) };
      if (!('kind' in member) || member.kind !== 'method' || member.static) return [];
      const name = nameOf(member.key, member.computed);
      const type = this.returnTypeOf('value' in member ? member.value : member);
      return name !== undefined && type ? { name, type } : [];
    });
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
      const type = this.annotationOf(member) ?? typeOfValue(member.value, this);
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
    if (node.type === 'AssignmentPattern') {
      const declared = this.variable(node.left);
      if (declared.type) return { ...declared, optional: true };
      return { ...declared, type: typeOfDefault(node.right, this), optional: true, inferred: true };
    }
    const type = this.annotationOf(node);
    if (node.type === 'RestElement') return { name: nameOf(node.argument) ?? '', type, rest: true };
    const optional = ('optional' in node && node.optional === true) || undefined;
    if (node.type !== 'ObjectPattern') return { name: nameOf(node) ?? '', type, optional };
    const keys = node.properties.flatMap((property): VariableFacts[] => {
      if (property.type !== 'Property') return [];
      const { type, optional } = this.variable(property.value);
      return [{ name: nameOf(property.key) ?? '', type, optional }];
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
      case 'TSThisType':
        return [{ kind: 'primitive', name: 'this' }];
      case 'TSTypePredicate':
        return [{ kind: 'primitive', name: node.asserts ? 'void' : 'boolean' }];
      case 'TSTypeQuery': {
        const { exprName } = node;
        const isModule = exprName.type === 'TSImportType' && !exprName.qualifier;
        return [isModule ? { kind: 'module', from: exprName.source.value } : { kind: 'other' }];
      }
      case 'TSFunctionType':
        return [{ kind: 'function', returns: this.returnTypeOf(node) }];
      case 'TSConstructorType':
        return [{ kind: 'function' }];
      case 'TSTypeLiteral': {
        const methods = this.methods(node.members);
        if (!hasCallSignature(node.members))
          return [{ kind: 'object', properties: this.properties(node.members), methods }];
        return [{ kind: 'function', returns: methods.find(({ name }) => name === '')?.type }];
      }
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
