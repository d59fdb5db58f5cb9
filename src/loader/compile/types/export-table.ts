// What a TypeScript file exports, as far as it decides the code of the files that import it.
import type { Node, Program, TSEnumDeclaration } from 'oxc-parser';
import { isDeclarationFile, readSource } from '../../../system/files';
import { languageOf, parseProgram } from '../parser';
import { declarationIn, nameOf, namesDeclaredBy } from '../syntax';

export interface ExportKind {
  /** Whether something exists under that name at run time. A const enum is not counted. */
  readonly isValue: boolean;
  /** Whether it is or holds a const enum, and whether that is only declared, and so never gets an object. */
  readonly constEnum?: 'compiled' | 'declared';
  /** What stands for it in decorator metadata, where that is plain: a global's name, or `itself` for a class. */
  readonly asMetadata?: string;
}

/** A name of this module or, with `from`, of another. `*` is all of that one. */
export interface Reference {
  readonly name: string;
  readonly from?: string;
  readonly isType?: boolean;
}

export interface ExportTable {
  readonly locals: Map<string, ExportKind>;
  readonly imports: Map<string, Reference>;
  readonly exports: Map<string, Reference>;
  readonly stars: Reference[];
  /** For a file whose exports cannot be listed, such as one with `export =`: whether it has a const enum. */
  opaque?: { hasConstEnum: boolean };
}

function merge(a: ExportKind, b: ExportKind | undefined): ExportKind {
  if (!b) return a;
  const isClass = a.asMetadata === 'itself' || b.asMetadata === 'itself';
  return {
    isValue: a.isValue || b.isValue,
    constEnum: a.constEnum ?? b.constEnum,
    asMetadata: isClass ? 'itself' : undefined,
  };
}

function enumAsMetadata({ body: { members } }: TSEnumDeclaration): string | undefined {
  const kinds = members.map(({ initializer }) =>
    !initializer ? 'number' : initializer.type === 'Literal' && typeof initializer.value,
  );
  return ['Number', 'String'].find((name) => kinds.length > 0 && kinds.every((kind) => kind === name.toLowerCase()));
}

export function kindOfDeclaration(node: Node, isAmbient: boolean): ExportKind {
  switch (node.type) {
    case 'ClassDeclaration':
      return { isValue: true, asMetadata: 'itself' };
    case 'TSInterfaceDeclaration': {
      const isPlain =
        node.extends.length === 0 && !node.body.body.some(({ type }) => type === 'TSCallSignatureDeclaration');
      return { isValue: false, asMetadata: isPlain ? 'Object' : undefined };
    }
    case 'TSTypeAliasDeclaration':
      return { isValue: false };
    case 'TSEnumDeclaration': {
      const constEnum = !node.const ? undefined : isAmbient || node.declare ? 'declared' : 'compiled';
      return { isValue: !node.const, constEnum, asMetadata: enumAsMetadata(node) };
    }
    case 'TSModuleDeclaration': {
      const inner = (node.body?.body ?? []).map((part) =>
        kindOfDeclaration(declarationIn(part), isAmbient || node.declare),
      );
      return { ...inner.reduce(merge, { isValue: false }), asMetadata: undefined };
    }
    default:
      return { isValue: true };
  }
}

/** What a file declares at its top level. */
export function localsOf(program: Program, isAmbient: boolean): Map<string, ExportKind> {
  const locals = new Map<string, ExportKind>();
  for (const node of program.body.map(declarationIn)) {
    if (node.type === 'TSImportEqualsDeclaration') continue;
    for (const name of namesDeclaredBy(node))
      locals.set(name, merge(kindOfDeclaration(node, isAmbient), locals.get(name)));
  }
  return locals;
}

export function importsOf(program: Program): Map<string, Reference> {
  const imports = new Map<string, Reference>();
  for (const node of program.body) {
    if (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference')
      imports.set(node.id.name, { name: '*', from: node.moduleReference.expression.value });
    if (node.type !== 'ImportDeclaration') continue;
    for (const specifier of node.specifiers) {
      const isNamed = specifier.type === 'ImportSpecifier';
      const name = isNamed
        ? nameOf(specifier.imported)!
        : specifier.type === 'ImportDefaultSpecifier'
          ? 'default'
          : '*';
      const isType = node.importKind === 'type' || (isNamed && specifier.importKind === 'type');
      imports.set(specifier.local.name, { name, from: node.source.value, isType });
    }
  }
  return imports;
}

function noteExports(node: Node, { exports, stars }: ExportTable): void {
  if (node.type === 'ExportAllDeclaration') {
    const all = { name: '*', from: node.source.value, isType: node.exportKind === 'type' };
    if (node.exported) exports.set(nameOf(node.exported)!, all);
    else stars.push(all);
  } else if (node.type === 'ExportDefaultDeclaration') {
    exports.set('default', { name: nameOf(node.declaration) ?? namesDeclaredBy(node.declaration)[0] ?? 'default' });
  } else if (node.type === 'ExportNamedDeclaration') {
    for (const name of node.declaration ? namesDeclaredBy(node.declaration) : []) exports.set(name, { name });
    for (const { local, exported, exportKind } of node.specifiers) {
      const isType = node.exportKind === 'type' || exportKind === 'type';
      exports.set(nameOf(exported)!, { name: nameOf(local)!, from: node.source?.value, isType });
    }
  }
}

export function readExportTable(path: string): ExportTable {
  const source = readSource(path);
  const { program, hasErrors } = parseProgram(source, { lang: languageOf(path), preserveParens: false });
  const locals = localsOf(program, isDeclarationFile(path));
  const table: ExportTable = { locals, imports: importsOf(program), exports: new Map(), stars: [] };
  for (const statement of program.body) noteExports(statement, table);

  const isListed = table.exports.size + table.stars.length > 0;
  if (hasErrors || !isListed || program.body.some(({ type }) => type === 'TSExportAssignment'))
    table.opaque = { hasConstEnum: /\bconst\s+enum\b/.test(source) };
  return table;
}
