import type { Node, Program, TSEnumDeclaration } from 'oxc-parser';
import type { ClassFacts, WrittenMembers, WrittenType } from '../../../annotations/source-facts';
import { nameOf } from '../syntax';
import { importsOf } from '../types/export-table';
import { literalValueOf, typeOfConstant, typeOfValue } from './value-types';
import { hasCallSignature, TypeReader } from './written-types';

export type Declaration =
  | { kind: 'alias'; type: WrittenType; parameters: string[] }
  | { kind: 'enum'; members: Record<string, string | number> }
  | ({
      kind: 'class' | 'interface';
      parameters: string[];
      supertypes: WrittenType[];
      callable: boolean;
    } & WrittenMembers);

/** A name in another module. `*` is its whole namespace. */
export interface Imported {
  from: string;
  name: string;
  typeOnly?: boolean;
}

/** The types that a module declares, imports and exports. Lists of pairs, since any text can be a name. */
export interface ModuleFacts {
  classes: ClassFacts[];
  declarations: [name: string, Declaration][];
  /** The types of values, where they show. They are apart, because a value and a type can have the same name. */
  constants: [name: string, Declaration][];
  imports: [local: string, Imported][];
  exports: [exported: string, localOrImported: string | Imported][];
  starExports: string[];
}

function enumMembers(node: TSEnumDeclaration): Record<string, string | number> {
  const members: [string, string | number][] = [];
  let next: number | undefined = 0;
  for (const member of node.body.members) {
    const value: ReturnType<typeof literalValueOf> = member.initializer ? literalValueOf(member.initializer) : next;
    if (typeof value === 'string' || typeof value === 'number') members.push([nameOf(member.id) ?? '', value]);
    next = typeof value === 'number' ? value + 1 : undefined;
  }
  return Object.fromEntries(members);
}

function readDeclaration(node: Node, source: string): Declaration | undefined {
  const parameters = 'typeParameters' in node ? (node.typeParameters?.params.map(({ name }) => name.name) ?? []) : [];
  const types = new TypeReader(source);
  switch (node.type) {
    case 'TSTypeAliasDeclaration':
      return { kind: 'alias', type: types.type(node.typeAnnotation), parameters };
    case 'TSEnumDeclaration':
      return { kind: 'enum', members: enumMembers(node) };
    case 'TSInterfaceDeclaration': {
      const supertypes = node.extends.map((base) => types.named(base.expression, base.typeArguments));
      const { body } = node.body;
      const members = { properties: types.properties(body), methods: types.methods(body) };
      return { kind: 'interface', parameters, supertypes, callable: hasCallSignature(body), ...members };
    }
    case 'ClassDeclaration': {
      const supertypes = (node.implements ?? []).map((base) => types.named(base.expression, base.typeArguments));
      if (node.superClass) supertypes.unshift(types.named(node.superClass, node.superTypeArguments));
      const members = { properties: types.classProperties(node.body.body), methods: types.methods(node.body.body) };
      return { kind: 'class', parameters, supertypes, callable: false, ...members };
    }
    default:
      return undefined;
  }
}

/** The functions and variables that a statement declares. */
function valuesIn(node: Node, types: TypeReader): [name: string, WrittenType | undefined][] {
  if (node.type === 'FunctionDeclaration' || node.type === 'TSDeclareFunction')
    return [[node.id?.name ?? 'default', typeOfValue(node, types)]];
  if (node.type !== 'VariableDeclaration') return [];
  return node.declarations.flatMap(({ id, init }) =>
    id.type === 'Identifier'
      ? [[id.name, types.annotationOf(id) ?? typeOfConstant(init) ?? typeOfValue(init, types)]]
      : [],
  );
}

export function readModuleFacts(program: Program, source: string, classes: ClassFacts[]): ModuleFacts {
  const facts: ModuleFacts = { classes, declarations: [], constants: [], imports: [], exports: [], starExports: [] };
  const declare = (node: Node): string | undefined => {
    const declaration = readDeclaration(node, source);
    const name = ('id' in node && nameOf(node.id)) || 'default';
    if (declaration) facts.declarations.push([name, declaration]);
    return declaration && name;
  };

  const declareConstants = (node: Node): string[] =>
    valuesIn(node, new TypeReader(source)).flatMap(([name, type]) => {
      if (type) facts.constants.push([name, { kind: 'alias', type, parameters: [] }]);
      return type ? name : [];
    });

  for (const [local, { from, name, isType }] of importsOf(program))
    facts.imports.push([local, { from: from!, name, typeOnly: isType || undefined }]);
  for (const node of program.body) {
    if (node.type === 'ExportAllDeclaration') {
      if (node.exported) facts.exports.push([nameOf(node.exported)!, { from: node.source.value, name: '*' }]);
      else facts.starExports.push(node.source.value);
    } else if (node.type === 'ExportNamedDeclaration') {
      for (const name of node.declaration ? declareConstants(node.declaration) : []) facts.exports.push([name, name]);
      const declared = node.declaration && declare(node.declaration);
      if (declared) facts.exports.push([declared, declared]);
      for (const { local, exported } of node.specifiers) {
        const name = nameOf(local)!;
        facts.exports.push([nameOf(exported)!, node.source ? { from: node.source.value, name } : name]);
      }
    } else if (node.type === 'ExportDefaultDeclaration') {
      const local = declare(node.declaration) ?? declareConstants(node.declaration)[0] ?? nameOf(node.declaration);
      if (local) facts.exports.push(['default', local]);
    } else {
      declare(node);
      declareConstants(node);
    }
  }
  return facts;
}
