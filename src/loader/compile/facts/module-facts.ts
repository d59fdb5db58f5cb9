import type { Node, Program, TSEnumDeclaration } from 'oxc-parser';
import type { ClassFacts, VariableFacts, WrittenType } from '../../../annotations/source-facts';
import { nameOf } from '../syntax';
import { hasCallSignature, literalValueOf, typeOfConstant, TypeReader } from './written-types';

export type Declaration =
  | { kind: 'alias'; type: WrittenType; parameters: string[] }
  | { kind: 'enum'; members: Record<string, string | number> }
  | { kind: 'class' | 'interface'; supertypes: WrittenType[]; callable: boolean; properties: VariableFacts[] };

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
  /** The types of `as const` values. They are apart, because a value and a type can have the same name. */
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
  const parameters = 'typeParameters' in node ? node.typeParameters?.params.map(({ name }) => name.name) : [];
  const types = new TypeReader(source, parameters);
  switch (node.type) {
    case 'TSTypeAliasDeclaration':
      return { kind: 'alias', type: new TypeReader(source).type(node.typeAnnotation), parameters: parameters ?? [] };
    case 'TSEnumDeclaration':
      return { kind: 'enum', members: enumMembers(node) };
    case 'TSInterfaceDeclaration': {
      const supertypes = node.extends.map((base) => types.named(base.expression, base.typeArguments));
      const { body } = node.body;
      return { kind: 'interface', supertypes, callable: hasCallSignature(body), properties: types.properties(body) };
    }
    case 'ClassDeclaration': {
      const supertypes = (node.implements ?? []).map((base) => types.named(base.expression, base.typeArguments));
      if (node.superClass) supertypes.unshift(types.named(node.superClass, node.superTypeArguments));
      return { kind: 'class', supertypes, callable: false, properties: types.classProperties(node.body.body) };
    }
    default:
      return undefined;
  }
}

export function readModuleFacts(program: Program, source: string, classes: ClassFacts[]): ModuleFacts {
  const facts: ModuleFacts = { classes, declarations: [], constants: [], imports: [], exports: [], starExports: [] };
  const declare = (node: Node): string | undefined => {
    const declaration = readDeclaration(node, source);
    const name = ('id' in node && nameOf(node.id)) || 'default';
    if (declaration) facts.declarations.push([name, declaration]);
    return declaration && name;
  };

  const declareConstants = (node: Node, isExported: boolean): void => {
    if (node.type !== 'VariableDeclaration') return;
    for (const { id, init } of node.declarations) {
      const type = typeOfConstant(init);
      if (!type || id.type !== 'Identifier') continue;
      facts.constants.push([id.name, { kind: 'alias', type, parameters: [] }]);
      if (isExported) facts.exports.push([id.name, id.name]);
    }
  };

  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      for (const specifier of node.specifiers) {
        const isNamed = specifier.type === 'ImportSpecifier';
        const name = isNamed
          ? nameOf(specifier.imported)!
          : specifier.type === 'ImportDefaultSpecifier'
            ? 'default'
            : '*';
        const typeOnly = node.importKind === 'type' || (isNamed && specifier.importKind === 'type') || undefined;
        facts.imports.push([specifier.local.name, { from: node.source.value, name, typeOnly }]);
      }
    } else if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference') {
      facts.imports.push([node.id.name, { from: node.moduleReference.expression.value, name: '*' }]);
    } else if (node.type === 'ExportAllDeclaration') {
      if (node.exported) facts.exports.push([nameOf(node.exported)!, { from: node.source.value, name: '*' }]);
      else facts.starExports.push(node.source.value);
    } else if (node.type === 'ExportNamedDeclaration') {
      if (node.declaration) declareConstants(node.declaration, true);
      const declared = node.declaration && declare(node.declaration);
      if (declared) facts.exports.push([declared, declared]);
      for (const { local, exported } of node.specifiers) {
        const name = nameOf(local)!;
        facts.exports.push([nameOf(exported)!, node.source ? { from: node.source.value, name } : name]);
      }
    } else if (node.type === 'ExportDefaultDeclaration') {
      const local = declare(node.declaration) ?? nameOf(node.declaration);
      if (local) facts.exports.push(['default', local]);
    } else {
      declare(node);
      declareConstants(node, false);
    }
  }
  return facts;
}
