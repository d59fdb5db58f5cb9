// esbuild renames shadowing declarations, and `keepNames` makes up for it by wrapping every function in a helper.
// That helper would break functions that users turn into strings, and slow down every closure.
// So the calls that change nothing are removed here, and the few others are written out in full.
import type { CallExpression, Node, Program } from 'oxc-parser';
import type { Edits } from '../edits';
import { nameOf } from '../syntax';

export function findNameHelper(program: Program, code: string): string | undefined {
  for (const node of program.body) {
    if (node.type !== 'VariableDeclaration') continue;
    const helper = /^var (__name\d*) = \(target, value\) =>/.exec(code.slice(node.start, node.start + 50));
    if (helper) return helper[1];
  }
  return undefined;
}

/** The name that the language gives an anonymous function or class in this position. */
function nameGivenBy(parent: Node | undefined): string | undefined {
  switch (parent?.type) {
    case 'VariableDeclarator':
      return nameOf(parent.id);
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return nameOf(parent.left);
    case 'Property':
    case 'PropertyDefinition':
      return nameOf(parent.key, parent.computed);
    default:
      return undefined;
  }
}

/** `ancestors` ends with the call's parent. Returns the part of the call that still needs a visit, if any. */
export function simplifyNameCall(call: CallExpression, ancestors: readonly Node[], edits: Edits): Node | undefined {
  const [subject, nameNode] = call.arguments as [Node, Node];
  // esbuild's own helpers pass a variable.
  const wanted = nameOf(nameNode, true);
  const parent = ancestors.at(-1)!;

  if (wanted !== undefined && parent.type === 'ExpressionStatement') {
    const block = ancestors.at(-2)!;
    const owner = ancestors.at(-4);
    const ownerName = owner && 'id' in owner ? (nameOf(owner.id) ?? nameGivenBy(ancestors.at(-5))) : undefined;
    const isInOwnClass = subject.type === 'ThisExpression' && block.type === 'StaticBlock' && ownerName === wanted;
    if (isInOwnClass || nameOf(subject) === wanted) {
      const removed = block.type === 'StaticBlock' && block.body.length === 1 ? block : parent;
      edits.replace(removed.start, removed.end, '');
      return undefined;
    }
  }

  const isDefinition = subject.type.endsWith('FunctionExpression') || subject.type === 'ClassExpression';
  const naturalName = ('id' in subject ? nameOf(subject.id) : undefined) ?? nameGivenBy(parent);
  if (isDefinition && wanted !== undefined && naturalName === wanted) {
    edits.replace(call.start, subject.start, '');
    edits.replace(subject.end, call.end, '');
  } else if (wanted !== undefined) {
    edits.replace(call.start, subject.start, 'Object.defineProperty(');
    edits.replace(subject.end, call.end, `, "name", { value: ${JSON.stringify(wanted)}, configurable: true })`);
  }
  return subject;
}
