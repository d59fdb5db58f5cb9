// The shapes of TypeScript for which esbuild's output cannot be shown to behave as tsc's does.
import type { Node, Program, TSEnumDeclaration } from 'oxc-parser';
import { forEachChild, nameOf } from '../syntax';
import { kindOfDeclaration } from '../types/export-table';

/** Whether each member's value follows from literals and the members before it. */
function isSelfContained({ body }: TSEnumDeclaration): boolean {
  const earlier = new Set<string | undefined>();
  const isPlain = (node: Node): boolean => {
    if (node.type === 'BinaryExpression') return node.operator !== '**' && isPlain(node.left) && isPlain(node.right);
    if (node.type === 'UnaryExpression') return isPlain(node.argument);
    return node.type === 'Literal' || (node.type === 'Identifier' && earlier.has(node.name));
  };
  return body.members.every(({ id, initializer }) => (!initializer || isPlain(initializer)) && earlier.add(nameOf(id)));
}

function hasGapInside(node: Node): boolean {
  if (node.type === 'TSEnumDeclaration') return !isSelfContained(node);
  if (node.type === 'TSImportEqualsDeclaration') return node.moduleReference.type !== 'TSExternalModuleReference';
  if (node.type === 'TSModuleDeclaration') {
    const { isValue, constEnum } = kindOfDeclaration(node, false);
    return node.declare ? constEnum !== undefined : isValue || constEnum !== undefined;
  }
  let found = false;
  forEachChild(node, (child) => void (found ||= hasGapInside(child)));
  return found;
}

export function hasEsbuildGap(program: Program, source: string): boolean {
  // tsc moves `export =` to the end.
  if (program.body.slice(0, -1).some(({ type }) => type === 'TSExportAssignment')) return true;
  return /\b(?:enum|namespace|module)\s+[\w$]|\bimport\s+[\w$]+\s*=/.test(source) && hasGapInside(program);
}

/** esbuild names it `default`, as the language does. tsc's CommonJS output does not. */
export function hasAnonymousDefault(program: Program): boolean {
  return program.body.some((node) => {
    const value = node.type === 'ExportDefaultDeclaration' ? node.declaration : undefined;
    return value !== undefined && /Function|^Class/.test(value.type) && !('id' in value && value.id);
  });
}
