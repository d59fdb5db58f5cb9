import type { Node } from 'oxc-parser';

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

export function dottedName(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'TSQualifiedName') return `${dottedName(node.left)}.${node.right.name}`;
  if (node.type === 'MemberExpression' && !node.computed) return `${dottedName(node.object)}.${nameOf(node.property)}`;
  return undefined;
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

/** With its decorators, which can stand before `export`. */
export function startOf(node: Node): number {
  const declaration = declarationIn(node);
  const first = 'decorators' in declaration ? declaration.decorators?.[0] : undefined;
  return Math.min(node.start, first?.start ?? Infinity);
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
