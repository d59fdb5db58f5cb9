import type { Node, SwitchStatement } from 'oxc-parser';
import { forEachChild, isFunction, namesBoundBy, namesDeclaredBy } from '../syntax';

export function isReference(parent: Node, key: string): boolean {
  if (key === 'property' || key === 'key') return 'computed' in parent && parent.computed;
  return key !== 'label' && parent.type !== 'MetaProperty';
}

/** The `var` declarations that are hoisted out of a node. */
function varsIn(node: Node): string[] {
  const names = node.type === 'VariableDeclaration' && node.kind === 'var' ? namesDeclaredBy(node) : [];
  forEachChild(
    node,
    (child) => void (isFunction(child) || child.type === 'StaticBlock' || names.push(...varsIn(child))),
  );
  return names;
}

/** The names that a node declares for the code inside it. */
function namesScopedTo(node: Node, parent: Node | undefined, hasVars: boolean): string[] {
  switch (node.type) {
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return node.params.flatMap(namesBoundBy);
    case 'FunctionExpression':
      return [node.id, ...node.params].flatMap(namesBoundBy);
    case 'BlockStatement':
    case 'StaticBlock': {
      // The defaults of a function's parameters do not see the variables of its body.
      const holdsVars = hasVars && (node.type === 'StaticBlock' || isFunction(parent!));
      return [...node.body.flatMap(namesDeclaredBy), ...(holdsVars ? varsIn(node) : [])];
    }
    case 'SwitchCase':
      return (parent as SwitchStatement).cases.flatMap(({ consequent }) => consequent.flatMap(namesDeclaredBy));
    case 'ForStatement':
      return node.init ? namesDeclaredBy(node.init) : [];
    case 'ForInStatement':
    case 'ForOfStatement':
      return namesDeclaredBy(node.left);
    case 'CatchClause':
      return namesBoundBy(node.param);
    case 'ClassExpression':
      return namesBoundBy(node.id);
    default:
      return [];
  }
}

/** Tells whether one of a node's ancestors declares a name. */
export class Scopes {
  private readonly names = new Map<Node, string[]>();
  private readonly hasVars: boolean;

  constructor(code: string) {
    this.hasVars = /\bvar\b/.test(code);
  }

  declare(name: string, ancestors: readonly Node[]): boolean {
    return ancestors.some((node, depth) => {
      if (!this.names.has(node)) this.names.set(node, namesScopedTo(node, ancestors[depth - 1], this.hasVars));
      return this.names.get(node)!.includes(name);
    });
  }
}

/** Every mention of a variable inside a node. */
export function variablesIn(node: Node, found: (Node & { name: string })[] = []): (Node & { name: string })[] {
  forEachChild(node, (child, parent, key) => {
    if (child.type !== 'Identifier') variablesIn(child, found);
    else if (isReference(parent, key)) found.push(child);
  });
  return found;
}
