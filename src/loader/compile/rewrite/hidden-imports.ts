// `new Function('return import(x)')` and `eval('import(x)')` are the usual ways to keep a compiler from turning an
// import into a require. Left alone, they would reach Node's loader and give a second copy of the module.
import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import type { Edits } from '../edits';
import { LINKS } from '../output';
import { nameOf } from '../syntax';

export const DYNAMIC_IMPORT = /(?<![\w$.])import(?=\s*\()/g;

export function mayHideImport(code: string): boolean {
  return /\b(?:Function|eval)\s*\([^()]*(?:\([^()]*\)[^()]*)?(?<![\w$.])import\s*\(/.test(code);
}

function textsIn(node: Node): Node[] {
  if (node.type === 'BinaryExpression') return [node.left, node.right].flatMap(textsIn);
  return node.type === 'TemplateLiteral' ? node.quasis : node.type === 'Literal' ? [node] : [];
}

export function revealImport(call: CallExpression | NewExpression, code: string, edits: Edits): void {
  const callee = nameOf(call.callee);
  if (callee !== 'Function' && callee !== 'eval') return;
  const positions = call.arguments
    .flatMap(textsIn)
    .flatMap(({ start, end }) =>
      [...code.slice(start, end).matchAll(DYNAMIC_IMPORT)].map(({ index }) => start + index),
    );
  for (const at of positions) edits.insert(at, `${LINKS}.`);
  // Unlike `eval`, such a function does not see the module's variables.
  if (positions.length > 0 && callee === 'Function') edits.insert(call.callee.start, `${LINKS}.`);
}
