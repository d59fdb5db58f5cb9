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
      const names = holdsVars ? varsIn(node) : [];
      for (const statement of node.body)
        if (statement.type !== 'ExpressionStatement') names.push(...namesDeclaredBy(statement));
      return names;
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
  /** What the ancestor at each depth declared, when last asked. */
  private readonly known: { node: Node; names: string[] }[] = [];
  private readonly hasVars: boolean;

  constructor(code: string) {
    this.hasVars = /\bvar\b/.test(code);
  }

  declare(name: string, ancestors: readonly Node[]): boolean {
    for (let depth = 0; depth < ancestors.length; depth++) {
      const node = ancestors[depth]!;
      if (this.known[depth]?.node !== node)
        this.known[depth] = { node, names: namesScopedTo(node, ancestors[depth - 1], this.hasVars) };
      if (this.known[depth]!.names.includes(name)) return true;
    }
    return false;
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
