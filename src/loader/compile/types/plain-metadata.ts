// Decorator metadata for the types whose value is plain to see. Loading TypeScript for it would take most of a first run.
import type { Class, MethodDefinition, Node, Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { LINKS } from '../output';
import { declarationIn } from '../syntax';

/** Gives the value that stands for a named type, or nothing where only TypeScript can tell. */
export type ValueOfName = (name: string) => string | undefined;

type Part = Node & { decorators?: readonly Node[] };

const NOTHING = 'void 0';
const BY_SYNTAX: Readonly<Record<string, string | undefined>> = {
  TSStringKeyword: 'String',
  TSTemplateLiteralType: 'String',
  TSNumberKeyword: 'Number',
  TSBooleanKeyword: 'Boolean',
  TSBigIntKeyword: 'BigInt',
  TSSymbolKeyword: 'Symbol',
  TSArrayType: 'Array',
  TSTupleType: 'Array',
  TSFunctionType: 'Function',
  TSConstructorType: 'Function',
  TSAnyKeyword: 'Object',
  TSUnknownKeyword: 'Object',
  TSObjectKeyword: 'Object',
  TSTypeLiteral: 'Object',
  TSVoidKeyword: NOTHING,
  TSUndefinedKeyword: NOTHING,
  TSNullKeyword: NOTHING,
};
const BY_LITERAL: Readonly<Record<string, string | undefined>> = {
  string: 'String',
  number: 'Number',
  boolean: 'Boolean',
};

const isNullish = ({ type }: Node): boolean => type === 'TSNullKeyword' || type === 'TSUndefinedKeyword';
const isDecorated = (part: Part): boolean => Boolean(part.decorators?.length);

function typeParametersOf(node: Node): string[] {
  return ('typeParameters' in node && node.typeParameters?.params.map(({ name }) => name.name)) || [];
}

function annotationOf(node: Node): Node | undefined {
  if (node.type === 'TSParameterProperty') return annotationOf(node.parameter);
  if (node.type === 'AssignmentPattern') return annotationOf(node.left);
  return (node as { typeAnnotation?: { typeAnnotation: Node } | null }).typeAnnotation?.typeAnnotation;
}

class MetadataWriter {
  readonly insertions: [at: number, text: string][] = [];
  isPlain = true;
  private typeParameters: string[] = [];

  constructor(
    private readonly valueOfName: ValueOfName,
    private readonly strictNullChecks: boolean,
  ) {}

  writeClass(node: Class): void {
    for (const member of node.body.body) {
      this.typeParameters = [node, ...('value' in member && member.value ? [member.value] : [])].flatMap(
        typeParametersOf,
      );
      if (member.type === 'MethodDefinition' && member.value.body) this.writeMethod(member, node);
      else if (member.type === 'PropertyDefinition' && isDecorated(member))
        this.append(member, `{type:${this.valueOf(annotationOf(member))}}`);
      else if (isDecorated(member)) this.isPlain = false;
    }
  }

  private writeMethod(method: MethodDefinition, owner: Class): void {
    const { params, returnType, async } = method.value;
    const decorated = method.kind === 'constructor' ? owner : method;
    if (!isDecorated(decorated) && !params.some(isDecorated)) return;
    const isOdd = (part: Node): boolean =>
      part.type === 'RestElement' || (part.type === 'Identifier' && part.name === 'this');
    if (method.kind === 'get' || method.kind === 'set' || params.some(isOdd)) this.isPlain = false;
    const parameters = `paramtypes:[${params.map((part) => this.valueOf(annotationOf(part))).join()}]`;
    const result = (): string => (returnType ? this.valueOf(returnType.typeAnnotation) : async ? 'Promise' : NOTHING);
    // Decorators run from the last to the first, those of parameters before the others. tsc's metadata is the very last.
    this.append(
      params.at(-1) ?? decorated,
      decorated === owner ? `{${parameters}}` : `{type:Function,${parameters},returntype:${result()}}`,
    );
  }

  private append(part: Part, entries: string): void {
    this.insertions.push([part.decorators?.at(-1)?.end ?? part.start, ` @${LINKS}.metadata(${entries}) `]);
  }

  private valueOf(type: Node | undefined): string {
    const value = type ? this.find(type) : 'Object';
    if (value === undefined) this.isPlain = false;
    return value ?? '';
  }

  private find(type: Node): string | undefined {
    if (type.type === 'TSLiteralType')
      return type.literal.type === 'Literal' ? BY_LITERAL[typeof type.literal.value] : undefined;
    if (type.type === 'TSUnionType') return this.findUnion(type.types);
    if (type.type !== 'TSTypeReference') return BY_SYNTAX[type.type];
    const name = type.typeName.type === 'Identifier' ? type.typeName.name : undefined;
    return name === undefined || this.typeParameters.includes(name) ? undefined : this.valueOfName(name);
  }

  private findUnion(types: readonly Node[]): string | undefined {
    const values = (this.strictNullChecks ? types : types.filter((type) => !isNullish(type))).map((type) =>
      this.find(type),
    );
    if (values.includes(undefined)) return undefined;
    return new Set(values).size > 1 ? 'Object' : (values[0] ?? NOTHING);
  }
}

/** Adds the metadata as one more decorator, and returns whether that could be done for the whole file. */
export function writePlainMetadata(
  program: Program,
  classes: readonly Class[],
  edits: Edits,
  valueOfName: ValueOfName,
  strictNullChecks: boolean,
): boolean {
  const writer = new MetadataWriter(valueOfName, strictNullChecks);
  const topLevel = new Set(program.body.map(declarationIn));
  for (const node of classes) {
    const before = writer.insertions.length;
    writer.writeClass(node);
    // Further in, a name can mean something else.
    if (!writer.isPlain || (writer.insertions.length > before && !topLevel.has(node))) return false;
  }
  for (const [at, text] of writer.insertions) edits.insert(at, text);
  return true;
}
