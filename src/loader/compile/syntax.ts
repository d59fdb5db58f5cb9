import type { Node, ParseResult, ParserOptions, Program } from 'oxc-parser';
import { isDeclarationFile, isTypeScript } from '../../system/files';

let parser: typeof import('oxc-parser') | undefined;

/** Under Yarn's Plug'n'Play, Node cannot `require` an ES module from an archive. So the parser is imported first. */
export function loadParserAhead(): Promise<unknown> | undefined {
  if (parser || !process.versions.pnp) return undefined;
  const { nativeImport } = require('../link/native-import') as typeof import('../link/native-import');
  return nativeImport('oxc-parser').then((loaded) => (parser = loaded as typeof parser));
}

/** The tree is built only when `program` is read. */
export function parse(source: string, options: ParserOptions): ParseResult {
  return (parser ??= require('oxc-parser') as typeof import('oxc-parser')).parseSync('module', source, options);
}

export function parseProgram(source: string, options: ParserOptions): { program: Program; hasErrors: boolean } {
  const parseAs = (sourceType: ParserOptions['sourceType']): ParseResult => parse(source, { ...options, sourceType });
  const asModule = parseAs('module');
  const best = asModule.errors.length === 0 ? asModule : [parseAs('commonjs'), asModule].find((r) => !r.errors.length);
  return { program: (best ?? asModule).program, hasErrors: best === undefined };
}

export function languageOf(path: string): 'dts' | 'ts' | 'tsx' | 'jsx' {
  if (isDeclarationFile(path)) return 'dts';
  if (path.endsWith('.tsx')) return 'tsx';
  // What a transform hook makes of any other kind of file is read as TypeScript.
  return isTypeScript(path) || !/\.[cm]?jsx?$/.test(path) ? 'ts' : 'jsx';
}

export function forEachChild(node: Node, visit: (child: Node, parent: Node, key: string) => void): void {
  for (const key in node) {
    const value = (node as unknown as Record<string, unknown>)[key];
    if (typeof value !== 'object' || value === null) continue;
    if (Array.isArray(value)) {
      for (const item of value as (Node | null)[]) if (item) visit(item, node, key);
    } else if ('type' in value) {
      visit(value as Node, node, key);
    }
  }
}

export function isFunction(node: Node): boolean {
  return (
    node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'
  );
}

/** The text of a property's key or of an import's or export's name, where it is known before the code runs. */
export function nameOf(key: Node | null | undefined, computed = false): string | undefined {
  if (key?.type === 'Literal') return String(key.value);
  if (key?.type === 'PrivateIdentifier') return `#${key.name}`;
  return key?.type === 'Identifier' && !computed ? key.name : undefined;
}

export type Identifier = Node & { name: string };

/** The variables that a pattern binds or assigns. */
export function variablesBoundBy(pattern: Node | null): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap(variablesBoundBy);
    case 'ArrayPattern':
      return pattern.elements.flatMap(variablesBoundBy);
    case 'Property':
      return variablesBoundBy(pattern.value);
    case 'AssignmentPattern':
      return variablesBoundBy(pattern.left);
    case 'RestElement':
      return variablesBoundBy(pattern.argument);
    case 'ParenthesizedExpression':
      return variablesBoundBy(pattern.expression);
    default:
      return [];
  }
}

export function namesBoundBy(pattern: Node | null): string[] {
  return variablesBoundBy(pattern).map(({ name }) => name);
}

/** What a top-level statement declares, with or without `export` before it. */
export function declarationIn(statement: Node): Node {
  return ('declaration' in statement && statement.declaration) || statement;
}

/** The specifier of `require('x')`, `import('x')` and the like, where it is fixed. */
export function fixedText(node: Node | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral') return node.expressions.length ? undefined : node.quasis[0]!.value.cooked!;
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

export function namesDeclaredBy(declaration: Node): string[] {
  if (declaration.type === 'VariableDeclaration') return declaration.declarations.flatMap(({ id }) => namesBoundBy(id));
  return 'id' in declaration ? namesBoundBy(declaration.id) : [];
}
